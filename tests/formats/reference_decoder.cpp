#include "tests/formats/reference_decoder.h"

#include <map>

#include "tests/formats/reference_context_tile.h"

namespace ptm::test {
namespace reference {
namespace {

using Features = std::set<std::string>;

struct Level {
  Int width, height, channels, bits;
  std::vector<Int> samples = std::vector<Int>(static_cast<size_t>(width * height * channels));

  Int& at(Int x, Int y, Int c) {
    x = std::clamp<Int>(x, 0, width - 1);
    y = std::clamp<Int>(y, 0, height - 1);
    return samples[static_cast<size_t>((((y * width) + x) * channels) + c)];
  }
  void read_pixel(Reader& reader, Int x, Int y) {
    for (Int c = 0; c < channels; ++c) at(x, y, c) = reader.bits(bits);
  }
};

/// In blocks.
struct Area {
  Int x, y, width, height;
};

void read_raw(Reader& reader, Level& parent, Level& level) {
  const Int block_width = std::min<Int>(2, level.width);
  const Int size = block_width * std::min<Int>(2, level.height);
  Reader remainders(reader.bytes((std::ssize(parent.samples) + 3) / 4));
  for (Int block = 0; block < parent.width * parent.height; ++block) {
    const Int x = block % parent.width;
    const Int y = block / parent.width;
    const auto pixel_x = [&](Int i) { return (2 * x) + (i % block_width); };
    const auto pixel_y = [&](Int i) { return (2 * y) + (i / block_width); };
    for (Int i = 0; i < size - 1; ++i) level.read_pixel(reader, pixel_x(i), pixel_y(i));
    for (Int c = 0; c < level.channels; ++c) {
      Int last = ((4 * parent.at(x, y, c)) + remainders.bits(2) - 2) * size / 4;
      for (Int i = 0; i < size - 1; ++i) last -= level.at(pixel_x(i), pixel_y(i), c);
      level.at(pixel_x(size - 1), pixel_y(size - 1), c) = last;
    }
  }
  for (Int i = 0; i < level.width * level.height; ++i) {
    const Int x = i % level.width;
    const Int y = i / level.width;
    if (x >= 2 * parent.width || y >= 2 * parent.height) level.read_pixel(reader, x, y);
  }
}

void read_zstd_tile(Reader reader, const Area& tile, Level& level, Features& features) {
  const Int form = reader.bits(8);
  features.insert(std::array{"zstd", "differences", "palette"}.at(static_cast<size_t>(form)));
  const auto pixel_size = static_cast<size_t>(level.channels * level.bits / 8);
  const Int pixels = 4 * tile.width * tile.height;
  Data bytes = unzstd(reader.rest());
  for (size_t i = pixel_size; form == 1 && i < bytes.size(); ++i) bytes[i] += bytes[i - pixel_size];
  for (Int i = 0; i < pixels; ++i) {
    const auto number = static_cast<size_t>(i);
    const size_t at = form == 2 ? static_cast<size_t>(pixels) + (bytes.at(number) * pixel_size)
                                : number * pixel_size;
    Reader pixel(Data(&bytes.at(at), &bytes.at(at + pixel_size - 1) + 1));
    level.read_pixel(pixel, (2 * tile.x) + (i % (2 * tile.width)),
                     (2 * tile.y) + (i / (2 * tile.width)));
  }
}

class PredictedTile {
 public:
  PredictedTile(Reader reader, const Area& tile, Level& parent, Features& features)
      : tile_(tile),
        parent_(parent),
        features_(features),
        unit_(parent.bits == 8 ? 64 : 8),
        bits_(reader.bytes(reader.varint())),
        words_(reader.rest()) {}

  void decode(Level& level) {
    read_model();
    Entropy entropy(bits_, words_, coded_.size() + (has_repeats_ ? 1 : 0), tile_.width);
    if (has_repeats_) find_lookalikes();
    for (y_ = 0; y_ < tile_.height; ++y_) {
      if (has_repeats_) read_choices(entropy);
      for (size_t rank = 0; rank < coded_.size(); ++rank) {
        for (Int plane = 0; plane < 3; ++plane) {
          for (x_ = 0; x_ < tile_.width; ++x_) read_difference(entropy, rank, plane);
        }
      }
      for (x_ = 0; x_ < tile_.width; ++x_) write_block(level);
    }
    entropy.finish();
    if (entropy.escaped) features_.insert("escape");
    if (entropy.had_plain_bits) features_.insert("plain bits");
  }

 private:
  using Taps = std::vector<Int>;
  using Offsets = std::initializer_list<std::array<Int, 2>>;

