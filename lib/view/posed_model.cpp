#include "lib/view/posed_model.h"

#include <fmt/core.h>

#include "formats/gltf/check.h"
#include "formats/gltf/materials.h"
#include "formats/texture/texture.h"
#include "lib/base/text.h"
#include "lib/image/read.h"

namespace ptm {
namespace {

/// By its name, or else by its number from 0.
std::optional<uint32_t> find_named(const std::optional<std::string>& wanted,
                                   const std::vector<std::string>& names, std::string_view kind) {
  if (!wanted) return std::nullopt;
  const auto named = std::ranges::find(names, *wanted);
  if (named != names.end()) return static_cast<uint32_t>(named - names.begin());
  std::vector<std::string> choices;
  for (uint32_t i = 0; i < names.size(); ++i) {
    if (*wanted == std::to_string(i)) return i;
    choices.push_back(names[i].empty() ? std::to_string(i) : "'" + names[i] + "'");
  }
  if (names.empty()) throw Error(fmt::format("has no {}s", kind));
  throw Error(fmt::format("has no {} '{}', only {}", kind, *wanted, listed(choices)));
}

std::vector<std::string> clip_names(const gltf::Graph& graph) {
  std::vector<std::string> names;
  names.reserve(graph.clips.size());
  for (const gltf::Clip& clip : graph.clips) names.push_back(clip.name);
  return names;
}

model::Description describe_source(const Model& model, const gltf::Graph& graph) {
  const gltf::Document& document = model.document;
  const Rest rest = rest_of(graph, document.accessors);
  model::Description description{
      .origin = rest.origin,
      .bounds = rest.bounds,
      .textures = std::vector<model::TextureEntry>(model.textures.size()),
      .viewpoints =
          gltf::viewpoints_of(document.json, graph, graph.shown_nodes(), gltf::rest_pose(graph)),
      .materials = gltf::materials_of(document.json, graph, document.image_textures)};
  std::erase_if(description.viewpoints,
                [](const Viewpoint& view) { return !camera_fault(view).empty(); });
  return description;
}

class PosedSource : public Content {
 public:
  PosedSource(const Model& source, const ContentOptions& options, Log& log) {
    const gltf::Graph graph(source.document.json);
    const model::Description description = describe_source(source, graph);
    model_.emplace(graph, description, options);
    model_->set_data(source.document.accessors);
    for (const uint32_t index : used_textures(description.materials, options.render.maps())) {
      const TextureSource& texture = source.textures[index];
      model_->renderer().set_texture(index,
                                     mip_chain(decode_image(texture.file, texture.path, log)));
    }
  }

  [[nodiscard]] std::optional<Opening> opening() const override { return model_->opening(); }
  void look(const std::optional<Viewpoint>& view, glm::uvec2 /*picture*/) override { view_ = view; }
  void play(double time) override { time_ = time; }
  FrameStats draw(const gl::Target& target) override { return model_->draw(target, view_, time_); }

 private:
  std::optional<PosedModel> model_;
  std::optional<Viewpoint> view_;
  double time_ = 0;
};

}  // namespace

PosedModel::PosedModel(gltf::Graph graph, const model::Description& description,
                       const ContentOptions& options)
    : graph_(std::move(graph)),
      clip_(find_named(options.animation, clip_names(graph_), "animation")),
      variant_(find_named(options.variant, graph_.variants, "variant")),
      origin_(description.origin),
      opening_(opening_for(description.viewpoints.empty() ? overview(description.bounds, origin_)
                                                          : description.viewpoints.front(),
                           origin_, description.bounds)),
      renderer_(description.materials, description.textures.size(), options.render) {}

void PosedModel::set_data(gltf::Accessors accessors) {
  poser_.emplace(graph_, std::move(accessors), variant_);
  meshes_ = poser_->place(gltf::rest_pose(graph_), origin_);
}

FrameStats PosedModel::draw(const gl::Target& target, const std::optional<Viewpoint>& view,
                            double time) {
  if (clip_ && gltf::has_data(graph_.clips[*clip_], poser_->accessors())) {
    const gltf::Clip& clip = graph_.clips[*clip_];
    const double duration = gltf::duration_of(clip, poser_->accessors());
    if (time > duration && duration > 0) time = std::fmod(time, duration);
    meshes_ = poser_->place(gltf::pose_at(graph_, poser_->accessors(), clip, time), origin_);
  }
  const Camera camera(view.value_or(opening_.view), origin_, target.aspect(), opening_.size);
  return {.triangles = renderer_.draw(target, camera, meshes_),
          .texture_bytes = renderer_.texture_bytes(),
          .solid = renderer_.solid_stats()};
}

std::unique_ptr<Content> posed_source(const fs::path& path, const ContentOptions& options,
                                      Log& log) {
  return std::make_unique<PosedSource>(import_model(path, options.import, log), options, log);
}

}  // namespace ptm
