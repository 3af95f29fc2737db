#include "lib/batch/costs.h"

#include <numeric>

#include "lib/base/files.h"
#include "lib/base/parallel.h"
#include "lib/image/read.h"

namespace ptm {
namespace {

/// Each thread may be coding one of the largest.
uint64_t samples_at_once(const Scene& scene) {
  std::vector<uint64_t> sizes;
  sizes.reserve(scene.textures.size());
  for (const TextureSource& texture : scene.textures)
    sizes.push_back(peek_shape(texture.file, texture.path).byte_size());
  std::ranges::sort(sizes, std::greater());
  sizes.resize(std::min(sizes.size(), thread_count()));
  return std::reduce(sizes.begin(), sizes.end());
}

}  // namespace

Scene import_for(Task& task, ImportOptions options, const Costs& costs) {
  constexpr uint64_t kMemoryForAByte = 16;
  uint64_t needed = costs.fixed;
  options.observer = [&](const Lookup& lookup) {
    if (lookup.found)
      needed +=
          fs::file_size(*lookup.found) * (has_image_ending(*lookup.found) ? 1 : kMemoryForAByte);
    task.memory.claim(needed);
    task.note(lookup);
  };
  options.folders = &task.folders;
  task.record.texture_paths = options.texture_paths;
  Scene scene = import_scene(task.job.input, options, task.log);
  refuse_to_replace(task.job.output, scene.files);

  needed = costs.fixed + (costs.sample * samples_at_once(scene));
  // As the source has it, and coded.
  for (const TextureSource& texture : scene.textures) needed += 3 * texture.file.size();
  for (const Instance& instance : scene.instances)
    needed += costs.triangle * scene.meshes[instance.mesh].triangles.size();
  task.memory.claim(needed);
  return scene;
}

}  // namespace ptm