  [[nodiscard]] size_t block() const { return static_cast<size_t>((y_ * tile_.width) + x_); }
  [[nodiscard]] bool inside(Int dx, Int dy) const {
    return x_ + dx >= 0 && x_ + dx < tile_.width && y_ + dy >= 0;
  }
  std::vector<Int>& plane_of(char field, Int channel, Int plane) {
    std::vector<Int>& values =
        planes_[static_cast<size_t>((field == 'M' ? 12 : 0) + (3 * channel) + plane)];
    values.resize(static_cast<size_t>(tile_.width * tile_.height));
    return values;
  }
  Int parent_at(Int c, Int dx, Int dy) {
    return parent_.at(tile_.x + x_ + dx, tile_.y + y_ + dy, c);
  }

  void across(Taps& taps, Int c, Offsets offsets) {
    for (const auto [dx, dy] : offsets)
      taps.push_back(unit_ * (parent_at(c, dx + 1, dy) - parent_at(c, dx, dy)));
  }
  void down(Taps& taps, Int c, Offsets offsets) {
    for (const auto [dx, dy] : offsets)
      taps.push_back(unit_ * (parent_at(c, dx, dy) - parent_at(c, dx, dy - 1)));
  }
  void planes(Taps& taps, char field, Int c, Int count, Offsets offsets) {
    for (Int plane = 0; plane < count; ++plane) {
      for (const auto [dx, dy] : offsets) {
        taps.push_back(
            inside(dx, dy)
                ? plane_of(field, c, plane)[block() + static_cast<size_t>((dy * tile_.width) + dx)]
                : 0);
      }
    }
  }

  Taps prediction_taps(size_t rank, Int plane) {
    const Int c = coded_[rank];
    Taps taps;
    across(taps, c, {{-1, 0}, {0, 0}, {-2, 0}, {1, 0}, {-1, 1}, {0, 1}});
    down(taps, c, {{0, 0}, {0, 1}, {0, -1}, {0, 2}});
    planes(taps, 'D', c, 3, {{0, -1}});
    for (size_t earlier = 0; earlier < rank; ++earlier) {
      planes(taps, 'D', coded_[earlier], 3, {{0, 0}, {0, -1}, {-1, 0}, {1, 0}});
      across(taps, coded_[earlier], {{-1, 0}, {0, 0}});
      down(taps, coded_[earlier], {{0, 0}, {0, 1}});
    }
    taps.push_back(2 * unit_);
    planes(taps, 'D', c, plane, {{0, 0}, {-1, 0}, {1, 0}});
    return taps;
  }

  Taps scale_taps(size_t rank, Int plane) {
    const Int c = coded_[rank];
    Taps taps = {2 * unit_};
    across(taps, c, {{-1, 0}, {0, 0}});
    down(taps, c, {{0, 0}, {0, 1}});
    for (Int& tap : taps) tap = std::abs(tap);
    planes(taps, 'M', c, 3, {{0, -1}, {-1, -1}, {1, -1}});
    for (size_t earlier = 0; earlier < rank; ++earlier)
      planes(taps, 'M', coded_[earlier], 3, {{0, 0}});
    planes(taps, 'M', c, plane, {{0, 0}, {-1, 0}, {1, 0}});
    return taps;
  }

  void read_filter(size_t count) {
    const Int step = bits_.bits(3);
    const Int order = bits_.bits(3);
    Taps& weights = filters_.emplace_back();
    while (weights.size() < count) weights.push_back(as_signed(bits_.golomb(order)) * (1 << step));
  }

  void read_model() {
    has_repeats_ = bits_.bits(1) == 1;
    features_.insert(has_repeats_ ? "repeats" : "predicted");
    for (Int c = 0; c < parent_.channels; ++c) {
      const Int kind = bits_.bits(2);
      sources_[c] = kind == 2 ? bits_.bits(2) : c;
      if (kind == 0) coded_.push_back(c);
      if (kind != 0) features_.insert(kind == 1 ? "flat" : "copy");
    }
    if (parent_.channels >= 3 && coded_.size() > 1 && coded_[1] == 1)
      std::swap(coded_[0], coded_[1]);
    for (size_t rank = 0; rank < coded_.size(); ++rank) {
      for (Int plane = 0; plane < 3; ++plane) {
        read_filter(prediction_taps(rank, plane).size());
        read_filter(scale_taps(rank, plane).size());
      }
    }
  }

