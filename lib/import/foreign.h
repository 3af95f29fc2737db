#pragma once
// A model as Assimp has it. Assimp runs in a process of its own, ptm-assimp, where a crash or a
// hang costs one file. This is what that process sends back.

#include "formats/gltf/accessor.h"
#include "lib/import/classic_material.h"

namespace ptm {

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
  flat,         ///< Or whole if it has skins, which only a document can pose.
  as_release_1  ///< Flat in any case, and with none of what Assimp itself overlooks.
};

struct ForeignScene {
  void leave_out(const std::string& what, uint64_t count = 1, bool is_minor = false);

  std::string error;  ///< If there is one, nothing else counts.
  // It has either a glTF document without materials, or meshes, instances and cameras.
  std::string document;
  std::vector<gltf::Accessor> accessors;
  std::vector<Mesh> meshes;
  std::vector<Instance> instances;
  std::vector<ClassicMaterial> materials;
  std::vector<ClassicImage> images;
  std::vector<ForeignCamera> cameras;
  glm::dmat4 to_y_up{1};
  std::vector<ForeignLoss> left_out;
  std::vector<std::string> other_files;  ///< That Assimp looked for.
};

Bytes encode_foreign(const ForeignScene& scene);
ForeignScene decode_foreign(ByteSpan bytes);

}  // namespace ptm
