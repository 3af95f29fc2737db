#include "formats/spiht/emphasis.h"

#include <cmath>
#include <functional>

namespace ptm::spiht {
namespace {

/// That of a cell with the mean weight.
constexpr int kUsualCellLead = 4;

/// Each bit plane quarters the squared error.
uint8_t lead_for(double weight, int lead_of_one) {
  const double planes = std::log2(std::max(weight, std::numeric_limits<double>::min())) / 2;
  return static_cast<uint8_t>(
      std::clamp<double>(std::round(planes) + lead_of_one, 0, Leads::kMost));
}

/// Takes away what all have in common.
void set_leads(std::span<uint8_t> leads, const std::function<double(size_t)>& weight_of) {
  double most = std::numeric_limits<double>::min();
  for (size_t i = 0; i < leads.size(); ++i) most = std::max(most, weight_of(i));
  for (size_t i = 0; i < leads.size(); ++i) leads[i] = lead_for(weight_of(i) / most, Leads::kMost);
  const uint8_t least = std::ranges::min(leads);
  for (uint8_t& lead : leads) lead = static_cast<uint8_t>(lead - least);
}

}  // namespace

double Emphasis::of_component(const Colours& colours, const ImageShape& shape,
                              size_t component) const {
  if (shape.channels < 3 || component == 3) return channels[component];
  double weight = 0;
  for (size_t c = 0; c < 3; ++c)
    weight +=
        channels[c] * std::pow(std::ldexp(colours.weights[c][component], -Colours::kWeightBits), 2);
  return weight;
}

Leads Emphasis::leads(const Colours& colours, const ImageShape& shape) const {
  Leads leads;
  set_leads(std::span(leads.components).first(shape.channels),
            [&](size_t i) { return of_component(colours, shape, i); });
  set_leads(std::span(leads.depths).first(depth_of(shape) + 1),
            [&](size_t i) { return of_depth(i); });
  if (cells.empty()) return leads;
  leads.depths_in_cells = depths_in_cells(shape);
  leads.across_cells = kUsualCellLead;
  return leads;
}

std::vector<uint8_t> Emphasis::cell_leads() const {
  std::vector<uint8_t> leads;
  leads.reserve(cells.size());
  for (const double weight : cells) leads.push_back(lead_for(weight, kUsualCellLead));
  return leads;
}

}  // namespace ptm::spiht