  void find_lookalikes() {
    const auto slot_bits = std::bit_width(static_cast<uint64_t>(tile_.width * tile_.height));
    std::map<uint64_t, std::pair<uint64_t, size_t>> table;
    for (y_ = 0; y_ < tile_.height; ++y_) {
      for (x_ = 0; x_ < tile_.width; ++x_) {
        uint64_t hash = 0;
        for (Int dy = -1; dy <= 1; ++dy) {
          uint64_t row = 0;
          for (Int dx = -1; dx <= 1; ++dx) {
            row *= 0xC2B2AE3D27D4EB4F;
            for (Int c = 0; c < parent_.channels; ++c)
              row += static_cast<uint64_t>(parent_at(c, dx, dy)) << (c * parent_.bits);
          }
          hash = (hash + row) * 0x9E3779B97F4A7C15;
        }
        auto& slot = table[hash >> (64 - slot_bits)];
        const uint64_t check = ((hash >> 30) | 1) & 0xFFFF;
        lookalikes_.push_back(slot.first == check ? block() - slot.second : 0);
        slot = {check, block()};
      }
    }
  }

  void read_choices(Entropy& entropy) {
    const auto above = [&](Int dx) {
      return inside(dx, -1) ? choices_[block() + static_cast<size_t>(dx - tile_.width)] : 0;
    };
    for (x_ = 0; x_ < tile_.width; ++x_) {
      const size_t lookalike = lookalikes_[block()];
      const Int offer = std::min<Int>(1, static_cast<Int>(lookalike)) *
                        (x_ > 0 && lookalikes_[block() - 1] == lookalike ? 2 : 1);
      const Int context = (above(0) == 3 ? 27 : (9 * offer) + (3 * above(0))) +
                          std::min<Int>(1, above(-1)) + std::min<Int>(1, above(1));
      choices_.push_back(entropy.value(coded_.size(), x_, context));
      if (choices_.back() == 2) distance_ = lookalike;
      distances_.push_back(distance_);
    }
  }

  [[nodiscard]] Int apply(const Taps& weights, const Taps& taps) const {
    Int sum = 0;
    for (size_t i = 0; i < taps.size(); ++i) sum += ((taps[i] * weights.at(i)) + 1024) >> 11;
    return parent_.bits == 8 ? Int{static_cast<int16_t>(sum)} : Int{static_cast<int32_t>(sum)};
  }

  void read_difference(Entropy& entropy, size_t rank, Int plane) {
    const size_t filter = 2 * ((3 * rank) + static_cast<size_t>(plane));
    const bool repeats = has_repeats_ && choices_[block()] != 0;
    Int scale = apply(filters_[filter + 1], scale_taps(rank, plane));
    if (has_repeats_) scale = repeats ? 0 : std::max<Int>(scale, 2);
    const Int error =
        as_signed(entropy.value(rank, x_, Entropy::wide_context(scale, parent_.bits == 16)));

    const Int limit = ((Int{1} << parent_.bits) - 1) * unit_ / 2;
    const Int p =
        2 * std::clamp(apply(filters_[filter], prediction_taps(rank, plane)), -limit, limit);
    const Int whole = (p + (unit_ / 2)) >> (unit_ == 64 ? 6 : 3);
    std::vector<Int>& differences = plane_of('D', coded_[rank], plane);
    const Int coded = unit_ * (whole + (p > whole * unit_ ? -error : error));
    differences[block()] = repeats ? 0 : coded;
    if (repeats && choices_[block()] != 3)
      differences[block()] = differences.at(block() - distances_[block()]);
    plane_of('M', coded_[rank], plane)[block()] = std::abs(differences[block()] - p);
  }

  void write_block(Level& level) {
    for (Int c = 0; c < level.channels; ++c) {
      const auto d = [&](Int plane) {
        return plane < 0 ? 0 : plane_of('D', sources_[c], plane)[block()] / unit_;
      };
      const Int a = parent_at(c, 0, 0) - ((d(0) + d(1) + d(2) + 2) >> 2);
      for (Int i = 0; i < 4; ++i)
        level.at((2 * (tile_.x + x_)) + (i % 2), (2 * (tile_.y + y_)) + (i / 2), c) = a + d(i - 1);
    }
  }

