#pragma once
// A model as Assimp has it. Assimp runs in a process of its own, ptm-assimp, where a crash or a
// hang costs one file. This is what that process sends back.

#include "lib/asset/scene.h"

namespace ptm {

struct ForeignImage {
  std::string reference;
  Bytes embedded;  ///< An image file. Empty if the reference is still to be found.
};

/// Each use is of a ForeignImage.
struct ForeignSurface {
  glm::vec4 diffuse{1};
  glm::vec3 glow{0};
  std::array<std::optional<TextureUse>, kTextureRoles> textures;
  std::optional<TextureUse> opacity;
};

struct ForeignMaterial {
  std::string name;
  ForeignSurface surface;
};

struct ForeignCamera {
  std::string name;
  glm::dmat4 transform{1};
  double fov_radians = 0;
};

struct ForeignScene {
  std::string error;  ///< If there is one, nothing else counts.
  std::vector<Mesh> meshes;
  std::vector<Instance> instances;
  std::vector<ForeignMaterial> materials;
  std::vector<ForeignImage> images;
  std::vector<ForeignCamera> cameras;
  glm::dmat4 to_y_up{1};
  std::vector<std::string> left_out;
  std::vector<std::string> other_files;  ///< That Assimp looked for.
};

Bytes encode_foreign(const ForeignScene& scene);
ForeignScene decode_foreign(ByteSpan bytes);

}  // namespace ptm
