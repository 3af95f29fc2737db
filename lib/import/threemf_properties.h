#pragma once
// The colours, textures and materials of one model part of a 3MF package.

#include "lib/import/archive.h"
#include "lib/import/classic_material.h"
#include "lib/import/xml.h"

namespace ptm::threemf {

inline constexpr uint32_t kNoGroup = UINT32_MAX;

/// What one property makes of a triangle's corner.
struct Look {
  uint32_t material = 0;  ///< In Palette::materials.
  glm::vec4 colour{1};
  glm::vec2 uv{0};
};

/// What all parts share. The first material is plain, and the second is for vertex colours.
struct Palette {
  std::vector<ClassicMaterial> materials = {{"", {.colour = {0.8F, 0.8F, 0.8F, 1}}}, {}};
  std::vector<ClassicImage> images;
  std::map<std::string, uint32_t> image_of_path;
};
inline constexpr uint32_t kForColours = 1;

class Properties {
 public:
  Properties(Archive& archive, Palette& palette, LeftOut& left_out)
      : archive_(archive), palette_(palette), left_out_(left_out) {}

  /// False if it is none of these.
  bool read(XmlTag& tag);
  [[nodiscard]] Look look(uint32_t group, uint32_t index) const;

 private:
  uint32_t add(ClassicMaterial material);
  void add(const Look& look);
  void read_texture(XmlTag& tag);
  void read_layers(XmlTag& tag);

  Archive& archive_;
  Palette& palette_;
  LeftOut& left_out_;
  std::map<uint32_t, uint32_t> material_of_texture_;
  std::map<uint32_t, std::vector<Look>> groups_;
  std::vector<Look>* group_ = nullptr;
  uint32_t group_material_ = 0;
  std::vector<uint32_t> layers_;
};

}  // namespace ptm::threemf
