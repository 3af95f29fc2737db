#include "formats/model/decode.h"

#include <fmt/core.h>

namespace ptm::model {
namespace {

void check_counts(const UnitReader& reader, const pmesh::Surface& surface) {
  expect(!reader.is_complete() || surface.counts() == reader.description()->whole,
         "the mesh is smaller than stated");
}

}  // namespace

void Decoder::feed(ByteSpan bytes) {
  reader_.feed(bytes);
  if (!reader_.description()) return;
  if (!mesh_) {
    const Description& description = *reader_.description();
    mesh_.emplace(description.layout, description.whole);
    for (const TextureEntry& texture : description.textures) textures_.emplace_back(texture.mean);
  }
  mesh_->feed(reader_.take(kMeshStream));
  mesh_->refine(reader_.take_steps());
  check_counts(reader_, mesh_->surface());
  for (uint32_t i = 0; i < textures_.size(); ++i)
    textures_[i].feed(reader_.take(kFirstTextureStream + i));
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
}

pmesh::Surface Contents::surface(uint32_t triangles) const {
  // A step cannot be taken back, so the one that goes too far is found in a first pass.
  for (uint32_t wanted = steps;;) {
    pmesh::Decoder decoder(description().layout, description().whole);
    decoder.feed(mesh);
    const uint32_t taken = decoder.refine(wanted, triangles);
    if (taken == steps) check_counts(reader, decoder.surface());
    if (decoder.surface().triangle_count() <= triangles) return std::move(decoder).take_surface();
    wanted = taken - 1;
  }
}

}  // namespace ptm::model
