#include "formats/spiht/transform.h"

#include <cmath>
#include <glm/mat3x3.hpp>
#include <glm/matrix.hpp>

#include "formats/common/pages.h"
#include "formats/spiht/wavelet.h"

namespace ptm::spiht {
namespace {

glm::dvec3 colour_at(const Image& image, size_t pixel) {
  const size_t first = pixel * image.shape.channels;
  return {image.sample(first), image.sample(first + 1), image.sample(first + 2)};
}

/// The main axis of a symmetric matrix, by power iteration from `axis`.
glm::dvec3 main_axis(const glm::dmat3& matrix, glm::dvec3 axis, const glm::dvec3& square_to) {
  for (int i = 0; i < 50; ++i) {
    axis = matrix * axis;
    axis = glm::normalize(axis - (square_to * glm::dot(axis, square_to)));
  }
  return axis;
}

glm::dmat3 principal_axes(const Image& image, const glm::dvec3& scales) {
  constexpr size_t kSamples = 20'000;
  constexpr size_t kReach = 3;
  const size_t pixels = checked_size(image.shape.pixel_count());
  // A little of every direction, so that a grey or flat image still has three axes.
  glm::dmat3 moments(image.shape.max_value());
  for (size_t i = 0; i < pixels; i += (pixels / kSamples) | 1) {
    const glm::dvec3 change =
        (colour_at(image, i) -
         colour_at(image, (i + (kReach * (image.shape.width + 1))) % pixels)) *
        scales;
    moments += glm::outerProduct(change, change);
  }
  const glm::dvec3 first = main_axis(moments, {0.5, 0.7, 0.4}, glm::dvec3(0));
  const glm::dvec3 second = main_axis(moments, glm::cross(first, {0.41, -0.83, 0.37}), first);
  return {glm::normalize(first / scales), glm::normalize(second / scales),
          glm::normalize(glm::cross(first, second) / scales)};
}

/// Splits one component at one depth into its bands, as its rows come.
class Analysis {
 public:
  using Take = std::function<void(Orientation, uint32_t y, const int32_t* row)>;

  /// The coarsest depth has no `low`.
  Analysis(Size size, std::unique_ptr<Analysis> low, Take take)
      : low_(std::move(low)), take_(std::move(take)), window_(size), halves_(size.width) {}

  /// To be filled before each push().
  int32_t* next_row() { return window_.row(count_); }

  void push() {
    const uint32_t height = window_.size().height;
    do {
      window_.lift(count_, Direction::forward);
      if (count_ >= Window::kDelay) split(count_ - Window::kDelay);
      ++count_;
    } while (count_ >= height && count_ < height + Window::kDelay);
  }

 private:
  void split(size_t y) {
    const auto band_row = static_cast<uint32_t>(y / 2);
    if (!low_) {
      take_(Orientation::low, 0, window_.row(0));
      return;
    }
    kernels().deinterleave(window_.row(y), halves_.low_count, halves_.low(), halves_.high());
    halves_.lift(Direction::forward);
    if (halves_.high_count > 0)
      take_(y % 2 == 0 ? Orientation::across : Orientation::diagonal, band_row, halves_.high());
    if (y % 2 == 1) {
      take_(Orientation::down, band_row, halves_.low());
      return;
    }
    kernels().scale(halves_.low(), window_.gain(Direction::forward), halves_.low_count,
                    low_->next_row());
    low_->push();
  }

