#include "formats/gltf/check.h"

#include <fmt/core.h>

#include <cmath>

#include "formats/common/limits.h"

namespace ptm::gltf {
namespace {

/// Many may name one accessor, so each is looked through only once.
class DataChecker {
 public:
  DataChecker(const Graph& graph, const Accessors& accessors)
      : graph_(graph), accessors_(accessors), joints_needed_(graph.meshes.size()) {}

  void run() {
    for (size_t m = 0; m < graph_.meshes.size(); ++m) {
      for (size_t p = 0; const Primitive& primitive : graph_.meshes[m].primitives) {
        const std::string place = fmt::format("/meshes/{}/primitives/{}", m, p++);
        if (!has_data(primitive, accessors_)) continue;
        check_primitive(primitive, place);
        for (const auto& set : influence_sets(primitive))
          joints_needed_[m] = std::max(joints_needed_[m], joints_needed(set));
      }
    }
    for (size_t i = 0; i < graph_.nodes.size(); ++i) check_node(i);
    for (size_t i = 0; i < graph_.skins.size(); ++i) {
      const auto& [joints, matrices] = graph_.skins[i];
      if (matrices && count_of(*matrices) < joints.size())
        throw_invalid(fmt::format("/skins/{}", i),
                      "it has fewer inverse bind matrices than joints");
    }
    for (size_t i = 0; i < graph_.clips.size(); ++i) {
      if (has_data(graph_.clips[i], accessors_)) check_clip(i);
    }
  }

 private:
  struct Range {
    double least = INFINITY;  ///< Both are NaN if any number is.
    double most = -HUGE_VAL;
    std::optional<size_t> first_fall;
  };

  [[nodiscard]] size_t count_of(uint32_t index) const {
    return accessors_[index] ? accessors_[index]->count() : 0;
  }

  const Range& range_of(uint32_t index) {
    const auto [entry, is_new] = ranges_.try_emplace(index);
    Range& range = entry->second;
    for (size_t i = 0; is_new && i < accessors_[index]->words.size(); ++i) {
      const double number = accessors_[index]->number(i);
      if (std::isnan(number)) return range = {NAN, NAN};
      if (number < range.most && !range.first_fall) range.first_fall = i;
      range.least = std::min(range.least, number);
      range.most = std::max(range.most, number);
    }
    return range;
  }

  void check_reach(uint32_t index, const std::string& place) {
    const Range& range = range_of(index);
    if (std::isnan(range.least) || range.least < -kMaxCoordinate || range.most > kMaxCoordinate)
      throw_invalid(place, "a number is NaN, infinite or beyond 1e15");
  }

  void check_primitive(const Primitive& primitive, const std::string& place) {
    const std::vector<uint32_t> all = primitive.vertex_accessors();
    if (all.empty()) return;
    const size_t count = count_of(all[0]);
    if (std::ranges::any_of(all, [&](uint32_t index) { return count_of(index) != count; }))
      throw_invalid(place, "its attributes differ in length");
    if (!primitive.indices) return;
    const Range& range = range_of(*primitive.indices);
    if (range.least >= 0 && range.most < static_cast<double>(count)) return;
    throw_invalid(place + "/indices",
                  fmt::format("index {} is out of range for {} vertices",
                              range.least < 0 ? range.least : range.most, count));
  }

  /// A joint that has no weight may be any number.
  double joints_needed(const std::pair<uint32_t, uint32_t>& set) {
    const auto [entry, is_new] = joints_of_set_.try_emplace(set);
    const Accessor& joints = *accessors_[set.first];
    for (size_t i = 0; is_new && i < joints.words.size(); ++i) {
      if (accessors_[set.second]->number(i) == 0) continue;
      const double joint = joints.number(i);
      entry->second = std::max(entry->second, joint >= 0 ? std::floor(joint) + 1 : INFINITY);
    }
    return entry->second;
  }

  void check_node(size_t index) const {
    const Node& node = graph_.nodes[index];
    for (const auto& [name, accessor] : node.instances) {
      if (!accessors_[accessor] || count_of(accessor) != graph_.copy_count(node))
        throw_invalid(fmt::format("/nodes/{}", index),
                      "its instances' attributes differ in length");
    }
    if (!node.mesh || !node.skin) return;
    const size_t joints = graph_.skins[*node.skin].joints.size();
    if (joints_needed_[*node.mesh] <= static_cast<double>(joints)) return;
    throw_invalid(fmt::format("/meshes/{}", *node.mesh),
                  fmt::format("joint {} is out of range for the {} joints of /skins/{}",
                              joints_needed_[*node.mesh] - 1, joints, *node.skin));
  }

  void check_clip(size_t index) {
    for (size_t s = 0; const Sampler& sampler : graph_.clips[index].samplers) {
      const std::string place = fmt::format("/animations/{}/samplers/{}", index, s++);
      check_reach(sampler.times, place + "/input");
      check_reach(sampler.values, place + "/output");
      if (const std::optional<size_t> fall = range_of(sampler.times).first_fall)
        throw_invalid(place + "/input", fmt::format("keyframe {} is out of order", *fall));
      const size_t keys = count_of(sampler.times);
      const size_t least = keys * (sampler.interpolation == Interpolation::cubic ? 3 : 1);
      if (keys == 0 || count_of(sampler.values) < least)
        throw_invalid(place + "/output", fmt::format("{} values do not fit {} keyframes",
                                                     count_of(sampler.values), keys));
    }
  }

  const Graph& graph_;
  const Accessors& accessors_;
  std::map<uint32_t, Range> ranges_;
  std::map<std::pair<uint32_t, uint32_t>, double> joints_of_set_;
  std::vector<double> joints_needed_;  ///< By mesh.
};

}  // namespace

bool has_data(const Primitive& primitive, const Accessors& accessors) {
  return std::ranges::all_of(primitive.accessors(),
                             [&](uint32_t index) { return accessors[index] != nullptr; });
}

bool has_data(const Clip& clip, const Accessors& accessors) {
  return std::ranges::all_of(clip.samplers, [&](const Sampler& sampler) {
    return accessors[sampler.times] && accessors[sampler.values];
  });
}

std::vector<std::pair<uint32_t, uint32_t>> influence_sets(const Primitive& primitive) {
  std::vector<std::pair<uint32_t, uint32_t>> sets;
  for (;;) {
    const auto joints = primitive.attributes.find(fmt::format("JOINTS_{}", sets.size()));
    const auto weights = primitive.attributes.find(fmt::format("WEIGHTS_{}", sets.size()));
    if (joints == primitive.attributes.end() || weights == primitive.attributes.end()) return sets;
    sets.emplace_back(joints->second, weights->second);
  }
}

void check_data(const Graph& graph, const Accessors& accessors) {
  DataChecker(graph, accessors).run();
}

}  // namespace ptm::gltf
