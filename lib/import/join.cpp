#include <map>

#include "formats/common/hash.h"
#include "lib/import/import.h"
#include "lib/import/scene_builder.h"

namespace ptm {
namespace {

template <class Item>
void append_all(std::vector<Item>& to, std::vector<Item>& from) {
  std::ranges::move(from, std::back_inserter(to));
}

class Joiner {
 public:
  void add(Scene part) {
    std::vector<uint32_t> numbers;
    numbers.reserve(part.textures.size());
    for (TextureSource& texture : part.textures) numbers.push_back(add(std::move(texture)));
    for (Material& material : part.materials)
      for_each_texture(material, [&](TextureUse& use) { use.texture = numbers[use.texture]; });
    for (Mesh& mesh : part.meshes) mesh.material += static_cast<uint32_t>(all_.materials.size());
    for (Instance& instance : part.instances) {
      triangles_ += part.meshes[instance.mesh].triangles.size();
      instance.mesh += static_cast<uint32_t>(all_.meshes.size());
    }
    append_all(all_.meshes, part.meshes);
    append_all(all_.instances, part.instances);
    append_all(all_.materials, part.materials);
    append_all(all_.viewpoints, part.viewpoints);
    append_all(all_.lights, part.lights);
    append_all(all_.files, part.files);
    if (all_.copyright.find(part.copyright) == std::string::npos)
      all_.copyright += (all_.copyright.empty() ? "" : "; ") + part.copyright;
    all_.left_out.add(part.left_out);
    all_.dropped_triangles += part.dropped_triangles;
    check_placed(triangles_, all_.instances.size());
    within_limit(all_.materials.size(), kMaxMaterials, "materials");
    within_limit(all_.textures.size(), kMaxTextures, "textures");
    within_limit(all_.viewpoints.size(), kMaxViewpoints, "cameras");
    within_limit(all_.lights.size(), kMaxLights, "lights");
  }

  Scene finish() && {
    all_.origin = origin_for(all_);
    return std::move(all_);
  }

 private:
  /// One that several files have is kept once.
  uint32_t add(TextureSource texture) {
    const Bytes file = texture.read();
    const uint64_t hash = hash64(file);
    for (auto [known, last] = textures_of_hash_.equal_range(hash); known != last; ++known) {
      if (all_.textures[known->second].read() == file) return known->second;
    }
    const auto number = static_cast<uint32_t>(all_.textures.size());
    textures_of_hash_.emplace(hash, number);
    all_.textures.push_back(std::move(texture));
    return number;
  }

  Scene all_;
  uint64_t triangles_ = 0;
  std::multimap<uint64_t, uint32_t> textures_of_hash_;
};

}  // namespace

Scene import_joined(std::span<const fs::path> files, const ImportOptions& options, Log& log) {
  Progress progress(log, "reading", files.size());
  if (files.size() == 1) return import_scene(files[0], options, log);
  LeftOut so_far;
  ImportOptions own = options;
  own.on_left_out = [&](const LeftOut& left_out) {
    so_far.add(left_out);
    if (options.on_left_out) options.on_left_out(so_far);
  };
  Joiner joiner;
  for (const fs::path& file : files) {
    about(file, [&] { joiner.add(import_scene(file, own, log)); });
    progress.step();
  }
  return std::move(joiner).finish();
}

}  // namespace ptm
