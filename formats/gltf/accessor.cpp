#include "formats/gltf/accessor.h"

#include <cmath>
#include <limits>

namespace ptm::gltf {
namespace {

/// Calls `work` with a value of the component's type.
template <class Work>
auto with_component(Component component, const Work& work) {
  switch (component) {
    case Component::int8:
      return work(int8_t{});
    case Component::uint8:
      return work(uint8_t{});
    case Component::int16:
      return work(int16_t{});
    case Component::uint16:
      return work(uint16_t{});
    default:
      return work(uint32_t{});
  }
}

}  // namespace

uint32_t ElementType::component_size() const {
  return with_component(component, [](auto value) { return uint32_t{sizeof value}; });
}

uint32_t ElementType::offset_of(uint32_t component_number) const {
  return (component_number / rows * round_up(rows * component_size(), 4U)) +
         (component_number % rows * component_size());
}

uint32_t ElementType::size() const {
  return columns > 1 ? offset_of(width()) : rows * component_size();
}

std::string ElementType::name() const {
  return rows == 1 ? "SCALAR" : (columns > 1 ? "MAT" : "VEC") + std::to_string(rows);
}

double ElementType::number_of(uint32_t word) const {
  if (is_float()) return std::bit_cast<float>(word);
  return with_component(component, [&]<class T>(T) {
    const auto number = static_cast<double>(static_cast<T>(word));
    return normalized ? std::max(number * (1.0 / std::numeric_limits<T>::max()), -1.0) : number;
  });
}

uint32_t ElementType::word_of(double number) const {
  constexpr double kLargestFloat = std::numeric_limits<float>::max();
  if (is_float())
    return std::bit_cast<uint32_t>(
        static_cast<float>(std::clamp(number, -kLargestFloat, kLargestFloat)));
  return with_component(component, [&]<class T>(T) {
    using Range = std::numeric_limits<T>;
    const double whole = std::round(normalized ? number * Range::max() : number);
    return static_cast<uint32_t>(static_cast<int64_t>(
        std::isnan(whole) ? 0 : std::clamp<double>(whole, Range::min(), Range::max())));
  });
}

uint32_t ElementType::load(const void* bytes) const {
  return with_component(component, [&](auto value) {
    std::memcpy(&value, bytes, sizeof value);
    return static_cast<uint32_t>(int64_t{value});
  });
}

Bytes Accessor::packed(uint32_t stride) const {
  if (type.component_size() == sizeof(uint32_t) && stride == type.size())
    return to_bytes(bytes_of(words));
  Bytes bytes(checked_size(uint64_t{count()} * stride));
  for (uint32_t c = 0; c < type.width(); ++c) {
    const uint32_t offset = type.offset_of(c);
    for (size_t i = 0; i < count(); ++i)
      std::memcpy(&bytes[(i * stride) + offset], &element(i)[c], type.component_size());
  }
  return bytes;
}

}  // namespace ptm::gltf
