#include "tests/formats/reference_spiht.h"

#include <cmath>

#include "tests/formats/reference_decoder.h"

namespace ptm::test {
namespace reference::spiht {
namespace {

using Grid = std::vector<std::vector<Int>>;

Int times(Int value, Int factor) { return ((value * factor) + 8192) >> 14; }

void unlift(const std::vector<Int*>& line) {
  const Int n = std::ssize(line);
  const auto at = [&](Int i) -> Int& {
    return *line[static_cast<size_t>(i >= n ? (2 * n) - 2 - i : std::abs(i))];
  };
  Int first = 0;
  for (const Int factor : {7266, 14466, -868, -25987}) {
    for (Int i = first; i < n && n > 1; i += 2) at(i) -= times(at(i - 1) + at(i + 1), factor);
    first = 1 - first;
  }
}

Int step_of(const Bands& bands, const Band& band, Int coarseness) {
  Int step = Int{1} << 32;
  for (const size_t axis : {0U, 1U}) {
    const Int own = ((band.orientation >> axis) & 1) == 1 ? 75340 : 57007;
    for (Int d = 0; d <= band.depth && bands.side(axis, d) > 1; ++d)
      step = (step * (d < band.depth ? 46341 : own)) >> 16;
  }
  return (step * coarseness) >> 8;
}

Grid samples(const Bands& bands, Int coarseness, Int component, Int depth) {
  const auto width = static_cast<size_t>(bands.side(0, depth));
  const auto height = static_cast<size_t>(bands.side(1, depth));
  Grid grid(height, std::vector<Int>(width));
  if (depth < bands.last) {
    const Grid low = samples(bands, coarseness, component, depth + 1);
    for (size_t i = 0; i < low.size() * low[0].size(); ++i) {
      const size_t y = i / low[0].size();
      const size_t x = i % low[0].size();
      grid[2 * y][2 * x] = times(low[y][x], width > 1 && height > 1 ? 24794 : 20155);
    }
  }
  for (const Band& band : bands.all) {
    for (const auto& [place, node] : band.nodes) {
      if (band.depth != depth || band.component != component || node.sign == 0) continue;
      const Int size =
          ((((32 * node.magnitude) + (node.magnitude == 1 ? 13 : 15)) << node.known_to) *
           step_of(bands, band, coarseness)) >>
          29;
      grid.at(static_cast<size_t>((2 * place.second) + (band.orientation / 2)))
          .at(static_cast<size_t>((2 * place.first) + (band.orientation % 2))) = node.sign * size;
    }
  }
  std::vector<std::vector<Int*>> lines(height + width);
  for (size_t i = 0; i < width * height; ++i) {
    lines[i / width].push_back(&grid[i / width][i % width]);
    lines[height + (i % width)].push_back(&grid[i / width][i % width]);
  }
  std::ranges::for_each(lines, unlift);
  return grid;
}

void move_to_texel_centres(Grid& grid, Int level) {
  const auto move = [&](Int& value, Int next) {
    value += ((next - value) * ((Int{1} << level) - 1)) >> (level + 1);
  };
  for (size_t y = 0; y < grid.size(); ++y) {
    for (size_t x = 0; y + 1 < grid.size() && x < grid[y].size(); ++x)
      move(grid[y][x], grid[y + 1][x]);
    for (size_t x = 0; x + 1 < grid[y].size(); ++x) move(grid[y][x], grid[y][x + 1]);
  }
}

void derive_blue(Image& image) {
  const Int most = image.shape.max_value();
  const Int half = most / 2;
  for (size_t i = 0; i < image.shape.sample_count(); i += image.shape.channels) {
    const Int r = image.sample(i);
    const Int g = image.sample(i + 1);
    const auto square = static_cast<float>(
        std::max<Int>(0, (r * (most - r)) + (g * (most - g)) - (half * (half + 1))));
    image.set_sample(i + 2, static_cast<uint32_t>(half + 1 + static_cast<Int>(std::sqrt(square))));
  }
}

}  // namespace

Bands::Bands(Int width, Int height, Int components) : size{width, height} {
  while (side(0, last) * side(1, last) > 1) ++last;
  for (Int c = 0; c < components; ++c) all.push_back({last, 0, c, 1, 1});
  for (Int depth = last - 1; depth >= 0; --depth) {
    for (Int o = 1; o <= 3; ++o) {
      const Int w = (side(0, depth) + 1 - (o % 2)) / 2;
      const Int h = (side(1, depth) + 1 - (o / 2)) / 2;
      for (Int c = 0; c < components && w * h > 0; ++c) all.push_back({depth, o, c, w, h});
    }
  }
}

Band* Bands::relative(const Band& band, Int up) {
  for (Band& other : all) {
    if (other.depth == band.depth + up && other.orientation == band.orientation &&
        other.component == band.component)
      return &other;
  }
  return nullptr;
}

}  // namespace reference::spiht

Image reference_decode_spiht(const Bytes& file, size_t size, uint32_t level) {
  using namespace reference;
  using namespace reference::spiht;
  const Container container = read_container(file);
  const bool is_version_1 = file[4] == 1;
  Reader fields(container.fields);
  const auto next = [&] { return static_cast<uint32_t>(fields.varint()); };
  const ImageShape shape{next(), next(), next(), next()};
  Bands bands(shape.width, shape.height, shape.channels);
  const uint32_t flags = next();
  Stream stream{.raw = (flags & 1) != 0, .planes = next()};
  std::vector<Int> means;
  while (means.size() < shape.channels) means.push_back(next());
  const Data weights = fields.bytes(shape.channels >= 3 ? 9 : 0);
  const Int coarseness = 256 + (is_version_1 ? 0 : next());
  if ((flags & 8) != 0) {
    stream.celled = next();
    const Data packed = fields.bytes(next());
    Reader leads(packed);
    while (std::ssize(stream.leads) < shape.channels + bands.last + 2)
      stream.leads.push_back(leads.bits(3));
  }

  for (const Data& piece : container.sections)
    stream.bytes.insert(stream.bytes.end(), piece.begin(), piece.end());
  stream.bytes.resize(stream.bytes.size() - (file.size() - size));
  try {
    (is_version_1 ? read_version_1 : read_version_2)(stream, bands);
  } catch (const EndOfStream&) {  // NOLINT(bugprone-empty-catch): the picture is what has been read
  }

  std::vector<Grid> components;
  for (Int c = 0; c < shape.channels; ++c)
    move_to_texel_centres(components.emplace_back(samples(bands, coarseness, c, level)), level);
  Image image = Image::blank(shape.level(level));
  const Int s = 27 - Int{shape.bits};
  for (size_t i = 0; i < image.shape.sample_count(); ++i) {
    const size_t c = i % shape.channels;
    const auto value = [&](size_t k) {
      return components[k][i / shape.channels / image.shape.width]
                       [i / shape.channels % image.shape.width];
    };
    const auto part = [&](size_t k) {
      return value(k) * static_cast<int8_t>(weights[(3 * c) + k]);
    };
    const Int sum = shape.channels >= 3 && c < 3 ? part(0) + part(1) + part(2) : 128 * value(c);
    image.set_sample(i, static_cast<uint32_t>(std::clamp<Int>(
                            means[c] + ((sum + (Int{1} << (s - 1))) >> s), 0, shape.max_value())));
  }
  if ((flags & 2) != 0) derive_blue(image);
  return image;
}

}  // namespace ptm::test
