#include "lib/pack/frames.h"

#include <glm/gtx/component_wise.hpp>

#include "formats/common/hash.h"

namespace ptm {
namespace {

glm::dvec3 axis_lengths(const glm::dmat4& matrix) {
  const glm::dmat3 axes(matrix);
  return {glm::length(axes[0]), glm::length(axes[1]), glm::length(axes[2])};
}

/// How the nodes use a mesh, or the parts a frame.
struct Placement {
  void add(const Placement& other) {
    key += other.key;
    scale = glm::max(scale, other.scale);
  }

  uint64_t key = 0;  ///< Equal for those that always move together.
  glm::dvec3 scale{0};
};

Placement placement_of_skin(uint32_t index, const model::Manifest& manifest,
                            const NodeMotion& motion) {
  const gltf::Skin& skin = manifest.graph.skins[index];
  double scale = 0;
  for (size_t i = 0; i < skin.joints.size(); ++i) {
    scale = std::max(
        scale,
        glm::compMax(motion.scales[skin.joints[i]]) *
            glm::compMax(axis_lengths(gltf::inverse_bind(skin, i, manifest.document.accessors))));
  }
  ByteWriter key;
  key.varint(index);
  return {hash64(key.bytes()), glm::dvec3(scale)};
}

std::vector<Placement> placements_by_mesh(const model::Manifest& manifest,
                                          const NodeMotion& motion) {
  const gltf::Graph& graph = manifest.graph;
  std::vector<Placement> skins;
  skins.reserve(graph.skins.size());
  for (uint32_t i = 0; i < graph.skins.size(); ++i)
    skins.push_back(placement_of_skin(i, manifest, motion));
  std::vector<bool> is_shown(graph.nodes.size());
  for (const uint32_t index : graph.shown_nodes()) is_shown[index] = true;

  std::vector<Placement> meshes(graph.meshes.size());
  for (uint32_t index = 0; index < graph.nodes.size(); ++index) {
    const gltf::Node& node = graph.nodes[index];
    if (!node.mesh) continue;
    if (node.skin && is_shown[index]) {
      meshes[*node.mesh].add(skins[*node.skin]);
      continue;
    }
    ByteWriter key;
    key.put(motion.rest.worlds[index]);
    key.varint(motion.movers[index].value_or(UINT32_MAX));
    key.varint(is_shown[index] && node.instances.empty() ? UINT32_MAX : index);
    glm::dvec3 scale = motion.scales[index];
    if (!node.instances.empty() && is_shown[index]) {
      double largest = 0;
      for (const glm::dmat4& copy : gltf::copies_of(node, manifest.document.accessors))
        largest = std::max(largest, glm::compMax(axis_lengths(copy)));
      scale = glm::dvec3(glm::compMax(scale) * largest);
    }
    meshes[*node.mesh].add({hash64(key.bytes()), scale});
  }
  return meshes;
}

/// The distance between neighbouring positions of an integer type, or 0.
double lattice_of(const model::Part& part) {
  const gltf::ElementType& type =
      std::ranges::find(part.attributes, model::Carriage::position, &model::PartAttribute::carriage)
          ->type;
  return type.is_float() ? 0 : type.number_of(1);
}

glm::dvec3 step_for(const Box& box, glm::dvec3 scale, double lattice, double world_step,
                    uint32_t bits) {
  // Beyond this, a normal would lose too much in the part's own space.
  constexpr double kMostStretch = 16;
  // What is tiny in this world may be shown large in another.
  constexpr uint32_t kLeastBits = 6;
  constexpr double kLeastStep = 1e-30;
  const auto step_at = [&](uint32_t count) {
    const double longest = glm::compMax(glm::dvec3(box.max) - glm::dvec3(box.min));
    // A little more, so that rounding keeps the far side within the bits.
    return std::max(kLeastStep, longest / ((1U << count) - 1) * (1 + 0x1p-22));
  };
  glm::dvec3 step(step_at(bits));
  if (const double largest = glm::compMax(scale); largest > 0 && std::isfinite(largest)) {
    step = world_step / glm::max(scale, largest / kMostStretch);
    const double finest = glm::compMin(step);
    // A part without a size of its own may still be morphed.
    const double most = box.diagonal() > 0 ? step_at(std::min(bits, kLeastBits)) : finest;
    const double least = step_at(std::min<uint32_t>(bits + 4, pmesh::kMaxPositionBits));
    step *= std::clamp(finest, least, std::max(least, most)) / finest;
  }
  if (lattice > 0) step = glm::max(glm::floor(step / lattice), 1.0) * lattice;
  return glm::clamp(step, step_at(pmesh::kMaxPositionBits), double{kMaxCoordinate});
}

}  // namespace

NodeMotion::NodeMotion(const gltf::Graph& graph, const gltf::Accessors& accessors)
    : rest(gltf::rest_pose(graph)), scales(graph.nodes.size()), movers(graph.nodes.size()) {
  constexpr size_t kMostClips = 8;
  constexpr int kSamples = 8;
  const auto include = [&](const gltf::Pose& pose) {
    for (size_t i = 0; i < scales.size(); ++i)
      scales[i] = glm::max(scales[i], axis_lengths(pose.worlds[i]));
  };
  include(rest);
  for (size_t number = 0; const gltf::Clip& clip : graph.clips) {
    bool scales_something = false;
    for (const gltf::Channel& channel : clip.channels) {
      if (channel.path <= gltf::Path::scale) movers[channel.node] = channel.node;
      scales_something |= channel.path == gltf::Path::scale;
    }
    if (!scales_something || ++number > kMostClips) continue;
    const double duration = gltf::duration_of(clip, accessors);
    for (int i = 0; i <= kSamples; ++i)
      include(gltf::pose_at(graph, accessors, clip, duration * i / kSamples));
  }
  for (const uint32_t index : graph.parents_first) {
    if (const auto parent = graph.nodes[index].parent; parent && !movers[index])
      movers[index] = movers[*parent];
  }
}

std::vector<double> choose_frames(model::Manifest& manifest, std::span<const SourcePart> sources,
                                  const NodeMotion& motion, double world_step,
                                  uint32_t position_bits) {
  struct Members {
    Box box;
    glm::dvec3 scale;
    double lattice;
    bool deforms = false;
  };
  const std::vector<Placement> meshes = placements_by_mesh(manifest, motion);
  std::map<std::tuple<uint64_t, uint32_t, double>, uint32_t> numbers;
  std::vector<Members> frames;
  for (size_t i = 0; i < sources.size(); ++i) {
    model::Part& part = manifest.parts[i];
    Placement placement;
    for (const uint32_t mesh : sources[i].meshes) placement.add(meshes[mesh]);
    // Each mesh has morph weights of its own.
    const bool is_apart = placement.key == 0 || !part.primitive->targets.empty();
    const auto [entry, is_new] = numbers.try_emplace(
        {placement.key, is_apart ? *sources[i].meshes.begin() : UINT32_MAX, lattice_of(part)},
        frames.size());
    if (is_new) frames.push_back({{}, placement.scale, lattice_of(part)});
    part.frame = entry->second;
    frames[part.frame].box.add(bounds_of(sources[i].mesh));
    frames[part.frame].deforms |= sources[i].deforms;
  }
  std::vector<double> lengths;
  for (const auto& [box, scale, lattice, deforms] : frames) {
    const glm::dvec3 step =
        step_for(box, scale, lattice, world_step / (deforms ? 1 << kFurtherBitsIfDeformed : 1),
                 position_bits);
    manifest.frames.push_back({box.min + 0.0F, step});
    lengths.push_back(glm::compMax(step * scale) / world_step);
  }
  return lengths;
}

}  // namespace ptm
