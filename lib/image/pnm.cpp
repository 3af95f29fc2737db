// PBM, PGM, PPM and PAM. stb_image swaps the bytes of 16-bit ones, and reads no PBM, PAM or text.
#include <fmt/core.h>

#include <charconv>

#include "lib/base/error.h"
#include "lib/image/decoders.h"
#include "lib/image/write.h"

namespace ptm {
namespace {

class Scanner {
 public:
  explicit Scanner(std::string_view text) : rest_(text) {}

  /// At most `limit` characters, after any spaces and comments.
  std::string_view word(size_t limit = SIZE_MAX) {
    while (!rest_.empty() && (rest_[0] == '#' || kSpace.find(rest_[0]) != std::string_view::npos)) {
      rest_.remove_prefix(rest_[0] == '#' ? std::min(rest_.find_first_of("\r\n"), rest_.size())
                                          : 1);
    }
    if (rest_.empty()) throw_truncated("the image ends early");
    const std::string_view start = rest_.substr(0, limit);
    const std::string_view found = start.substr(0, start.find_first_of(" \t\r\n#"));
    rest_.remove_prefix(found.size());
    return found;
  }

  uint32_t number(size_t max_digits = SIZE_MAX) {
    const std::string_view digits = word(max_digits);
    uint32_t value = 0;
    const auto [end, error] = std::from_chars(digits.begin(), digits.end(), value);
    expect(error == std::errc() && end == digits.end(),
           "the PNM has a word where a number belongs");
    return value;
  }

  /// The `size` bytes after the one space that ends the header.
  [[nodiscard]] ByteSpan raster(size_t size) const {
    if (rest_.size() <= size) throw_truncated("the image ends early");
    const bool saved_with_crlf = rest_.starts_with("\r\n") && rest_.size() == size + 2;
    return as_bytes(rest_.substr(saved_with_crlf ? 2 : 1, size));
  }

 private:
  static constexpr std::string_view kSpace = " \t\r\n\v\f";
  std::string_view rest_;
};

enum class Kind : char { text_bits = '1', text_grey, text_colour, bits, grey, colour, arbitrary };

struct PnmHeader {
  ImageShape shape;
  uint32_t maximum = 1;
};

PnmHeader read_header(Kind kind, Scanner& scanner) {
  PnmHeader header;
  if (kind == Kind::arbitrary) {
    for (std::string_view key; (key = scanner.word()) != "ENDHDR";) {
      if (key == "WIDTH") header.shape.width = scanner.number();
      if (key == "HEIGHT") header.shape.height = scanner.number();
      if (key == "DEPTH") header.shape.channels = scanner.number();
      if (key.starts_with("CMYK")) throw_unsupported("a CMYK PAM; convert it to RGB");
      if (key == "MAXVAL") header.maximum = scanner.number();
    }
  } else {
    header.shape = {scanner.number(), scanner.number(),
                    kind == Kind::text_colour || kind == Kind::colour ? 3U : 1U};
    if (kind != Kind::text_bits && kind != Kind::bits) header.maximum = scanner.number();
  }
  expect(header.maximum >= 1 && header.maximum <= UINT16_MAX, "the PNM's maximum is out of range");
  header.shape.bits = header.maximum > UINT8_MAX ? 16 : 8;
  check_shape(header.shape);
  return header;
}

template <class Source>
Image from_samples(const PnmHeader& header, const Source& sample) {
  Image image = Image::blank(header.shape);
  const uint32_t full = header.shape.max_value();
  for (size_t i = 0; i < header.shape.sample_count(); ++i) {
    const uint32_t value = sample(i);
    expect(value <= header.maximum, "a sample is above the PNM's maximum");
    image.set_sample(i, header.maximum == full ? value : rescaled(value, header.maximum, full));
  }
  return image;
}

Image read_samples(Kind kind, const PnmHeader& header, Scanner& scanner) {
  const ImageShape& shape = header.shape;
  if (kind < Kind::bits) (void)scanner.raster(shape.sample_count());
  // In a bitmap, 1 is black.
  if (kind == Kind::text_bits)
    return from_samples(header, [&](size_t) { return 1 - scanner.number(1); });
  if (kind < Kind::bits) return from_samples(header, [&](size_t) { return scanner.number(); });
  if (kind == Kind::bits) {
    const auto row_size = divide_up<size_t>(shape.width, 8);
    const ByteSpan rows = scanner.raster(row_size * shape.height);
    return from_samples(header, [&](size_t i) {
      const size_t x = i % shape.width;
      return 1 - ((uint32_t{rows[(i / shape.width * row_size) + (x / 8)]} >> (7 - (x % 8))) & 1);
    });
  }
  const ByteSpan raster = scanner.raster(shape.byte_size());
  if (header.maximum == UINT8_MAX) return {shape, to_bytes(raster)};
  return from_samples(header, [&](size_t i) -> uint32_t {
    return shape.bits == 8 ? raster[i] : (uint32_t{raster[2 * i]} << 8) | raster[(2 * i) + 1];
  });
}

ImageFile with_header(std::string header, Image& image) {
  for (size_t i = 0; image.shape.bits == 16 && i < image.data.size(); i += 2)
    std::swap(image.data[i], image.data[i + 1]);
  return {std::move(header), std::move(image.data)};
}

}  // namespace

DecodedImage decode_pnm(ByteSpan file, Extent extent) {
  const auto kind = static_cast<Kind>(file[1]);
  Scanner scanner(as_text(file).substr(2));
  const PnmHeader header = read_header(kind, scanner);
  if (extent == Extent::header) return {{header.shape}};
  return {read_samples(kind, header, scanner)};
}

ImageFile encode_pnm(Image image) {
  const ImageShape& shape = image.shape;
  return with_header(fmt::format("P{}\n{} {}\n{}\n", shape.channels == 1 ? 5 : 6, shape.width,
                                 shape.height, shape.max_value()),
                     image);
}

ImageFile encode_pam(Image image) {
  const ImageShape& shape = image.shape;
  return with_header(
      fmt::format("P7\nWIDTH {}\nHEIGHT {}\nDEPTH {}\nMAXVAL {}\nTUPLTYPE {}{}\nENDHDR\n",
                  shape.width, shape.height, shape.channels, shape.max_value(),
                  shape.channels < 3 ? "GRAYSCALE" : "RGB", shape.has_alpha() ? "_ALPHA" : ""),
      image);
}

}  // namespace ptm
