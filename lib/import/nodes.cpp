#include "lib/import/nodes.h"

#include <glm/gtc/quaternion.hpp>

#include "formats/gltf/writer.h"

namespace ptm {
namespace {

/// The rounding of a float matrix, with room to spare.
constexpr double kSquareEnough = 1e-5;

glm::dvec4 rotation_of(const glm::dmat3& turn) {
  const glm::dquat q = glm::normalize(glm::quat_cast(turn));
  return {q.x, q.y, q.z, q.w};
}

/// Hestenes's method: turns pairs of columns until all are square to one another. Returns the turn.
glm::dmat3 make_columns_square(glm::dmat3& linear) {
  constexpr int kMostSweeps = 30;
  glm::dmat3 turn(1);
  for (int step = 0; step < 3 * kMostSweeps; ++step) {
    const int a = step % 3;
    const int b = (step + 1) % 3;
    const double product = glm::dot(linear[a], linear[b]);
    if (!(std::abs(product) > kSquareEnough * glm::length(linear[a]) * glm::length(linear[b])))
      continue;
    const double angle =
        std::atan2(2 * product, glm::dot(linear[a], linear[a]) - glm::dot(linear[b], linear[b])) /
        2;
    glm::dmat3 more(1);
    more[a][a] = more[b][b] = std::cos(angle);
    more[a][b] = std::sin(angle);
    more[b][a] = -more[a][b];
    linear *= more;
    turn *= more;
  }
  return turn;
}

/// Of two, the first is the outer.
std::vector<gltf::Trs> decompose(const glm::dmat4& matrix) {
  glm::dmat3 linear(matrix);
  const glm::dmat3 inner = glm::transpose(make_columns_square(linear));
  gltf::Trs outer{matrix[3]};
  for (int i = 0; i < 3; ++i) {
    outer.scale[i] = glm::length(linear[i]);
    if (outer.scale[i] > 0) linear[i] /= outer.scale[i];
  }
  // An axis that is flattened may point wherever the others leave room.
  for (int i = 0; i < 3; ++i) {
    if (outer.scale[i] == 0) linear[i] = glm::cross(linear[(i + 1) % 3], linear[(i + 2) % 3]);
  }
  if (glm::determinant(linear) < 0) {
    outer.scale.x = -outer.scale.x;
    linear[0] = -linear[0];
  }
  outer.rotation = rotation_of(linear);
  if (inner == glm::dmat3(1)) return {outer};
  return {outer, {.rotation = rotation_of(inner)}};
}

Json with_trs(Json node, const gltf::Trs& trs) {
  const gltf::Trs plain;
  if (trs.translation != plain.translation) node["translation"] = json_of_vector(trs.translation);
  if (glm::vec4(trs.rotation) != glm::vec4(plain.rotation))
    node["rotation"] = json_of_vector(glm::vec4(trs.rotation));
  if (glm::vec3(trs.scale) != glm::vec3(plain.scale))
    node["scale"] = json_of_vector(glm::vec3(trs.scale));
  return node;
}

}  // namespace

uint32_t add_node(Json& root, std::optional<uint32_t> parent, const Json& json,
                  const glm::dmat4& transform) {
  const std::vector<gltf::Trs> steps = decompose(transform);
  for (const gltf::Trs& step : steps) {
    const uint32_t index =
        gltf::append(root, "nodes", with_trs(&step == &steps.back() ? json : Json::object(), step));
    (parent ? root["nodes"][*parent]["children"] : root["scenes"][0]["nodes"]).push_back(index);
    parent = index;
  }
  return *parent;
}

bool shears(const glm::dmat4& transform) { return decompose(transform).size() > 1; }

void move_scenes(Json& root, const glm::dmat4& transform) {
  if (transform == glm::dmat4(1)) return;
  const gltf::Graph graph(root);
  std::map<uint32_t, uint32_t> moved;
  for (uint32_t node = 0; node < graph.nodes.size(); ++node) {
    if (!graph.nodes[node].parent)
      moved[node] =
          gltf::append(root, "nodes", gltf::placed({{"children", Json::array({node})}}, transform));
  }
  for (size_t i = 0; i < gltf::Member(root)["scenes"].size(); ++i) {
    for (size_t k = 0; k < gltf::Member(root)["scenes"].at(i)["nodes"].size(); ++k) {
      Json& node = root["scenes"][i]["nodes"][k];
      if (moved.contains(node)) node = moved[node];
    }
  }
}

}  // namespace ptm
