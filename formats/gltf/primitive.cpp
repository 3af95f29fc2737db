#include "formats/gltf/primitive.h"

#include "formats/gltf/check.h"

namespace ptm::gltf {
namespace {

/// Calls `visit(vertex, accessor, its element)` for each vertex, if there is such an attribute.
template <class Visit>
bool for_each_value(const Bindings& bindings, const char* name, const Topology& topology,
                    const Accessors& accessors, Mesh& mesh, const Visit& visit) {
  const auto found = bindings.find(name);
  for (size_t i = 0; found != bindings.end() && i < mesh.vertices.size(); ++i)
    visit(mesh.vertices[i], *accessors[found->second], topology.vertices[i]);
  return found != bindings.end();
}

}  // namespace

Topology compacted(std::vector<Triangle> triangles) {
  Topology topology{.triangles = std::move(triangles)};
  std::vector<uint32_t>& used = topology.vertices;
  for (const Triangle& triangle : topology.triangles)
    used.insert(used.end(), triangle.begin(), triangle.end());
  if (used.empty()) return topology;
  // Marking is quicker than sorting, unless the vertices are few and far apart.
  if (const auto [first, last] = std::ranges::minmax(used);
      last - first < 8 * uint64_t{used.size()}) {
    std::vector<bool> marks(size_t{last - first} + 1);
    for (const uint32_t vertex : std::exchange(used, {})) marks[vertex - first] = true;
    for (uint32_t i = 0; i < marks.size(); ++i) {
      if (marks[i]) used.push_back(first + i);
    }
  } else {
    std::ranges::sort(used);
    used.erase(std::unique(used.begin(), used.end()), used.end());
  }
  const bool has_gaps = used.back() - used.front() >= used.size();
  for (Triangle& triangle : topology.triangles) {
    for (uint32_t& index : triangle) {
      index = has_gaps ? static_cast<uint32_t>(std::ranges::lower_bound(used, index) - used.begin())
                       : index - used.front();
    }
  }
  return topology;
}

Topology topology_of(const Primitive& primitive, const Accessors& accessors) {
  const Accessor& list =
      *accessors[primitive.indices.value_or(primitive.attributes.at("POSITION"))];
  const auto index = [&](size_t i) {
    return static_cast<uint32_t>(primitive.indices ? list.number(i) : static_cast<double>(i));
  };
  const Mode mode = primitive.mode;
  std::vector<Triangle> triangles;
  for (size_t i = 0; i + 2 < list.count(); i += mode == Mode::triangles ? 3 : 1) {
    const size_t odd = mode == Mode::strip ? i % 2 : 0;
    triangles.push_back({index(mode == Mode::fan ? 0 : i), index(i + 1 + odd), index(i + 2 - odd)});
  }
  return compacted(std::move(triangles));
}

Mesh mesh_of(const Primitive& primitive, const Topology& topology, const Accessors& accessors) {
  Mesh mesh{.material = primitive.material,
            .vertices = std::vector<Vertex>(topology.vertices.size()),
            .triangles = topology.triangles};
  const auto read = [&](const char* name, const auto& field) {
    return for_each_value(primitive.attributes, name, topology, accessors, mesh,
                          [&](Vertex& vertex, const Accessor& values, uint32_t i) {
                            field(vertex) = values.get(i, field(vertex));
                          });
  };
  read("POSITION", [](Vertex& v) -> auto& { return v.position; });
  Attributes& has = mesh.attributes;
  has.normals = read("NORMAL", [](Vertex& v) -> auto& { return v.normal; });
  has.colors = read("COLOR_0", [](Vertex& v) -> auto& { return v.color; });
  if (read("TEXCOORD_0", [](Vertex& v) -> auto& { return v.uv[0]; })) has.uv_sets = 1;
  if (read("TEXCOORD_1", [](Vertex& v) -> auto& { return v.uv[1]; })) has.uv_sets = 2;
  return mesh;
}

void morph(Mesh& mesh, const Primitive& primitive, const Topology& topology,
           const Accessors& accessors, std::span<const double> weights) {
  for (size_t t = 0; t < std::min(primitive.targets.size(), weights.size()); ++t) {
    const auto weight = static_cast<float>(weights[t]);
    if (weight == 0) continue;
    const auto add = [&](const char* name, const auto& field) {
      for_each_value(primitive.targets[t], name, topology, accessors, mesh,
                     [&](Vertex& vertex, const Accessor& shifts, uint32_t i) {
                       field(vertex) += weight * shifts.get(i, field(vertex) * 0.0F);
                     });
    };
    add("POSITION", [](Vertex& v) -> auto& { return v.position; });
    add("NORMAL", [](Vertex& v) -> auto& { return v.normal; });
  }
}

void skin(Mesh& mesh, const Primitive& primitive, const Topology& topology,
          const Accessors& accessors, std::span<const glm::dmat4> joints) {
  const auto sets = influence_sets(primitive);
  for (size_t i = 0; i < mesh.vertices.size(); ++i) {
    glm::dmat4 sum(0);
    double total = 0;
    for (const auto& [joint_set, weight_set] : sets) {
      for (size_t k = 4 * size_t{topology.vertices[i]}, end = k + 4; k < end; ++k) {
        const double weight = accessors[weight_set]->number(k);
        if (weight == 0) continue;
        sum += joints[static_cast<size_t>(accessors[joint_set]->number(k))] * weight;
        total += weight;
      }
    }
    const glm::dmat4 matrix = total > 0 ? sum / total : joints[0];
    Vertex& vertex = mesh.vertices[i];
    vertex.position = matrix * glm::dvec4(vertex.position, 1);
    const glm::dvec3 normal = glm::dmat3(matrix) * glm::dvec3(vertex.normal);
    if (glm::length(normal) > 0) vertex.normal = glm::normalize(normal);
  }
}

}  // namespace ptm::gltf
