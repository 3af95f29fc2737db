#include "formats/gltf/pose.h"

#include <glm/gtc/quaternion.hpp>
#include <glm/gtc/type_ptr.hpp>

namespace ptm::gltf {
namespace {

glm::dquat quaternion_of(const glm::dvec4& q) {
  return glm::normalize(glm::dquat(q.w, q.x, q.y, q.z));
}

/// The first keyframe that is later than `time`, or their number.
size_t next_key(const Accessor& times, double time) {
  const auto later = std::ranges::upper_bound(
      times.words, time, {}, [&](uint32_t word) { return times.type.number_of(word); });
  return static_cast<size_t>(later - times.words.begin());
}

/// Appendix C of the glTF specification.
std::vector<double> sample(const Sampler& sampler, Path path, const Accessors& accessors,
                           double time) {
  const Accessor& times = *accessors[sampler.times];
  const Accessor& values = *accessors[sampler.values];
  const bool is_cubic = sampler.interpolation == Interpolation::cubic;
  const size_t stride = is_cubic ? 3 : 1;
  const size_t width =
      path == Path::weights ? values.count() / (times.count() * stride) : values.type.width();
  const size_t next = next_key(times, time);
  const size_t from = std::max<size_t>(next, 1) - 1;
  const size_t to =
      sampler.interpolation == Interpolation::step ? from : std::min(next, times.count() - 1);
  const double span = times.number(to) - times.number(from);
  const double t = span > 0 ? (time - times.number(from)) / span : 0;
  // A cubic keyframe is its in-tangent, its value and its out-tangent.
  const auto at = [&](size_t key, size_t third, size_t i) {
    return values.number((((key * stride) + (is_cubic ? third : 0)) * width) + i);
  };
  if (path == Path::rotation && !is_cubic) {
    const glm::dquat q = glm::slerp(quaternion_of(values.get(from, glm::dvec4(0))),
                                    quaternion_of(values.get(to, glm::dvec4(0))), t);
    return {q.x, q.y, q.z, q.w};
  }
  std::vector<double> result(width);
  for (size_t i = 0; i < width; ++i) {
    result[i] = glm::mix(at(from, 1, i), at(to, 1, i), is_cubic ? t * t * (3 - (2 * t)) : t);
    if (is_cubic)
      result[i] += span * t * (1 - t) * (((1 - t) * at(from, 2, i)) - (t * at(to, 0, i)));
  }
  return result;
}

/// `moved` takes the place of those nodes' own transforms.
Pose pose_with(const Graph& graph, const std::map<uint32_t, Trs>& moved) {
  Pose pose{std::vector(graph.nodes.size(), glm::dmat4(1))};
  for (const uint32_t index : graph.parents_first) {
    const Node& node = graph.nodes[index];
    const auto own = moved.find(index);
    const glm::dmat4 local =
        own != moved.end() ? matrix_of(own->second) : node.matrix.value_or(matrix_of(node.trs));
    pose.worlds[index] = node.parent ? pose.worlds[*node.parent] * local : local;
  }
  for (const Node& node : graph.nodes) pose.weights.push_back(node.weights);
  return pose;
}

}  // namespace

glm::dmat4 matrix_of(const Trs& trs) {
  return glm::scale(
      glm::translate(glm::dmat4(1), trs.translation) * glm::mat4_cast(quaternion_of(trs.rotation)),
      trs.scale);
}

Pose rest_pose(const Graph& graph) { return pose_with(graph, {}); }

Pose pose_at(const Graph& graph, const Accessors& accessors, const Clip& clip, double time) {
  std::map<uint32_t, Trs> moved;
  std::map<uint32_t, std::vector<double>> weights;
  for (const auto& [sampler, node, path] : clip.channels) {
    if (path == Path::other) continue;
    std::vector<double> value = sample(clip.samplers[sampler], path, accessors, time);
    if (path == Path::weights) {
      weights[node] = std::move(value);
      continue;
    }
    Trs& trs = moved.try_emplace(node, graph.nodes[node].trs).first->second;
    if (path == Path::translation) trs.translation = glm::make_vec3(value.data());
    if (path == Path::rotation) trs.rotation = glm::make_vec4(value.data());
    if (path == Path::scale) trs.scale = glm::make_vec3(value.data());
  }
  Pose pose = pose_with(graph, moved);
  for (auto& [node, own] : weights) pose.weights[node] = std::move(own);
  return pose;
}

double duration_of(const Clip& clip, const Accessors& accessors) {
  double last = 0;
  for (const Sampler& sampler : clip.samplers) {
    const Accessor& times = *accessors[sampler.times];
    last = std::max(last, times.number(times.count() - 1));
  }
  return last;
}

std::vector<glm::dmat4> copies_of(const Node& node, const Accessors& accessors) {
  if (node.instances.empty()) return {glm::dmat4(1)};
  std::vector<glm::dmat4> copies(accessors[node.instances.begin()->second]->count());
  for (size_t i = 0; i < copies.size(); ++i) {
    const auto get = [&](const char* name, auto fallback) {
      const auto found = node.instances.find(name);
      return found == node.instances.end() ? fallback : accessors[found->second]->get(i, fallback);
    };
    const Trs plain;
    copies[i] = matrix_of({get("TRANSLATION", plain.translation), get("ROTATION", plain.rotation),
                           get("SCALE", plain.scale)});
  }
  return copies;
}

glm::dmat4 inverse_bind(const Skin& skin, size_t joint, const Accessors& accessors) {
  glm::dmat4 matrix(1);
  for (size_t i = 0; skin.inverse_binds && i < 16; ++i)
    glm::value_ptr(matrix)[i] = accessors[*skin.inverse_binds]->number((16 * joint) + i);
  return matrix;
}

std::vector<glm::dmat4> joint_matrices(const Skin& skin, const Pose& pose,
                                       const Accessors& accessors) {
  std::vector<glm::dmat4> matrices(skin.joints.size());
  for (size_t joint = 0; joint < matrices.size(); ++joint)
    matrices[joint] = pose.worlds[skin.joints[joint]] * inverse_bind(skin, joint, accessors);
  return matrices;
}

Viewpoint viewpoint_of(std::string name, const glm::dmat4& transform, double fov_radians) {
  const glm::dvec3 eye(transform[3]);
  const double fov = glm::degrees(fov_radians);
  return {std::move(name), eye, eye - glm::normalize(glm::dvec3(transform[2])),
          fov > 1 && fov < 179 ? fov : kDefaultFov};
}

std::vector<Viewpoint> viewpoints_of(const Json& json, const Graph& graph,
                                     std::span<const uint32_t> nodes, const Pose& pose) {
  const Member root(json);
  std::vector<Viewpoint> views;
  for (const uint32_t node : nodes) {
    if (!graph.nodes[node].camera) continue;
    const Member camera = root["cameras"].at(*graph.nodes[node].camera);
    views.push_back(viewpoint_of(root["nodes"].at(node).name(camera.name("camera")),
                                 pose.worlds[node], camera["perspective"]["yfov"].number(0)));
  }
  return views;
}

}  // namespace ptm::gltf
