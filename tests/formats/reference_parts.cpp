#include "tests/formats/reference_parts.h"

namespace ptm::test::reference {
namespace parts {
namespace {

using Triple = std::array<double, 3>;

/// A corner, with all that its part vertex is made from.
struct Source {
  Int group = 0;
  MeshCorner corner{};
  Row<Row<Int>> record;
  std::optional<Triple> area_normal;  ///< If its group is faceted.
};

Triple area_normal_of(const MeshTriangle& triangle) {
  const auto edge = [&](size_t corner, size_t axis) {
    return triangle.corners[corner].position[axis % 3] - triangle.corners[0].position[axis % 3];
  };
  Triple normal{};
  for (size_t i = 0; i < 3; ++i)
    normal[i] =
        static_cast<double>((edge(1, i + 1) * edge(2, i + 2)) - (edge(1, i + 2) * edge(2, i + 1)));
  return normal;
}

std::array<float, 3> plane_of(const Triple& normal) {
  if (normal == Triple{}) return {0, 1, 0};
  const auto x = static_cast<float>(normal[0]);
  const auto y = static_cast<float>(normal[1]);
  const auto z = static_cast<float>(normal[2]);
  const float factor = 1 / std::sqrt(((x * x) + (y * y)) + (z * z));
  return {x * factor, y * factor, z * factor};
}

bool alike(const Source& a, const Source& b) {
  return a.group == b.group && a.corner.values == b.corner.values && a.record == b.record &&
         (!a.area_normal || plane_of(*a.area_normal) == plane_of(*b.area_normal));
}

Triple unit(const Triple& v) {
  const double root = std::sqrt(((v[0] * v[0]) + (v[1] * v[1])) + (v[2] * v[2]));
  return root == 0 ? Triple{0, 1, 0} : Triple{v[0] / root, v[1] / root, v[2] / root};
}

double colour_component(double value, size_t component, Int scale) {
  const double c = std::clamp(value / (scale == 0 ? 4095 : 255), 0.0, 1.0);
  if (scale != 2 || component == 3) return c;
  return c <= 0.04045 ? c / 12.92 : std::pow((c + 0.055) / 1.055, 2.4);
}

/// Component i of an attribute of any way but `labels`.
double number_of(const DocumentDescription& description, const PartDescription& part,
                 const PartAttribute& attribute, const Source& source, size_t i) {
  const Triple& step = part.frame.step;
  const auto uv_parts = static_cast<double>(Int{1} << part.uv_bits);
  // Ways 1 to 5 are in the order of their channels.
  const auto value = [&](size_t component) {
    const size_t channel = static_cast<size_t>(attribute.way) - 1;
    return static_cast<double>(source.corner.values.at(channel).at(component));
  };
  const auto amount = [&] { return static_cast<double>(source.record[attribute.field].at(i)); };
  switch (attribute.way) {
    case Way::position:
      return part.frame.corner.at(i) +
             (static_cast<double>(source.corner.position.at(i)) * step.at(i));
    case Way::normal: {
      const Triple n = source.area_normal.value_or(Triple{value(0), value(1), value(2)});
      return unit({n[0] / step[0], n[1] / step[1], n[2] / step[2]}).at(i) + 0.0;
    }
    case Way::uv0:
    case Way::uv1:
      return value(i) / uv_parts;
    case Way::colour:
      return colour_component(value(i), i, description.colour_scale);
    case Way::tangent:
      if (i == 3) return value(3) == 0 ? 1 : -1;
      return unit({value(0) * step[0], value(1) * step[1], value(2) * step[2]}).at(i);
    case Way::shares:
      return amount() * (1 / static_cast<double>(part.records.whole));
    case Way::steps:
      return amount() * step.at(i);
    case Way::directions:
      return amount() * (1 / static_cast<double>(description.layout.normal_length));
    default:
      return amount() * (1 / uv_parts);
  }
}

Row<Words> elements_of(const DocumentDescription& description, const PartDescription& part,
                       const Source& source) {
  Row<Words> elements;
  for (const PartAttribute& attribute : part.attributes) {
    Words& element = elements.emplace_back();
    while (element.count() < attribute.type.width) {
      const size_t i = element.size();
      element.push_back(
          attribute.way == Way::labels
              ? attribute.type.fit(source.record[attribute.field].at(i))
              : attribute.type.store(number_of(description, part, attribute, source, i)));
    }
  }
  return elements;
}

}  // namespace
}  // namespace parts

Row<PartData> make_parts(const DocumentDescription& description, const SplitMesh& mesh) {
  Row<PartData> all(description.parts.size());
  // By point: the corners that made a part vertex there, with its number. The newest is first.
  Row<Row<std::pair<parts::Source, Int>>> makers(static_cast<size_t>(mesh.vertices));
  for (Int c = 0; c < mesh.vertex_of.count(); ++c) {
    const MeshTriangle& triangle = mesh.triangles.at(static_cast<size_t>(c / 3));
    parts::Source source{triangle.group, triangle.corners.at(static_cast<size_t>(c % 3)),
                         mesh.record_of[c]};
    if (description.faceted[triangle.group] == 1)
      source.area_normal = parts::area_normal_of(triangle);
    const Int number = description.layout.part_of_group[triangle.group];
    const PartDescription& part = description.parts[number];
    PartData& data = all[number];
    auto& here = makers[mesh.vertex_of[c]];
    auto maker =
        std::ranges::find_if(here, [&](const auto& other) { return alike(source, other.first); });
    if (maker == here.end()) {
      if (here.count() == 9) here.pop_back();
      maker = here.insert(here.begin(), {source, data.vertices.count()});
      data.vertices.push_back({mesh.vertex_of[c], elements_of(description, part, source)});
    }
    data.indices.push_back(maker->second);
    require(data.indices.count() <= 3 * part.triangles);
  }
  return all;
}

}  // namespace ptm::test::reference
