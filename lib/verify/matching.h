#pragma once

#include <functional>
#include <glm/vec3.hpp>
#include <optional>
#include <span>

namespace ptm {

/// Of a source's triangle and a decoded one. Triangle t has the corners 3t to 3t + 2.
using CornersAgree = std::function<bool(uint32_t source, uint32_t decoded)>;

/// Is given a corner of each of two triangles that match.
using NotePair = std::function<void(uint32_t source, uint32_t decoded)>;

/// Pairs each triangle of the source with a decoded one of its own, whichever corner comes first,
/// and returns one that is left without. They are given by their centres, and those of a pair are
/// within `reach` along each axis.
std::optional<uint32_t> unmatched_triangle(std::span<const glm::dvec3> source,
                                           std::span<const glm::dvec3> decoded, double reach,
                                           const CornersAgree& agree, const NotePair& note = {});

}  // namespace ptm
