#pragma once

#include <algorithm>
#include <memory>
#include <optional>

#include "formats/common/bytes.h"

namespace ptm::gltf {

enum class Component : uint16_t { int8 = 5120, uint8, int16, uint16, uint32 = 5125, float32 };

/// What an accessor's elements are. Each component is held as a 32-bit word: a float's bits, or an
/// integer with its sign extended.
struct ElementType {
  Component component = Component::float32;
  uint8_t rows = 1;
  uint8_t columns = 1;
  bool normalized = false;

  [[nodiscard]] uint32_t width() const { return uint32_t{rows} * columns; }
  [[nodiscard]] bool is_float() const { return component == Component::float32; }
  [[nodiscard]] uint32_t component_size() const;
  /// In a buffer, where each column of a matrix starts at a multiple of 4.
  [[nodiscard]] uint32_t offset_of(uint32_t component_number) const;
  [[nodiscard]] uint32_t size() const;
  /// Such as "VEC3".
  [[nodiscard]] std::string name() const;

  [[nodiscard]] double number_of(uint32_t word) const;
  /// The nearest that the type has.
  [[nodiscard]] uint32_t word_of(double number) const;
  /// From a buffer, or from a word of which only the low bytes count.
  [[nodiscard]] uint32_t load(const void* bytes) const;

  bool operator==(const ElementType&) const = default;
};

inline constexpr ElementType kIndexType{Component::uint32};

struct Accessor {
  ElementType type;
  std::vector<uint32_t> words;
  double step = 0;  ///< If it is not 0, the numbers were rounded to its multiples.

  [[nodiscard]] size_t count() const { return words.size() / type.width(); }
  [[nodiscard]] double number(size_t i) const { return type.number_of(words[i]); }
  [[nodiscard]] std::span<const uint32_t> element(size_t i) const {
    return std::span(words).subspan(i * type.width(), type.width());
  }

  /// Components that the accessor lacks keep those of `vector`.
  template <class Vector>
  [[nodiscard]] Vector get(size_t i, Vector vector) const {
    for (uint32_t c = 0; c < std::min<uint32_t>(type.width(), Vector::length()); ++c)
      vector[static_cast<int>(c)] =
          static_cast<typename Vector::value_type>(number((i * type.width()) + c));
    return vector;
  }
  /// Appends an element. The vector may have more components than that.
  template <class Vector>
  void push(const Vector& vector) {
    for (uint32_t c = 0; c < type.width(); ++c)
      words.push_back(type.word_of(vector[static_cast<int>(c)]));
  }

  /// As in a buffer, with that many bytes from one element to the next.
  [[nodiscard]] Bytes packed(uint32_t stride) const;
};

/// By their index in a document. One that has not come yet is null.
using Accessors = std::vector<std::shared_ptr<const Accessor>>;

}  // namespace ptm::gltf
