#pragma once
// A model as Assimp has it. Assimp runs in a process of its own, ptm-assimp, where a crash or a
// hang costs one file. This is what that process sends back.

#include "formats/gltf/accessor.h"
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

struct ForeignLoss {
  std::string what;
  uint64_t count = 1;
  bool is_minor = false;
};

enum class ForeignForm : uint8_t {
  whole,
  flat,          ///< Or whole if it has skins, which only a document can pose.
  without_skins  ///< Flat in any case.
};

struct ForeignScene {
  void leave_out(const std::string& what, uint64_t count = 1, bool is_minor = false);

  std::string error;  ///< If there is one, nothing else counts.
  // It has either a glTF document without materials, or meshes, instances and cameras.
  std::string document;
  std::vector<gltf::Accessor> accessors;
  std::vector<Mesh> meshes;
  std::vector<Instance> instances;
  std::vector<ForeignMaterial> materials;
  std::vector<ForeignImage> images;
  std::vector<ForeignCamera> cameras;
  glm::dmat4 to_y_up{1};
  std::vector<ForeignLoss> left_out;
  std::vector<std::string> other_files;  ///< That Assimp looked for.
};

Bytes encode_foreign(const ForeignScene& scene);
ForeignScene decode_foreign(ByteSpan bytes);

}  // namespace ptm