  std::unique_ptr<Analysis> low_;
  Take take_;
  Window window_;
  Halves halves_;
  size_t count_ = 0;
};

void push_component(const Image& image, const Colours& colours, size_t index, Analysis& analysis) {
  const ImageShape& shape = image.shape;
  const int shift = kSampleBits - static_cast<int>(shape.bits);
  const bool is_mixed = shape.channels >= 3 && index < 3;
  const auto& w = colours.weights;
  // The inverse of the weights as they are stored, not of those that they were rounded from.
  glm::dvec3 recipe(0);
  if (is_mixed) {
    const glm::dmat3 by_channel(w[0][0], w[0][1], w[0][2], w[1][0], w[1][1], w[1][2], w[2][0],
                                w[2][1], w[2][2]);
    recipe = glm::inverse(by_channel)[static_cast<int>(index)] *
             std::ldexp(1.0, shift + Colours::kWeightBits);
  }
  const glm::dvec3 mean(colours.means[0], colours.means[1], colours.means[2]);
  for (size_t y = 0, pixel = 0; y < shape.height; ++y) {
    int32_t* row = analysis.next_row();
    for (size_t x = 0; x < shape.width; ++x, ++pixel) {
      row[x] = is_mixed ? static_cast<int32_t>(glm::dot(recipe, colour_at(image, pixel) - mean))
                        : (static_cast<int32_t>(image.sample((pixel * shape.channels) + index)) -
                           colours.means[index])
                              << shift;
    }
    analysis.push();
  }
}

}  // namespace

Colours choose_colours(const Image& image, const ChannelWeights& weights) {
  const ImageShape& shape = image.shape;
  Colours colours;
  for (size_t c = 0; c < shape.channels; ++c) {
    uint64_t sum = 0;
    for (size_t i = c; i < shape.sample_count(); i += shape.channels) sum += image.sample(i);
    colours.means[c] =
        static_cast<uint16_t>((sum + (shape.pixel_count() / 2)) / shape.pixel_count());
  }
  if (shape.channels < 3) return colours;
  // Axes that were nearly parallel would make the components large.
  constexpr double kLeastScale = 0.5;
  const glm::dvec3 own(weights[0], weights[1], weights[2]);
  const double most = std::max({own.x, own.y, own.z, std::numeric_limits<double>::min()});
  const glm::dmat3 axes = principal_axes(image, glm::max(glm::sqrt(own / most), kLeastScale));
  for (size_t i = 0; i < 9; ++i) {
    const double weight = std::round(
        std::ldexp(axes[static_cast<int>(i % 3)][static_cast<int>(i / 3)], Colours::kWeightBits));
    colours.weights[i / 3][i % 3] = static_cast<int8_t>(std::min<double>(weight, INT8_MAX));
  }
  return colours;
}

Transform::Transform(const Image& image, const Colours& colours, const Bands& bands) {
  const auto first_fine =
      std::ranges::find_if(bands.all, [](const Band& band) { return band.depth < 2; });
  coarse_.resize(first_fine->grid.origin);
  reserve_mapped(fine_, bands.map_size - coarse_.size());
  fine_.resize(bands.map_size - coarse_.size());
  for (size_t c = 0; c < image.shape.channels; ++c) {
    std::unique_ptr<Analysis> finest;
    for (uint32_t depth = depth_of(image.shape) + 1; depth-- > 0;) {
      const auto take = [&, depth](Orientation orientation, uint32_t y, const int32_t* row) {
        store(bands.all[bands.find(c, depth, orientation)], y, row);
      };
      finest = std::make_unique<Analysis>(size_at(image.shape, depth), std::move(finest), take);
    }
    push_component(image, colours, c, *finest);
  }
}

void Transform::store(const Band& band, uint32_t y, const int32_t* row) {
  const double per_step = std::ldexp(1.0, kStepBits) / static_cast<double>(band.step);
  const auto fill = [&]<class Value>(Value* to) {
    constexpr double kMost =
        std::min<double>(std::numeric_limits<Value>::max(), (1 << Coding::kMaxPlanes) - 1);
    for (uint32_t x = 0; x < band.size.width; ++x)
      to[x] = static_cast<Value>(std::clamp(row[x] * per_step, -kMost, kMost));
  };
  if (const uint32_t index = band.grid.at(0, y); index < coarse_.size()) {
    fill(&coarse_[index]);
  } else {
    fill(&fine_[index - coarse_.size()]);
  }
}

}  // namespace ptm::spiht
