#pragma once

#include <span>
#include <string>
#include <vector>

namespace ptm {

struct QualityLine {
  std::string name;
  std::vector<double> qualities;  ///< From 0 to 1, after each unit.
};

/// An SVG file of quality against units. It stops where the first line is close to its end.
std::string quality_plot(std::span<const QualityLine> lines, std::string_view title);

}  // namespace ptm
