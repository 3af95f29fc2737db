#pragma once
// Our structs as the C API shows them. Each view points into what it was made from.

#include "api/ptm/ptm.h"
#include "formats/common/material.h"
#include "formats/common/mesh.h"
#include "formats/texture/prefix_decoder.h"

namespace ptm::api {

PtmImage view_of(const Image& image);
PtmTexture view_of(const PrefixDecoder& texture);
PtmMesh view_of(const Mesh& mesh);

class MaterialView {
 public:
  explicit MaterialView(const Material& material);
  MaterialView(const MaterialView&) = delete;
  MaterialView& operator=(const MaterialView&) = delete;
  ~MaterialView() = default;

  [[nodiscard]] const PtmMaterial* get() const { return &view_; }

 private:
  const PtmMap* map_of(const Material& material, TextureRole role);

  std::array<PtmMap, kTextureRoles> maps_{};
  PtmMaterial view_;
};

}  // namespace ptm::api
