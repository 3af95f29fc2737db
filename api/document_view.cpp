#include "api/document_view.h"

#include "api/views.h"
#include "formats/gltf/check.h"
#include "formats/gltf/primitive.h"

namespace ptm::api {

const PtmDocument* DocumentView::document() {
  if (!json_.empty()) return &document_;
  const gltf::Document& document = decoder_.assembler().manifest()->document;
  for (const std::optional<uint32_t>& texture : document.image_textures)
    image_textures_.push_back(texture ? static_cast<int32_t>(*texture) : -1);
  json_ = compact_text(document.json);
  return &(document_ = {json_.c_str(), json_.size(), decoder_.revision(), image_textures_.data(),
                        image_textures_.size()});
}

const gltf::Accessors& DocumentView::accessors() {
  if (accessors_.empty()) accessors_ = decoder_.assembler().accessors(decoder_.surface());
  return accessors_;
}

const PtmAccessor* DocumentView::accessor(size_t index) {
  if (index >= accessors().size() || !accessors_[index]) return nullptr;
  const gltf::Accessor& accessor = *accessors_[index];
  const gltf::ElementType& type = accessor.type;
  auto& [bytes, view] = packed_[index];
  if (bytes.empty()) bytes = accessor.packed(type.size());
  return &(view = {bytes.data(), bytes.size(), accessor.count(),
                   static_cast<uint32_t>(type.component), type.width(), type.normalized});
}

const PtmBufferView* DocumentView::buffer_view(size_t index) {
  const gltf::Views& views = decoder_.assembler().views();
  const auto found = views.find(static_cast<uint32_t>(std::min<size_t>(index, UINT32_MAX)));
  if (found == views.end()) return nullptr;
  return &(buffer_views_[index] = {found->second.data(), found->second.size()});
}

const PtmMesh* DocumentView::local_mesh(size_t mesh, size_t primitive) {
  const std::vector<gltf::MeshEntry>& entries = decoder_.assembler().manifest()->graph.meshes;
  if (mesh >= entries.size() || primitive >= entries[mesh].primitives.size()) return nullptr;
  const gltf::Primitive& own = entries[mesh].primitives[primitive];
  if (!own.is_surface() || !gltf::has_data(own, accessors())) return nullptr;
  auto& [local, view] = meshes_[{mesh, primitive}];
  if (local.triangles.empty())
    local = gltf::mesh_of(own, gltf::topology_of(own, accessors_), accessors_);
  return local.triangles.empty() ? nullptr : &(view = view_of(local));
}

}  // namespace ptm::api
