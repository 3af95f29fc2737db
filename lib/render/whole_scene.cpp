#include "lib/render/whole_scene.h"

#include "formats/texture/texture.h"
#include "lib/base/parallel.h"

namespace ptm {

SceneRenderer::SceneRenderer(WholeScene scene, const RenderOptions& options)
    : origin_(scene.origin),
      opening_(opening_for(scene.start, scene.origin, bounds_of(scene.meshes))),
      renderer_(scene.materials, scene.texture_count, options),
      meshes_(std::move(scene.meshes)) {
  upload_textures(scene, options.maps());
}

void SceneRenderer::upload_textures(const WholeScene& scene, Maps maps) {
  const std::vector<uint32_t> drawn = used_textures(scene.materials, maps);
  // A few at a time: only this thread may talk to OpenGL, and all at once might not fit.
  const size_t batch = 2 * thread_count();
  for (size_t first = 0; first < drawn.size(); first += batch) {
    std::vector<MipChain> chains(std::min(batch, drawn.size() - first));
    parallel_for(chains.size(),
                 [&](size_t i) { chains[i] = mip_chain(scene.texture(drawn[first + i])); });
    for (size_t i = 0; i < chains.size(); ++i) renderer_.set_texture(drawn[first + i], chains[i]);
  }
}

}  // namespace ptm
