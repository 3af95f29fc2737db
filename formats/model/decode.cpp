#include "formats/model/decode.h"

#include <fmt/core.h>

namespace ptm::model {
namespace {

void check_counts(const UnitReader& reader, const pmesh::Surface& surface) {
  expect(!reader.is_complete() || surface.counts() == reader.description()->whole,
         "the mesh is smaller than stated");
}

}  // namespace

uint32_t ShownTriangles::count(const Description& description, const pmesh::Surface& surface) {
  if (!description.manifest) return surface.triangle_count();
  const Manifest& manifest = *description.manifest;
  by_part_.resize(manifest.parts.size());
  for (; counted_ < surface.triangle_count(); ++counted_) {
    const uint32_t part = manifest.part_of_group[surface.group_of[counted_]];
    expect(++by_part_[part] <= manifest.parts[part].triangles, "a part is larger than stated");
    shown_ += manifest.parts[part].copies;
  }
  return static_cast<uint32_t>(shown_);
}

void Decoder::feed(ByteSpan bytes) { feed(bytes, std::bind_front(&Decoder::feed_texture, this)); }

void Decoder::feed(ByteSpan bytes, const TextureSink& sink) {
  reader_.feed(bytes);
  if (!reader_.description()) return;
  const Description& description = *reader_.description();
  if (!mesh_) {
    mesh_.emplace(description.layout, description.whole);
    for (const TextureEntry& texture : description.textures) textures_.emplace_back(texture.mean);
    if (description.manifest) assembler_.emplace(description);
  }
  mesh_->feed(reader_.take(kMeshStream));
  steps_ += mesh_->refine(reader_.take_steps());
  check_counts(reader_, surface());
  triangles_ = shown_.count(description, surface());
  for (uint32_t i = 0; i < textures_.size(); ++i) sink(i, reader_.take(kFirstTextureStream + i));
  if (description.manifest) assembler_->feed(reader_.take(data_stream(textures_.size())));
}

const Assembler& Decoder::assembler() {
  return assembler_ ? *assembler_ : assembler_.emplace(*reader_.description());
}

Contents::Contents(ByteSpan prefix) {
  reader.feed(prefix);
  if (!reader.header()) throw_cut_index();
  steps = reader.take_steps();
  if (steps == 0 || !reader.description()) {
    expect(!reader.is_complete(), "there is no mesh");
    throw_truncated(
        fmt::format("there is no triangle in the whole units of its first {} bytes; a unit has {}",
                    prefix.size(), reader.header()->unit_size));
  }
  mesh = reader.take(kMeshStream);
  for (uint32_t i = 0; i < description().textures.size(); ++i)
    textures.push_back(reader.take(kFirstTextureStream + i));
  if (description().manifest) data = reader.take(data_stream(textures.size()));
}

pmesh::Surface Contents::surface(uint32_t triangles) const {
  const auto start = [&] {
    auto decoder = std::make_unique<pmesh::Decoder>(description().layout, description().whole);
    decoder->feed(mesh);
    return decoder;
  };
  uint32_t wanted = steps;
  if (triangles < description().shown_triangles) {
    // A step cannot be taken back, so the one that goes too far is found in a first pass.
    const auto trial = start();
    ShownTriangles shown;
    for (wanted = 0; wanted < steps; ++wanted) {
      trial->refine(1);
      if (shown.count(description(), trial->surface()) > triangles) break;
    }
  }
  const auto decoder = start();
  decoder->refine(wanted);
  if (wanted == steps) check_counts(reader, decoder->surface());
  ShownTriangles().count(description(), decoder->surface());
  return std::move(*decoder).take_surface();
}

Assembler Contents::assembler() const {
  Assembler whole(description());
  whole.feed(data);
  return whole;
}

}  // namespace ptm::model
