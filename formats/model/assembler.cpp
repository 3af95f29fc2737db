#include "formats/model/assembler.h"

#include "formats/gltf/check.h"
#include "formats/model/block.h"
#include "formats/model/finish.h"

namespace ptm::model {
namespace {

/// The largest number of a type would restart a strip.
gltf::Accessor indices_of(const PartData& data, gltf::ElementType type) {
  const uint64_t vertices = data.attributes[0].count();
  const bool fits =
      !type.is_float() && !type.normalized &&
      type.number_of(type.word_of(static_cast<double>(vertices))) == static_cast<double>(vertices);
  gltf::Accessor indices{fits ? type : gltf::kIndexType,
                         std::vector<uint32_t>(3 * data.triangles.size())};
  copy_bytes(bytes_of(data.triangles), indices.words.data());
  return indices;
}

}  // namespace

Assembler::Assembler(const Description& description)
    : manifest_(manifest_of(description)),
      layout_(description.layout),
      whole_(description.whole),
      accessors_(manifest_->document.accessors),
      views_(manifest_->document.views) {}

void Assembler::feed(ByteSpan bytes) {
  pending_.insert(pending_.end(), bytes.begin(), bytes.end());
  ByteReader rest(pending_);
  const std::vector<uint64_t>& sizes = manifest_->block_sizes;
  for (; blocks_ < sizes.size() && sizes[blocks_] <= rest.remaining(); ++blocks_) {
    decode_block(rest.take(sizes[blocks_]), manifest_->document.json, manifest_->graph, accessors_,
                 views_);
  }
  if (rest.remaining() < pending_.size()) pending_ = to_bytes(rest.take_rest());
}

gltf::Accessors Assembler::accessors(const pmesh::Surface& surface, bool with_finish) const {
  const std::vector<Part>& parts = manifest_->parts;
  std::vector<PartData> data = dequantise(surface, layout_, *manifest_);
  if (with_finish && has_finish() && surface.counts() == whole_)
    apply_finish(pending_, parts, data);
  gltf::Accessors all = accessors_;
  for (size_t i = 0; i < parts.size(); ++i) {
    if (data[i].triangles.empty()) continue;
    const uint32_t indices = *parts[i].primitive->indices;
    all[indices] = std::make_shared<gltf::Accessor>(
        indices_of(data[i], manifest_->graph.accessors[indices].type));
    for (size_t k = 0; k < parts[i].attributes.size(); ++k)
      all[parts[i].attributes[k].accessor] =
          std::make_shared<gltf::Accessor>(std::move(data[i].attributes[k]));
  }
  gltf::check_data(manifest_->graph, all);
  return all;
}

gltf::Document Assembler::document(const pmesh::Surface& surface) const {
  const gltf::Document& first = manifest_->document;
  return {first.json, accessors(surface), views_, first.image_textures};
}

}  // namespace ptm::model
