#include "lib/pack/blocks.h"

#include <glm/gtx/component_wise.hpp>

namespace ptm {
namespace {

/// In the units of the channel's values.
double step_of_channel(const gltf::Channel& channel, const gltf::Accessor& values,
                       const gltf::Graph& graph, const NodeMotion& motion, const Rest& rest,
                       double world_step) {
  constexpr double kCoarsest = 0x1p-11;
  constexpr double kWeightStep = 0x1p-10;
  if (channel.path == gltf::Path::other) return 0;
  if (channel.path == gltf::Path::weights) return kWeightStep;
  if (channel.path == gltf::Path::translation) {
    const std::optional<uint32_t> parent = graph.nodes[channel.node].parent;
    return world_step / (parent ? glm::compMax(motion.scales[*parent]) : 1);
  }
  const glm::dvec3 pivot = glm::dvec3(motion.rest.worlds[channel.node][3]) - rest.origin;
  const double lever = glm::length(glm::max(glm::abs(pivot - glm::dvec3(rest.bounds.min)),
                                            glm::abs(pivot - glm::dvec3(rest.bounds.max))));
  const double turn = std::min(kCoarsest, world_step / lever);
  if (channel.path == gltf::Path::rotation) return turn;
  double largest = 0;
  for (size_t i = 0; i < values.words.size(); ++i)
    largest = std::max(largest, std::abs(values.number(i)));
  const double at_rest = glm::compMax(glm::abs(graph.nodes[channel.node].trs.scale));
  return turn * (at_rest > 0 ? std::min(at_rest, largest) : largest);
}

class BlockSorter {
 public:
  explicit BlockSorter(const gltf::Accessors& accessors)
      : accessors_(accessors), is_sorted_(accessors.size()) {}

  void add(uint32_t index) {
    if (accessors_[index] && !is_sorted_[index]) blocks_.back().accessors.push_back(index);
    is_sorted_[index] = true;
  }
  void add_view(uint32_t index) { blocks_.back().views.push_back(index); }
  void end_block() {
    std::ranges::sort(blocks_.back().accessors);
    if (blocks_.size() == 1 || !blocks_.back().empty()) blocks_.emplace_back();
  }
  std::vector<model::Block> blocks() && {
    blocks_.pop_back();
    return std::move(blocks_);
  }

 private:
  const gltf::Accessors& accessors_;
  std::vector<bool> is_sorted_;
  std::vector<model::Block> blocks_{1};
};

}  // namespace

void round_clips(gltf::Accessors& accessors, const gltf::Graph& graph, const NodeMotion& motion,
                 const Rest& rest, double world_step) {
  std::map<uint32_t, double> steps;
  const auto limit = [&](uint32_t accessor, double step) {
    double& least = steps.try_emplace(accessor, step).first->second;
    least = std::min(least, step);
  };
  for (const gltf::Clip& clip : graph.clips) {
    for (const gltf::Sampler& sampler : clip.samplers) limit(sampler.times, 0);
    for (const gltf::Channel& channel : clip.channels) {
      const uint32_t values = clip.samplers[channel.sampler].values;
      limit(values, step_of_channel(channel, *accessors[values], graph, motion, rest, world_step));
    }
  }
  for (const gltf::Node& node : graph.nodes) {
    for (const auto& [name, accessor] : node.instances) limit(accessor, 0);
  }
  for (const auto& [index, step] : steps) {
    if (std::isnormal(step))
      accessors[index] = std::make_shared<gltf::Accessor>(model::rounded(*accessors[index], step));
  }
}

std::vector<model::Block> sort_into_blocks(const gltf::Document& document,
                                           const gltf::Graph& graph) {
  // Of points and lines. More than this would keep the first picture waiting.
  constexpr size_t kFewNumbers = 1024;
  BlockSorter sorter(document.accessors);
  for (const gltf::Node& node : graph.nodes) {
    for (const auto& [name, accessor] : node.instances) sorter.add(accessor);
  }
  for (const gltf::Skin& skin : graph.skins) {
    if (skin.inverse_binds) sorter.add(*skin.inverse_binds);
  }
  std::set<uint32_t> of_primitives;
  for (const gltf::MeshEntry& mesh : graph.meshes) {
    for (const gltf::Primitive& primitive : mesh.primitives) {
      for (const uint32_t index : primitive.accessors()) of_primitives.insert(index);
    }
  }
  size_t numbers = 0;
  for (const uint32_t index : of_primitives)
    numbers += document.accessors[index] ? document.accessors[index]->words.size() : 0;
  if (numbers > kFewNumbers) sorter.end_block();
  for (const uint32_t index : of_primitives) sorter.add(index);
  sorter.end_block();
  for (const gltf::Clip& clip : graph.clips) {
    for (const gltf::Sampler& sampler : clip.samplers) {
      sorter.add(sampler.times);
      sorter.add(sampler.values);
    }
    sorter.end_block();
  }
  for (uint32_t index = 0; index < document.accessors.size(); ++index) sorter.add(index);
  for (const auto& [index, bytes] : document.views) sorter.add_view(index);
  sorter.end_block();
  return std::move(sorter).blocks();
}

}  // namespace ptm
