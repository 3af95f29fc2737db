#include "lib/quality/plot.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "lib/base/text.h"

namespace ptm {
namespace {

constexpr double kLeft = 70;
constexpr double kTop = 50;
constexpr double kWidth = 640;
constexpr double kHeight = 400;

struct Pen {
  std::string_view color;
  std::string_view dashes;
};

/// Okabe and Ito's colours, and dashes for print.
constexpr std::array<Pen, 5> kPens = {{{"#000", "none"},
                                       {"#d55e00", "8 4"},
                                       {"#009e73", "2 3"},
                                       {"#0072b2", "8 3 2 3"},
                                       {"#cc79a7", "4 3"}}};

size_t units_to_show(const std::vector<double>& qualities) {
  const auto close = std::ranges::lower_bound(qualities, 0.9) - qualities.begin();
  return std::min(qualities.size(), std::clamp<size_t>(static_cast<size_t>(close) + 1, 20, 40));
}

std::string label(double x, double y, std::string_view anchor, std::string_view text) {
  return fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" text-anchor=\"{}\">{}</text>\n", x, y, anchor,
                     xml_escaped(text));
}

std::string stroke(const Pen& pen, double width, std::string_view path) {
  return fmt::format(
      "<path fill=\"none\" stroke=\"{}\" stroke-dasharray=\"{}\" stroke-width=\"{}\" d=\"{}\"/>\n",
      pen.color, pen.dashes, width, path);
}

}  // namespace

std::string quality_plot(std::span<const QualityLine> lines, std::string_view title) {
  constexpr Pen kGrid{"#ddd", "none"};
  const size_t units = units_to_show(lines.front().qualities);
  const auto x_of = [&](size_t unit) {
    return kLeft + (kWidth * static_cast<double>(unit) / static_cast<double>(units));
  };
  const auto y_of = [](double quality) { return kTop + (kHeight * (1 - quality)); };
  std::string svg =
      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"880\" height=\"510\" "
      "font-family=\"sans-serif\" font-size=\"14\">\n"
      "<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n";
  svg += label(kLeft, kTop - 22, "start", title) +
         label(kLeft + (kWidth / 2), kTop + kHeight + 44, "middle", "units received") +
         label(kLeft - 48, y_of(0.5) + 5, "middle", "Q");
  for (int fifth = 0; fifth <= 5; ++fifth) {
    const double y = y_of(fifth / 5.0);
    svg += stroke(kGrid, 1, fmt::format("M{} {}h{}", kLeft, y, kWidth)) +
           label(kLeft - 8, y + 5, "end", fmt::format("{:.1f}", fifth / 5.0));
  }
  for (size_t unit = 0; unit <= units; unit += units > 20 ? 5 : units > 10 ? 2 : 1)
    svg += stroke(kGrid, 1, fmt::format("M{:.1f} {}v{}", x_of(unit), kTop, kHeight)) +
           label(x_of(unit), kTop + kHeight + 20, "middle", std::to_string(unit));
  for (size_t i = 0; i < lines.size(); ++i) {
    std::string path = fmt::format("M{} {}", kLeft, y_of(0));
    for (size_t unit = 0; unit < std::min(units, lines[i].qualities.size()); ++unit)
      path += fmt::format("L{:.1f} {:.1f}", x_of(unit + 1), y_of(lines[i].qualities[unit]));
    const double key = kTop + 10 + (24 * static_cast<double>(i));
    svg += stroke(kPens[i % kPens.size()], 2,
                  path + fmt::format("M{} {}h36", kLeft + kWidth + 16, key)) +
           label(kLeft + kWidth + 60, key + 5, "start", lines[i].name);
  }
  return svg + "</svg>\n";
}

}  // namespace ptm
