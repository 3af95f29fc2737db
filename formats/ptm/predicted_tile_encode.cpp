#include "formats/entropy/rans_encoder.h"
#include "formats/ptm/channel_terms.h"
#include "formats/ptm/fit_filters.h"
#include "formats/ptm/predicted_tile.h"

namespace ptm::lossless {
namespace {

/// Finds the channels that are flat, or that follow an earlier one. Most tiles settle this in
/// their first row.
template <class Lane>
std::vector<ChannelPlan> plan_channels(const Image& level, const Tile& tile) {
  const std::vector<uint8_t> order = coding_order(level.shape.channels);
  constexpr size_t kFlat = kMaxChannels;
  struct Likeness {
    uint8_t channel;
    size_t source;
  };
  std::vector<Likeness> holding;
  for (size_t i = 0; i < order.size(); ++i) {
    holding.push_back({order[i], kFlat});
    for (size_t earlier = 0; earlier < i; ++earlier) holding.push_back({order[i], order[earlier]});
  }

  PixelRows<Lane> pixels(tile.width);
  std::vector<PlaneSums<Lane>> planes(kFlat + 1);
  for (uint32_t y = 0; y < tile.height && !holding.empty(); ++y) {
    pixels.load(level, tile.x, tile.y + y);
    for (const uint8_t c : order) {
      kernels<Lane>().split(pixels.top[c], pixels.bottom[c], tile.width,
                            {planes[c][0].data(), planes[c][1].data(), planes[c][2].data()});
    }
    std::erase_if(holding, [&](const Likeness& likeness) {
      return !std::ranges::equal(planes[likeness.channel], planes[likeness.source],
                                 [&](const auto& a, const auto& b) {
                                   return std::equal(&a[0], &a[0] + tile.width, &b[0]);
                                 });
    });
  }

  std::vector<ChannelPlan> plans(order.size());
  for (const auto [channel, source] : holding) {
    if (plans[channel].kind != ChannelKind::coded) continue;
    plans[channel] = source == kFlat ? ChannelPlan{ChannelKind::flat}
                                     : ChannelPlan{ChannelKind::copy, static_cast<uint8_t>(source)};
  }
  return plans;
}

void add_choices(const Repeats& repeats, std::span<const uint16_t> lookalikes, const Tile& tile,
                 uint32_t y, uint32_t table_set, entropy::RansEncoder& entropy) {
  TileRow<int16_t> scales{};
  TileRow<int16_t> choices{};
  choice_scales(repeats, lookalikes, tile.width, y, scales.data());
  for (size_t x = 0; x < tile.width; ++x) {
    choices[x] = static_cast<int16_t>(repeats[(size_t{y} * tile.width) + x]);
  }
  entropy.add_row(table_set, scales.data(), choices.data());
}

template <class Lane>
void add_rows(const Image& level, const Image& parent, const Tile& tile, const Repeats& repeats,
              const TileModel& model, entropy::RansEncoder& entropy) {
  const Kernels<Lane>& simd = kernels<Lane>();
  Fields<Lane> fields(parent, tile, Fields<Lane>::Keep::recent_rows);
  PixelRows<Lane> pixels(tile.width);
  const std::vector<ChannelTerms> channels = channel_terms(model, fields);
  const auto lookalikes =
      model.has_repeats ? lookalike_distances(parent, tile) : std::vector<uint16_t>();
  PlaneSums<Lane> scale_sums{};
  PlaneSums<Lane> predictions{};
  TileRow<Lane> coded{};
  for (uint32_t row = 0; row < tile.height; ++row) {
    const auto y = static_cast<int>(row);
    fields.load_blocks(level, y, pixels);
    if (model.has_repeats) {
      add_choices(repeats, lookalikes, tile, row, model.repeat_set(), entropy);
      mark_coded_blocks({&repeats[size_t{row} * tile.width], tile.width}, coded.data());
    }
    for (const ChannelTerms& terms : channels) {
      fields.start_sums(terms.scale, y, scale_sums);
      fields.start_sums(terms.prediction, y, predictions);
      for (size_t plane = 0; plane < kPlanes; ++plane) {
        Lane* scales = fields.finish_sums(terms.scale, plane, y, scale_sums);
        Lane* values = fields.finish_sums(terms.prediction, plane, y, predictions);
        simd.fold(values, tile.width, fields.residuals(terms.channel, plane, y), values);
        if (model.has_repeats) {
          simd.keep_marked(coded.data(), kLeastScaleBesideRepeats, tile.width, scales);
          simd.keep_marked(coded.data(), 0, tile.width, values);
        }
        entropy.add_row(terms.table_set, scales, values);
      }
    }
  }
}

}  // namespace

Bytes encode_predicted_tile(const Image& level, const Image& parent, const Tile& tile,
                            const Repeats& repeats, uint32_t effort) {
  return with_lane(level.shape, [&]<class Lane>(Lane) {
    TileModel model = model_for(plan_channels<Lane>(level, tile), !repeats.empty());
    fit_filters<Lane>(level, parent, tile, repeats, effort, model);
    entropy::RansEncoder entropy(tile.width, tile.height * kPlanes * model.table_sets(),
                                 model.table_sets());
    add_rows<Lane>(level, parent, tile, repeats, model, entropy);

    BitWriter bits;
    write_model(bits, model);
    const Bytes words = entropy.finish(bits);
    ByteWriter out;
    out.sized(bits.take());
    out.append(words);
    return out.take();
  });
}

}  // namespace ptm::lossless
