#include "lib/batch/costs.h"

#include <numeric>

#include "lib/base/files.h"
#include "lib/base/parallel.h"
#include "lib/image/read.h"

namespace ptm {
namespace {

/// Each thread may be coding one of the largest.
uint64_t samples_at_once(std::span<const TextureSource> textures) {
  std::vector<uint64_t> sizes;
  sizes.reserve(textures.size());
  for (const TextureSource& texture : textures) sizes.push_back(texture.shape().byte_size());
  std::ranges::sort(sizes, std::greater());
  sizes.resize(std::min(sizes.size(), thread_count()));
  return std::reduce(sizes.begin(), sizes.end());
}

uint64_t triangles_to_handle(const Scene& scene) {
  uint64_t count = 0;
  for (const Instance& instance : scene.instances)
    count += scene.meshes[instance.mesh].triangles.size();
  return count;
}

/// Each copy is flattened to be measured, and each number of a vertex counts for a little.
uint64_t triangles_to_handle(const Model& model) {
  constexpr uint64_t kNumbersLikeATriangle = 16;
  const gltf::Graph graph(model.document.json);
  uint64_t shown = 0;
  for (const uint32_t index : graph.shown_nodes()) {
    const gltf::Node& node = graph.nodes[index];
    if (!node.mesh) continue;
    for (const gltf::Primitive& primitive : graph.meshes[*node.mesh].primitives)
      shown += graph.copy_count(node) * graph.stated_triangles(primitive);
  }
  uint64_t numbers = 0;
  for (const auto& accessor : model.document.accessors) numbers += accessor->words.size();
  return shown + (numbers / kNumbersLikeATriangle);
}

template <class Import>
auto import_within_memory(Task& task, ImportOptions options, const Costs& costs,
                          const Import& import) {
  constexpr uint64_t kMemoryForAByte = 16;
  const uint64_t kept_of_images = options.leaves_textures_on_disk ? 0 : 1;
  uint64_t needed = costs.fixed;
  options.observer = [&](const Lookup& lookup) {
    if (lookup.found)
      needed += fs::file_size(*lookup.found) *
                (has_image_ending(*lookup.found) ? kept_of_images : kMemoryForAByte);
    task.memory.claim(needed);
    task.note(lookup);
  };
  options.on_left_out = [&](const LeftOut& left_out) { task.left_out = left_out.json(); };
  options.folders = &task.folders;
  task.record.texture_paths = options.texture_paths;
  auto source = import(options);
  refuse_to_replace(task.job.output, source.files);

  needed = costs.fixed + (costs.sample * samples_at_once(source.textures)) +
           (costs.triangle * triangles_to_handle(source));
  // As the source has it, and coded.
  for (const TextureSource& texture : source.textures) needed += 3 * texture.file.size();
  task.memory.claim(needed);
  return source;
}

}  // namespace

Scene import_scene_for(Task& task, const ImportOptions& options, const Costs& costs) {
  return import_within_memory(task, options, costs, [&](const ImportOptions& own) {
    return import_joined(task.job.inputs(), own, task.log);
  });
}

Model import_model_for(Task& task, const ImportOptions& options, const Costs& costs) {
  return import_within_memory(task, options, costs, [&](const ImportOptions& own) {
    return import_model(task.job.input, own, task.log);
  });
}

}  // namespace ptm