  Area tile_;
  Level& parent_;
  Features& features_;
  Int unit_;
  Reader bits_;
  Reader words_;
  Int x_ = 0;
  Int y_ = 0;
  bool has_repeats_ = false;
  std::vector<Int> coded_;
  std::map<Int, Int> sources_;
  std::vector<Taps> filters_;
  std::array<std::vector<Int>, 24> planes_;
  std::vector<size_t> lookalikes_;
  std::vector<Int> choices_;
  std::vector<size_t> distances_;
  size_t distance_ = 1;
};

void read_context_tile(Reader reader, const Area& tile, Level& parent, Level& level) {
  ContextTile decoded(reader, tile.width, tile.height, level.channels,
                      [&](Int x, Int y, Int c) { return parent.at(tile.x + x, tile.y + y, c); });
  for (Int y = 0; y < 2 * tile.height; ++y) {
    for (Int x = 0; x < 2 * tile.width; ++x) {
      for (Int c = 0; c < level.channels; ++c)
        level.at((2 * tile.x) + x, (2 * tile.y) + y, c) = decoded.sample(x, y, c);
    }
  }
}

std::vector<Area> tiles_of(const Level& level) {
  const auto up = [](Int a, Int b) { return (a + b - 1) / b; };
  const auto side = [&](Int n) { return up(up(n, up(n, 256)), 32) * 32; };
  const Int columns = level.width / 2;
  const Int rows = level.height / 2;
  std::vector<Area> tiles;
  for (Int y = 0; y < rows; y += side(rows)) {
    for (Int x = 0; x < columns; x += side(columns)) {
      tiles.push_back({x, y, std::min(side(columns), columns - x), std::min(side(rows), rows - y)});
    }
  }
  return tiles;
}

void read_tiled(Reader& reader, Level& parent, Level& level, Features& features) {
  const std::vector<Area> tiles = tiles_of(level);
  if (tiles.size() > 1) features.insert("several tiles");
  std::vector<std::array<Int, 2>> entries;
  while (entries.size() < tiles.size()) entries.push_back({reader.bits(8), reader.varint()});
  for (size_t i = 0; i < tiles.size(); ++i) {
    const Reader content(reader.bytes(entries[i][1]));
    if (entries[i][0] == 0) PredictedTile(content, tiles[i], parent, features).decode(level);
    if (entries[i][0] == 1) read_zstd_tile(content, tiles[i], level, features);
    if (entries[i][0] != 2) continue;
    features.insert("context");
    read_context_tile(content, tiles[i], parent, level);
  }
  if (reader.left() == 0) return;
  features.insert("loose pixels");
  Reader loose(unzstd(reader.rest()));
  for (Int i = 0; i < std::ssize(level.samples); ++i) {
    const Int c = i % level.channels;
    const Int x = i / level.channels % level.width;
    const Int y = i / level.channels / level.width;
    if (x < level.width / 2 * 2 && y < level.height / 2 * 2) continue;
    level.at(x, y, c) =
        (loose.bits(level.bits) + parent.at(x / 2, y / 2, c)) % (Int{1} << level.bits);
  }
}

void read_with_copies(Reader& reader, Level& parent, Level& level, Features& features) {
  features.insert("copies");
  std::vector<std::array<Int, 4>> copies(static_cast<size_t>(reader.varint()));
  for (auto& copy : copies)
    copy = {reader.varint(), reader.varint(), as_signed(reader.varint()),
            as_signed(reader.varint())};
  read_tiled(reader, parent, level, features);
  for (Int cell = 0; const auto [skipped, count, dx, dy] : copies) {
    cell += skipped;
    for (const Int end = cell + count; cell < end; ++cell) {
      for (Int i = 0; i < 256; ++i) {
        const Int x = (cell % (level.width / 16) * 16) + (i % 16);
        const Int y = (cell / (level.width / 16) * 16) + (i / 16);
        for (Int c = 0; c < level.channels; ++c) level.at(x, y, c) = level.at(x - dx, y - dy, c);
      }
    }
  }
}

Image image_of(const Level& level) {
  const auto narrow = [](Int value) { return static_cast<uint32_t>(value); };
  Image image = Image::blank(
      {narrow(level.width), narrow(level.height), narrow(level.channels), narrow(level.bits)});
  for (size_t i = 0; i < level.samples.size(); ++i) {
    require(level.samples[i] >= 0 && level.samples[i] >> level.bits == 0);
    image.set_sample(i, narrow(level.samples[i]));
  }
  return image;
}

}  // namespace
}  // namespace reference

ReferenceResult reference_decode(const Bytes& file) {
  using reference::Int;
  const reference::Container container = reference::read_container(file);
  reference::Reader fields(container.fields);
  const std::array<Int, 4> shape = {fields.varint(), fields.varint(), fields.varint(),
                                    fields.varint()};
  ReferenceResult result;
  reference::Level parent{0, 0, 0, 0};
  for (size_t i = 0; i < container.sections.size(); ++i) {
    const size_t k = container.sections.size() - 1 - i;
    reference::Level level{std::max<Int>(1, shape[0] >> k), std::max<Int>(1, shape[1] >> k),
                           shape[2], shape[3]};
    reference::Reader reader(container.sections[i]);
    if (i == 0) {
      level.read_pixel(reader, 0, 0);
    } else if (const Int coding = reader.bits(8); coding == 0) {
      result.features.insert("raw");
      read_raw(reader, parent, level);
    } else {
      (coding == 1 ? reference::read_tiled : reference::read_with_copies)(reader, parent, level,
                                                                          result.features);
    }
    reference::require(reader.left() == 0);
    result.levels.insert(result.levels.begin(), image_of(level));
    parent = level;
  }
  return result;
}

}  // namespace ptm::test
