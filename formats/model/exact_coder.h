#pragma once
// Codes a part's vertices as its source has them, against those that the vertex splits gave.

#include <unordered_map>

#include "formats/model/finish.h"
#include "formats/pmesh/models.h"

namespace ptm::model {

template <class Coder>
class ExactCoder {
 public:
  explicit ExactCoder(Coder& coder) : coder_(coder) {}

  /// `rough` has its triangles in the source's order. A decoder has no `source`.
  PartData code(const Part& part, const PartData& rough, const PartSource* source) {
    const uint64_t corners = uint64_t{3} * rough.triangles.size();
    const auto count = static_cast<uint32_t>(counts_.code(
        coder_, source != nullptr ? source->topology.vertices.size() : 0, corners + 1));
    PartData exact{.triangles = rough.triangles};
    for (const gltf::Accessor& attribute : rough.attributes)
      exact.attributes.push_back({attribute.type, std::vector<uint32_t>(checked_size(
                                                      uint64_t{count} * attribute.type.width()))});
    std::vector<bool> is_known(count);
    std::vector<std::vector<uint32_t>> options(rough.points.size());
    std::unordered_map<uint32_t, Pair> last_at_point;
    uint32_t next = 0;
    for (size_t corner = 0; corner < corners; ++corner) {
      uint32_t& vertex = exact.triangles[corner / 3][corner % 3];
      const uint32_t wanted =
          source != nullptr ? source->topology.triangles[corner / 3][corner % 3] : 0;
      const Pair pair{vertex, code_number(options[vertex], wanted, next, count)};
      vertex = pair.exact;
      if (is_known[vertex]) continue;
      is_known[vertex] = true;
      next = vertex + 1;
      const auto [last, is_first] = last_at_point.try_emplace(rough.points[pair.rough], pair);
      for (size_t i = 0; i < part.attributes.size(); ++i) {
        code_element(static_cast<size_t>(part.attributes[i].carriage), rough.attributes[i],
                     exact.attributes[i], pair, is_first ? nullptr : &last->second,
                     source != nullptr
                         ? source->attributes[i]->element(source->topology.vertices[vertex])
                         : Words());
      }
      last->second = pair;
    }
    expect(std::find(is_known.begin(), is_known.end(), false) == is_known.end(),
           "a vertex is in no triangle");
    return exact;
  }

 private:
  static constexpr size_t kCarriages = static_cast<size_t>(Carriage::uv_steps) + 1;
  static constexpr size_t kMostOptions = 4;
  using Words = std::span<const uint32_t>;

  /// One vertex, by both its numbers.
  struct Pair {
    uint32_t rough;
    uint32_t exact;
  };

  /// `options` are the numbers that the rough vertex has had, the latest first.
  uint32_t code_number(std::vector<uint32_t>& options, uint32_t wanted, uint32_t next,
                       uint32_t count) {
    for (size_t i = 0; i < options.size(); ++i) {
      if (code_flag(coder_, chosen_[i], wanted == options[i])) return options[i];
    }
    options.insert(options.begin(), numbers_.code_near(coder_, next, wanted, count));
    options.resize(std::min(options.size(), kMostOptions));
    return options[0];
  }

  /// `twin` is the last vertex at the same point. Across a seam, it has most of the same values.
  void code_element(size_t carriage, const gltf::Accessor& rough, gltf::Accessor& exact,
                    const Pair& vertex, const Pair* twin, Words wanted) {
    const Words guess = rough.element(vertex.rough);
    uint32_t* out = &exact.words[vertex.exact * guess.size()];
    if (twin != nullptr && std::ranges::equal(guess, rough.element(twin->rough))) {
      const Words same = exact.element(twin->exact);
      if (code_flag(coder_, as_twin_[carriage], std::ranges::equal(wanted, same))) {
        std::ranges::copy(same, out);
        return;
      }
    }
    const bool is_right =
        code_flag(coder_, as_guessed_[carriage], std::ranges::equal(wanted, guess));
    pmesh::Surprise surprise = pmesh::kUsual;
    for (size_t c = 0; c < guess.size(); ++c) {
      const uint32_t word = is_right ? guess[c]
                                     : code_word(carriage, rough.type, surprise, guess[c],
                                                 wanted.empty() ? 0 : wanted[c]);
      out[c] = rough.type.load(&word);
    }
  }

  /// A step of the grid holds twice as many floats where they are half as large.
  uint32_t code_word(size_t carriage, const gltf::ElementType& type, pmesh::Surprise& surprise,
                     uint32_t guess, uint32_t wanted) {
    constexpr int32_t kLargestExponent = 127 + 16;
    constexpr int32_t kMostOctaves = 40;
    const auto exponent = static_cast<int32_t>((guess >> 23) & 0xFF);
    if (!type.is_float() || exponent == 0)
      return pmesh::code_word(coder_, errors_[carriage][0], 0, surprise, guess, wanted);
    const int32_t trend = 8 * std::clamp(kLargestExponent - exponent, 0, kMostOctaves);
    return pmesh::code_word(coder_, errors_[carriage][1], trend, surprise, guess, wanted);
  }

  Coder& coder_;
  NumberModel counts_;
  NumberModel numbers_;
  std::array<Estimate, kMostOptions> chosen_{};
  std::array<Estimate, kCarriages> as_twin_{};
  std::array<Estimate, kCarriages> as_guessed_{};
  std::array<std::array<pmesh::ErrorCoder, 2>, kCarriages> errors_{};
};

}  // namespace ptm::model
