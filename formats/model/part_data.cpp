// The finish is coded against these numbers, so each must come out the same to the bit everywhere.
#include "formats/model/part_data.h"

namespace ptm::model {
namespace {

glm::dvec3 unit_vector(const glm::dvec3& v) {
  const double length = std::sqrt((v.x * v.x) + (v.y * v.y) + (v.z * v.z));
  return length > 0 ? v / length : glm::dvec3(0, 1, 0);
}

glm::dvec4 linear_colour(const pmesh::Value& code, const pmesh::Layout& layout) {
  glm::dvec4 colour =
      glm::clamp(glm::dvec4(code) / static_cast<double>(layout.color_limit()), 0.0, 1.0);
  for (int i = 0; i < 3 && layout.color_scale == pmesh::ColorScale::srgb_8_bits; ++i)
    colour[i] =
        colour[i] <= 0.04045 ? colour[i] / 12.92 : std::pow((colour[i] + 0.055) / 1.055, 2.4);
  return colour;
}

class Dequantiser {
 public:
  Dequantiser(const pmesh::Surface& surface, const pmesh::Layout& layout, const Part& part,
              const Frame& frame)
      : surface_(surface), layout_(layout), part_(part), frame_(frame) {}

  /// Of the attribute that comes next.
  gltf::Accessor next(const PartAttribute& attribute, std::span<const uint32_t> corners) {
    gltf::Accessor accessor{attribute.type};
    accessor.words.reserve(corners.size() * attribute.type.width());
    for (const uint32_t corner : corners)
      attribute.is_field() ? push_field(attribute, corner, accessor)
                           : accessor.push(value_at(attribute.carriage, corner));
    if (attribute.is_field()) field_start_ += attribute.type.width();
    return accessor;
  }

 private:
  [[nodiscard]] const pmesh::Group& group_at(uint32_t corner) const {
    return layout_.groups[surface_.group_of[corner / 3]];
  }

  [[nodiscard]] pmesh::Value code_at(pmesh::Channel channel, uint32_t corner) const {
    return group_at(corner).has(channel) ? surface_.values[channel][corner] : pmesh::Value();
  }

  [[nodiscard]] glm::dvec4 value_at(Carriage carriage, uint32_t corner) const {
    const glm::dvec3 step = frame_.step;
    switch (carriage) {
      case Carriage::position:
        return {glm::dvec3(frame_.corner) + (glm::dvec3(surface_.position_at(corner)) * step), 0};
      case Carriage::normal:
        return {
            unit_vector((group_at(corner).faceted ? surface_.area_normal(corner / 3)
                                                  : glm::dvec3(code_at(pmesh::kNormal, corner))) /
                        step) +
                0.0,
            0};
      case Carriage::tangent: {
        const pmesh::Value code = code_at(pmesh::kTangent, corner);
        return {unit_vector(glm::dvec3(code) * step), code.w == 0 ? 1 : -1};
      }
      case Carriage::colour:
        return linear_colour(code_at(pmesh::kColor, corner), layout_);
      default:
        return glm::dvec4(code_at(carriage == Carriage::uv0 ? pmesh::kUv0 : pmesh::kUv1, corner)) /
               static_cast<double>(1 << group_at(corner).uv_bits);
    }
  }

  void push_field(const PartAttribute& attribute, uint32_t corner, gltf::Accessor& out) const {
    const int32_t place = code_at(pmesh::kRecord, corner).x;
    expect(surface_.records.is_of(place, group_at(corner).material),
           "a corner has another part's record");
    const int32_t* numbers = surface_.records.numbers(place) + field_start_;
    for (uint32_t c = 0; c < attribute.type.width(); ++c) {
      out.words.push_back(
          attribute.carriage == Carriage::verbatim
              ? attribute.type.load(&numbers[c])
              : attribute.type.word_of(numbers[c] * step_of(attribute, c, part_, frame_, layout_)));
    }
  }

  const pmesh::Surface& surface_;
  const pmesh::Layout& layout_;
  const Part& part_;
  const Frame& frame_;
  size_t field_start_ = 0;
};

}  // namespace

std::vector<PartData> dequantise(const pmesh::Surface& surface, const pmesh::Layout& layout,
                                 const Manifest& manifest) {
  std::vector<pmesh::Indexed> sets =
      pmesh::index_surface(surface, layout, manifest.part_of_group, manifest.parts.size());
  std::vector<PartData> all(sets.size());
  for (size_t i = 0; i < sets.size(); ++i) {
    const Part& part = manifest.parts[i];
    Dequantiser dequantiser(surface, layout, part, manifest.frames[part.frame]);
    for (const PartAttribute& attribute : part.attributes)
      all[i].attributes.push_back(dequantiser.next(attribute, sets[i].corners));
    all[i].triangles = std::move(sets[i].triangles);
    all[i].points = std::move(sets[i].corners);
    for (uint32_t& point : all[i].points) point = surface.vertex_of[point];
  }
  return all;
}

}  // namespace ptm::model
