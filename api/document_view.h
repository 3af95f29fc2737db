#pragma once

#include <map>

#include "api/ptm/ptm.h"
#include "formats/model/decode.h"

namespace ptm::api {

/// What has come of a model's document, as the C API shows it. Each function returns null for what
/// is not there. The decoder must outlive it, and not be fed meanwhile.
class DocumentView {
 public:
  explicit DocumentView(model::Decoder& decoder) : decoder_(decoder) {}

  const PtmDocument* document();
  const PtmAccessor* accessor(size_t index);
  const PtmBufferView* buffer_view(size_t index);
  const PtmMesh* local_mesh(size_t mesh, size_t primitive);

 private:
  const gltf::Accessors& accessors();

  model::Decoder& decoder_;
  std::string json_;
  std::vector<int32_t> image_textures_;
  PtmDocument document_{};
  gltf::Accessors accessors_;
  std::map<size_t, std::pair<Bytes, PtmAccessor>> packed_;
  std::map<size_t, PtmBufferView> buffer_views_;
  std::map<std::pair<size_t, size_t>, std::pair<Mesh, PtmMesh>> meshes_;
};

}  // namespace ptm::api
