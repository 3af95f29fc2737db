#include "lib/view/impostor_content.h"

#include <glm/gtc/type_ptr.hpp>

namespace ptm {
namespace {

constexpr glm::vec4 kMagenta(1, 0, 1, 1);

/// Holes are far less glaring in this than in the colour of the sky.
glm::vec4 mean_colour(const impostor::Database& database) {
  glm::dvec4 sum(0);
  for (const auto& [id, impostor] : database) {
    for (const impostor::Tile& tile : impostor.tiles) {
      const auto& means = tile.coding.colours.means;
      sum += glm::dvec4(means[0], means[1], means[2], UINT8_MAX) *
             static_cast<double>(tile.region.area());
    }
  }
  return sum / sum.w;
}

}  // namespace

ImpostorContent::ImpostorContent(const Location& root, const ContentOptions& options, Pace pace)
    : lighting_(options.render.lighting),
      shows_holes_(options.show_holes),
      triangle_budget_(options.triangle_budget),
      client_(root, options.link, pace) {}

std::optional<Opening> ImpostorContent::opening() const {
  const std::optional<impostor::Welcome>& welcome = client_.welcome();
  if (!welcome) return std::nullopt;
  return Opening{welcome->start, welcome->scene_size, welcome->from_outside};
}

void ImpostorContent::look(const std::optional<Viewpoint>& view, glm::uvec2 picture) {
  view_ = view;
  client_.look(view, {picture, triangle_budget_, lighting_ == Lighting::unlit});
}

void ImpostorContent::upload_changes() {
  const impostor::Database& database = client_.database();
  std::erase_if(uploads_, [&](const auto& entry) { return !database.contains(entry.first); });
  for (const auto& [id, impostor] : database) {
    impostor::Upload& upload = uploads_.try_emplace(id, impostor).first->second;
    if (upload.leaf_count() != impostor.leaves.size()) upload.set_leaves(impostor.leaves);
  }
  for (const auto& [key, image] : client_.take_colour())
    uploads_.at(key.impostor).set_colour(database.at(key.impostor).tiles[key.tile].region, image);
}

FrameStats ImpostorContent::draw(const gl::Target& target) {
  upload_changes();
  FrameStats stats{.bytes = client_.requests().bytes_received(),
                   .requests = client_.requests().requests_answered(),
                   .triangles = impostor::kTrianglesInALeaf * leaf_count(client_.database()),
                   .quality = client_.quality(),
                   .loss = client_.loss()};
  for (const auto& [id, upload] : uploads_) stats.texture_bytes += upload.texture_bytes();
  clear_picture(target, lighting_);
  if (!uploads_.empty() && (shows_holes_ || lighting_ == Lighting::lit)) {
    const glm::vec4 filling = shows_holes_ ? kMagenta : mean_colour(client_.database());
    glClearBufferfv(GL_COLOR, 0, glm::value_ptr(filling));
  }
  if (const std::optional<Opening> start = opening())
    painter_.draw(uploads_, view_.value_or(start->view), target.aspect(), start->size);
  return stats;
}

}  // namespace ptm
