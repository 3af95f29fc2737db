#include <cstring>

#include "formats/ptm/copies.h"

namespace ptm::lossless {

Copies read_copies(ByteReader& reader, const ImageShape& level) {
  const uint64_t cells = uint64_t{level.width / kCellSide} * (level.height / kCellSide);
  const auto offset = [&] {
    const uint64_t code = reader.varint();
    expect(code <= uint64_t{2} * kMaxImageSide, "a copy's source is outside its level");
    return static_cast<int32_t>(unzigzag(code));
  };
  Copies copies(reader.count());
  for (uint64_t next = 0; CellCopy & copy : copies) {
    const uint64_t skipped = reader.varint();
    const uint64_t count = reader.varint();
    expect(skipped <= cells - next && count <= cells - next - skipped,
           "a copy is outside its level");
    copy = {static_cast<uint32_t>(next + skipped), static_cast<uint32_t>(count), offset(),
            offset()};
    next += skipped + count;
  }
  return copies;
}

void apply_copies(const Copies& copies, Image& level) {
  const uint32_t columns = level.shape.width / kCellSide;
  for (const auto [first, count, dx, dy] : copies) {
    for (uint32_t cell = first; cell < first + count; ++cell) {
      const uint32_t x = cell % columns * kCellSide;
      const uint32_t y = cell / columns * kCellSide;
      const auto from_x = x - static_cast<uint32_t>(dx);
      const auto from_y = y - static_cast<uint32_t>(dy);
      expect(from_x <= level.shape.width - kCellSide && from_y <= level.shape.height - kCellSide,
             "a copy's source is outside its level");
      for (uint32_t row = 0; row < kCellSide; ++row) {
        std::memmove(level.pixel(x, y + row), level.pixel(from_x, from_y + row),
                     kCellSide * level.shape.pixel_size());
      }
    }
  }
}

}  // namespace ptm::lossless
