#include "lib/view/whole_content.h"

#include "formats/texture/texture.h"
#include "lib/base/parallel.h"

namespace ptm {

WholeContent::WholeContent(WholeScene scene, Lighting lighting)
    : origin_(scene.origin),
      opening_(opening_for(scene.start, scene.origin, bounds_of(scene.meshes))),
      renderer_(scene.materials, scene.texture_count, lighting),
      meshes_(std::move(scene.meshes)),
      view_(scene.start) {
  upload_textures(scene);
}

void WholeContent::upload_textures(const WholeScene& scene) {
  const std::vector<uint32_t> drawn = drawn_textures(scene.materials);
  // A few at a time: only this thread may talk to OpenGL, and all at once might not fit.
  const size_t batch = 2 * thread_count();
  for (size_t first = 0; first < drawn.size(); first += batch) {
    std::vector<MipChain> chains(std::min(batch, drawn.size() - first));
    parallel_for(chains.size(),
                 [&](size_t i) { chains[i] = mip_chain(scene.texture(drawn[first + i])); });
    for (size_t i = 0; i < chains.size(); ++i) renderer_.set_texture(drawn[first + i], chains[i]);
  }
}

void WholeContent::look(const std::optional<Viewpoint>& view, glm::uvec2 /*picture*/) {
  view_ = view.value_or(opening_.view);
}

FrameStats WholeContent::draw(const gl::Target& target) {
  return {.triangles = renderer_.draw(
              target, Camera(view_, origin_, target.aspect(), opening_.size), meshes_),
          .texture_bytes = renderer_.texture_bytes()};
}

}  // namespace ptm
