#include "formats/ptm/fit_filters.h"

#include <limits>

#include "formats/ptm/fields.h"
#include "formats/ptm/least_squares.h"

namespace ptm::lossless {
namespace {

constexpr uint32_t kBandRows = 4;
/// Rows above a band that give its filters something to look at.
constexpr uint32_t kLeadRows = 2;
constexpr std::array<uint32_t, 3> kBandsByEffort = {8, 16, kMaxTileSide};

/// Some rows of the tile, and how far off each block's prediction is expected to be. Bits follow
/// the logarithm of an error, so a block counts inversely to that in a fit.
template <class Lane>
struct Band {
  Fields<Lane> fields;
  int first_row;
  Scratch<Lane> guide;

  [[nodiscard]] int rows() const { return static_cast<int>(fields.tile().height); }
  [[nodiscard]] Lane* guide_row(int y) const {
    return &guide[static_cast<size_t>(y) * kMaxTileSide];
  }
};

template <class Lane>
class Sample {
 public:
  Sample(const Image& level, const Image& parent, const Tile& tile, const Repeats& repeats,
         uint32_t band_count)
      : tile_(tile), repeats_(repeats) {
    const uint32_t rows = kLeadRows + kBandRows;
    if (band_count * rows >= tile.height) {
      add_band(level, parent, tile, 0);
      return;
    }
    // Staggered, so as not to fall in with the period of a JPEG's blocks or of a pattern.
    const uint32_t room = (tile.height / band_count) - rows + 1;
    for (uint32_t band = 0; band < band_count; ++band) {
      const uint32_t top = (band * tile.height / band_count) + (((room / 2) + (band * 3)) % room);
      add_band(level, parent, {tile.x, tile.y + top, tile.width, rows}, kLeadRows);
    }
  }

  /// The guide becomes the mean of the chosen taps, times `gain`.
  template <class Choose>
  void guide_by(const TapList& taps, double gain, const Choose& choose) {
    Terms terms;
    for (const Tap& tap : taps.all) {
      if (choose(tap)) terms.shared.push_back(bands_[0].fields.term(tap));
    }
    const double weight = gain * (1 << kWeightBits) / static_cast<double>(terms.shared.size());
    for (Term& term : terms.shared) term.weights[0] = spread_weight<Lane>(static_cast<int>(weight));
    for (const Band<Lane>& band : bands_) {
      for (int y = band.first_row; y < band.rows(); ++y) {
        band.fields.start_sums(terms, y, sums_);
        std::copy_n(sums_[0].data(), kMaxTileSide, band.guide_row(y));
        ignore_repeats(band.fields.tile().y - tile_.y + static_cast<size_t>(y), band.guide_row(y));
      }
    }
  }

  [[nodiscard]] PlaneFilters fit(const TapList& taps, Sign sign) const {
    Moments moments(taps.all.size());
    std::vector<const Lane*> rows(taps.all.size());
    for (const Band<Lane>& band : bands_) {
      for (int y = band.first_row; y < band.rows(); ++y) {
        for (size_t i = 0; i < rows.size(); ++i) rows[i] = band.fields.row(taps.all[i], y);
        moments.add<Lane>(rows, band.guide_row(y), tile_.width);
      }
    }
    return solve_filters(std::move(moments), taps, tile_.block_count(), sign);
  }

  /// Fills in the magnitudes of the channel's errors.
  void predict(const CodedChannel& coded) {
    const Terms terms = bands_[0].fields.terms(coded.prediction_taps, coded.predictions);
    for (const Band<Lane>& band : bands_) {
      for (int y = std::max(0, band.first_row - 1); y < band.rows(); ++y) {
        band.fields.start_sums(terms, y, sums_);
        for (size_t plane = 0; plane < kPlanes; ++plane) {
          Lane* sums = band.fields.finish_sums(terms, plane, y, sums_);
          kernels<Lane>().fold(sums, tile_.width, band.fields.residuals(coded.channel, plane, y),
                               sums);
        }
      }
    }
  }

 private:
  void add_band(const Image& level, const Image& parent, const Tile& area, int lead_rows) {
    bands_.push_back({Fields<Lane>(parent, area, Fields<Lane>::Keep::all_rows), lead_rows,
                      Scratch<Lane>(size_t{area.height} * kMaxTileSide)});
    Band<Lane>& band = bands_.back();
    PixelRows<Lane> pixels(area.width);
    for (int y = 0; y < band.rows(); ++y) band.fields.load_blocks(level, y, pixels);
  }

  void ignore_repeats(size_t y, Lane* guide) const {
    if (repeats_.empty()) return;
    constexpr Lane kHuge = std::numeric_limits<Lane>::max() / 2;
    for (size_t x = 0; x < tile_.width; ++x) {
      guide[x] = repeats_[(y * tile_.width) + x] == Repeat::none ? guide[x] : kHuge;
    }
  }

  PlaneSums<Lane> sums_{};
  Tile tile_;
  const Repeats& repeats_;
  std::vector<Band<Lane>> bands_;
};

}  // namespace

template <class Lane>
void fit_filters(const Image& level, const Image& parent, const Tile& tile, const Repeats& repeats,
                 uint32_t effort, TileModel& model) {
  if (model.coded.empty()) return;
  Sample<Lane> sample(level, parent, tile, repeats, kBandsByEffort.at(effort - 1));
  const auto guide_by_errors = [&](const CodedChannel& coded, double gain) {
    sample.guide_by(coded.scale_taps, gain, [&](const Tap& tap) {
      return tap.channel == coded.channel && tap.field >= Field::magnitude;
    });
  };
  // Before any fit, the parent's gradients are all there is to go by.
  sample.guide_by(model.coded[0].scale_taps, 0.6,
                  [](const Tap& tap) { return tap.field < Field::difference; });
  for (CodedChannel& coded : model.coded) {
    // The first channel explains most of the second, whose errors are so much smaller.
    if (&coded == model.coded.data() + 1) guide_by_errors(model.coded[0], 0.35);
    for (uint32_t round = 0; round < effort; ++round) {
      coded.predictions = sample.fit(coded.prediction_taps, Sign::any);
      sample.predict(coded);
      guide_by_errors(coded, 1);
    }
    coded.scales = sample.fit(coded.scale_taps, Sign::positive);
  }
}

template void fit_filters<int16_t>(const Image&, const Image&, const Tile&, const Repeats&,
                                   uint32_t, TileModel&);
template void fit_filters<int32_t>(const Image&, const Image&, const Tile&, const Repeats&,
                                   uint32_t, TileModel&);

}  // namespace ptm::lossless
