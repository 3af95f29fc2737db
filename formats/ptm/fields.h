#pragma once

#include "formats/common/scratch.h"
#include "formats/ptm/pixel_rows.h"
#include "formats/ptm/tile_model.h"
#include "formats/ptm/tiles.h"

namespace ptm::lossless {

/// Room for one row of a tile, and the zeros that end it.
template <class Lane>
struct alignas(64) TileRow : std::array<Lane, kMaxTileSide + kVectorLanes> {};

template <class Lane>
using PlaneSums = std::array<TileRow<Lane>, kPlanes>;

/// A channel's three filters, ready to run on Fields of one width.
struct Terms {
  std::vector<Term> shared;
  std::vector<Term> own_row;
};

/// The fields of a tile, as rows that filters can run along. Around the tile they are zero, except
/// those of the parent level, which go on to the edge of the image and repeat it from there.
template <class Lane>
class Fields {
 public:
  /// Coding needs only the rows that filters reach; fitting goes over its rows many times.
  enum class Keep : uint8_t { recent_rows, all_rows };
  /// How far filters reach from a block.
  static constexpr int kReach = 2;

  Fields(const Image& parent, const Tile& tile, Keep keep);

  [[nodiscard]] Lane* row(Field field, size_t channel, int y) const {
    return row_start(y) + offset(field, channel);
  }
  [[nodiscard]] const Lane* row(const Tap& tap, int y) const {
    return row(tap.field, tap.channel, y + tap.dy) + tap.dx;
  }
  [[nodiscard]] PlaneRows<Lane> differences(size_t channel, int y) const;
  [[nodiscard]] ResidualRows<Lane> residuals(size_t channel, size_t plane, int y) const;

  /// Loads what row `y` needs of the parent level. Call for each row in turn.
  void advance_to(int y) { load_parent(y + kReach); }
  /// For the encoder: advances, and takes the row's differences from `level`.
  void load_blocks(const Image& level, int y, PixelRows<Lane>& pixels);

  /// Without weights.
  [[nodiscard]] Term term(const Tap& tap) const {
    return {static_cast<int32_t>(offset(tap.field, tap.channel)) + tap.dx,
            static_cast<uint32_t>(tap.dy + kReach)};
  }
  [[nodiscard]] Terms terms(const TapList& taps, const PlaneFilters& filters) const;
  /// The part of each plane's sums that does not depend on this row of the channel.
  void start_sums(const Terms& terms, int y, PlaneSums<Lane>& sums) const;
  /// The rest, once the planes before `plane` are known. Returns that plane's row.
  Lane* finish_sums(const Terms& terms, size_t plane, int y, PlaneSums<Lane>& sums) const;

  [[nodiscard]] const Tile& tile() const { return tile_; }

 private:
  [[nodiscard]] Lane* row_start(int y) const {
    return lanes_.data() + ((static_cast<size_t>(y + kReach + 1) & row_mask_) * row_size_);
  }
  [[nodiscard]] size_t offset(Field field, size_t channel) const {
    const size_t index = (channel * static_cast<size_t>(Field::count)) + static_cast<size_t>(field);
    return (index * stride_) + kVectorLanes;
  }
  [[nodiscard]] FilterRows<Lane> rows_around(int y) const {
    return {row_start(y - 2), row_start(y - 1), row_start(y), row_start(y + 1), row_start(y + 2)};
  }
  void load_parent(int y);

  const Kernels<Lane>& simd_ = kernels<Lane>();
  const Image& parent_;
  Tile tile_;
  size_t stride_;
  size_t row_size_;
  size_t row_mask_;
  Scratch<Lane> lanes_;
};

}  // namespace ptm::lossless
