#include <optional>

#include "formats/entropy/rans_decoder.h"
#include "formats/ptm/channel_terms.h"
#include "formats/ptm/predicted_tile.h"

namespace ptm::lossless {
namespace {

/// What a tile with repeats must remember: the choices, and all differences so far.
template <class Lane>
class RepeatHistory {
 public:
  RepeatHistory(const Image& parent, const Tile& tile, size_t planes)
      : width_(tile.width),
        lookalikes_(lookalike_distances(parent, tile)),
        repeats_(tile.block_count()),
        differences_(planes * tile.block_count()) {}

  void decode_choices(entropy::RansDecoder& entropy, uint32_t table_set, size_t y) {
    TileRow<int16_t> scales{};
    TileRow<int16_t> choices{};
    choice_scales(repeats_, lookalikes_, width_, y, scales.data());
    entropy.decode_row(table_set, scales.data(), choices.data());
    first_ = y * width_;
    copies_.clear();
    for (size_t x = 0, block = first_; x < width_; ++x, ++block) {
      expect(choices[x] >= 0 && choices[x] <= static_cast<int>(Repeat::blank),
             "a choice is unknown");
      repeats_[block] = static_cast<Repeat>(choices[x]);
      if (repeats_[block] == Repeat::none) continue;
      if (repeats_[block] == Repeat::lookalike) distance_ = lookalikes_[block];
      const bool is_blank = repeats_[block] == Repeat::blank;
      expect(is_blank || (distance_ > 0 && distance_ <= block),
             "a block repeats one that is not there");
      const size_t distance = is_blank ? 0 : distance_;
      if (copies_.empty() || copies_.back().end != block || copies_.back().distance != distance)
        copies_.push_back({block, block, distance});
      ++copies_.back().end;
    }
    mark_coded_blocks({&repeats_[first_], width_}, coded_.data());
  }

  [[nodiscard]] const Lane* coded() const { return coded_.data(); }

  /// Puts the right differences where the current row repeats.
  void apply(size_t plane, Lane* row) {
    Lane* all = differences_.data() + (plane * repeats_.size());
    std::copy_n(row, width_, all + first_);
    for (const auto [begin, end, distance] : copies_) {
      if (distance <= 1) {
        std::fill(all + begin, all + end, distance == 0 ? Lane{0} : all[begin - 1]);
      } else {
        for (size_t i = begin; i < end; ++i) all[i] = all[i - distance];
      }
    }
    std::copy_n(all + first_, width_, row);
  }

 private:
  struct Copy {
    size_t begin;
    size_t end;
    size_t distance;  ///< 0 for blanks.
  };

  TileRow<Lane> coded_{};
  size_t width_;
  size_t first_ = 0;
  size_t distance_ = 1;
  std::vector<uint16_t> lookalikes_;
  Repeats repeats_;
  Scratch<Lane> differences_;
  std::vector<Copy> copies_;
};

template <class Lane>
class TileDecoder {
 public:
  TileDecoder(ByteReader bytes, const Image& parent, const Tile& tile)
      : tile_(tile),
        bits_(bytes.sized()),
        model_(read_model(bits_, parent.shape.channels)),
        entropy_(bits_, bytes.take_rest(), tile.width, model_.table_sets()),
        fields_(parent, tile, Fields<Lane>::Keep::recent_rows),
        pixels_(tile.width),
        channels_(channel_terms(model_, fields_)) {
    if (model_.has_repeats) history_.emplace(parent, tile, channels_.size() * kPlanes);
  }

  void decode(Image& level) {
    for (uint32_t row = 0; row < tile_.height; ++row) {
      const auto y = static_cast<int>(row);
      fields_.advance_to(y);
      if (history_) history_->decode_choices(entropy_, model_.repeat_set(), row);
      for (const ChannelTerms& terms : channels_) decode_channel(terms, y);
      for (size_t channel = 0; channel < model_.plans.size(); ++channel) join(channel, y);
      pixels_.store(level, tile_.x, tile_.y + row);
    }
    entropy_.finish();
  }

 private:
  void decode_channel(const ChannelTerms& terms, int y) {
    fields_.start_sums(terms.scale, y, scales_);
    fields_.start_sums(terms.prediction, y, predictions_);
    for (size_t plane = 0; plane < kPlanes; ++plane) {
      Lane* scales = fields_.finish_sums(terms.scale, plane, y, scales_);
      if (history_)
        simd_.keep_marked(history_->coded(), kLeastScaleBesideRepeats, tile_.width, scales);
      entropy_.decode_row(terms.table_set, scales, values_.data());
      const Lane* predictions = fields_.finish_sums(terms.prediction, plane, y, predictions_);
      const ResidualRows<Lane> rows = fields_.residuals(terms.channel, plane, y);
      simd_.unfold(predictions, values_.data(), tile_.width, rows);
      if (history_) {
        history_->apply((terms.table_set * kPlanes) + plane, rows.difference);
        simd_.fold(predictions, tile_.width, rows, values_.data());
      }
    }
  }

  void join(size_t channel, int y) {
    // A flat channel's differences are never written, so they are still zero.
    const ChannelPlan& plan = model_.plans[channel];
    const size_t source = plan.kind == ChannelKind::copy ? plan.source : channel;
    simd_.join(fields_.row(Field::parent, channel, y), fields_.differences(source, y), tile_.width,
               pixels_.top[channel], pixels_.bottom[channel]);
  }

  PlaneSums<Lane> predictions_{};
  PlaneSums<Lane> scales_{};
  TileRow<Lane> values_{};
  const Kernels<Lane>& simd_ = kernels<Lane>();
  Tile tile_;
  BitReader bits_;
  TileModel model_;
  entropy::RansDecoder entropy_;
  Fields<Lane> fields_;
  PixelRows<Lane> pixels_;
  std::vector<ChannelTerms> channels_;
  std::optional<RepeatHistory<Lane>> history_;
};

}  // namespace

void decode_predicted_tile(ByteSpan bytes, const Image& parent, const Tile& tile, Image& level) {
  with_lane(level.shape, [&]<class Lane>(Lane) {
    TileDecoder<Lane>(ByteReader(bytes), parent, tile).decode(level);
  });
}

}  // namespace ptm::lossless
