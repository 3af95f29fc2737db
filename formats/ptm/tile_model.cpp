#include "formats/ptm/tile_model.h"

#include <numeric>

namespace ptm::lossless {
namespace {

constexpr unsigned kKindBits = 2;
constexpr unsigned kChannelBits = 2;
constexpr unsigned kStepBits = 3;
constexpr unsigned kOrderBits = 3;

unsigned best_order(const Filter& filter) {
  std::array<unsigned, 1U << kOrderBits> lengths{};
  for (unsigned order = 0; order < lengths.size(); ++order) {
    for (const int16_t weight : filter.weights) {
      lengths[order] +=
          golomb_length(static_cast<uint32_t>(zigzag(weight >> filter.step_bits)), order);
    }
  }
  return static_cast<unsigned>(std::ranges::min_element(lengths) - lengths.begin());
}

void write_filter(BitWriter& bits, const Filter& filter) {
  const unsigned order = best_order(filter);
  bits.put(filter.step_bits, kStepBits);
  bits.put(order, kOrderBits);
  for (const int16_t weight : filter.weights) bits.signed_golomb(weight >> filter.step_bits, order);
}

Filter read_filter(BitReader& bits, size_t taps) {
  Filter filter{static_cast<uint8_t>(bits.get(kStepBits)), std::vector<int16_t>(taps)};
  const unsigned order = bits.get(kOrderBits);
  for (int16_t& stored : filter.weights) {
    const int64_t weight = int64_t{bits.signed_golomb(order)} << filter.step_bits;
    expect(std::abs(weight) <= kMaxWeight, "a weight is out of range");
    stored = static_cast<int16_t>(weight);
  }
  return filter;
}

}  // namespace

std::vector<uint8_t> coding_order(size_t channels) {
  std::vector<uint8_t> order(channels);
  std::iota(order.begin(), order.end(), uint8_t{0});
  if (channels >= 3) std::swap(order[0], order[1]);
  return order;
}

TileModel model_for(std::vector<ChannelPlan> plans, bool has_repeats) {
  TileModel model{has_repeats, std::move(plans)};
  std::vector<uint8_t> earlier;
  for (const uint8_t channel : coding_order(model.plans.size())) {
    if (model.plans[channel].kind != ChannelKind::coded) continue;
    model.coded.push_back(
        {channel, prediction_taps(channel, earlier), scale_taps(channel, earlier)});
    earlier.push_back(channel);
  }
  return model;
}

void write_model(BitWriter& bits, const TileModel& model) {
  bits.put(model.has_repeats ? 1 : 0, 1);
  for (const ChannelPlan& plan : model.plans) {
    bits.put(static_cast<uint32_t>(plan.kind), kKindBits);
    if (plan.kind == ChannelKind::copy) bits.put(plan.source, kChannelBits);
  }
  for (const CodedChannel& coded : model.coded) {
    for (size_t plane = 0; plane < kPlanes; ++plane) {
      write_filter(bits, coded.predictions[plane]);
      write_filter(bits, coded.scales[plane]);
    }
  }
}

TileModel read_model(BitReader& bits, size_t channels) {
  const bool has_repeats = bits.get(1) == 1;
  std::vector<ChannelPlan> plans(channels);
  for (ChannelPlan& plan : plans) {
    plan.kind = static_cast<ChannelKind>(bits.get(kKindBits));
    expect(plan.kind <= ChannelKind::copy, "a channel's kind is unknown");
    if (plan.kind == ChannelKind::copy) plan.source = static_cast<uint8_t>(bits.get(kChannelBits));
  }
  for (const auto [kind, source] : plans) {
    expect(kind != ChannelKind::copy ||
               (source < channels && plans[source].kind == ChannelKind::coded),
           "a channel copies one that is not coded");
  }
  TileModel model = model_for(std::move(plans), has_repeats);
  for (CodedChannel& coded : model.coded) {
    for (size_t plane = 0; plane < kPlanes; ++plane) {
      coded.predictions[plane] = read_filter(bits, coded.prediction_taps.count(plane));
      coded.scales[plane] = read_filter(bits, coded.scale_taps.count(plane));
    }
  }
  return model;
}

}  // namespace ptm::lossless
