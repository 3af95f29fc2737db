#include "formats/model/block.h"

#include "formats/common/hash.h"
#include "formats/common/zstd.h"
#include "formats/pmesh/models.h"

namespace ptm::model {
namespace {

constexpr int kViewLevel = 19;
constexpr int kExponentBias = 100;
constexpr uint32_t kOrders = 3;

/// An accessor as it is coded.
struct Series {
  uint32_t width = 1;
  uint32_t exponent = 0;  ///< Of the step, with its bias; or 0 where the words are the accessor's.
  uint32_t order = 0;     ///< Of the polynomial that predicts them.
  std::vector<uint32_t> words;

  [[nodiscard]] uint32_t expected(size_t i) const {
    if (order == 0 || i < width) return 0;
    const uint32_t last = words[i - width];
    return order == 1 || i < size_t{2} * width ? last : (2 * last) - words[i - (size_t{2} * width)];
  }
};

uint32_t size_of_error(uint32_t word, uint32_t expected) {
  return std::min(word - expected, expected - word);
}

Series series_of(const gltf::Accessor& accessor) {
  Series series{accessor.type.width(), 0, 0, accessor.words};
  if (accessor.step > 0) {
    series.exponent = static_cast<uint32_t>(std::ilogb(accessor.step) + kExponentBias);
    for (size_t i = 0; i < series.words.size(); ++i)
      series.words[i] = static_cast<uint32_t>(std::lround(accessor.number(i) / accessor.step));
  }
  std::array<uint64_t, kOrders> bits{};
  for (; series.order < kOrders; ++series.order) {
    for (size_t i = 0; i < series.words.size(); ++i)
      bits[series.order] += static_cast<uint64_t>(
          pmesh::bit_length(size_of_error(series.words[i], series.expected(i))));
  }
  series.order = static_cast<uint32_t>(std::ranges::min_element(bits) - bits.begin());
  return series;
}

gltf::Accessor accessor_of(Series series, const gltf::ElementType& type) {
  gltf::Accessor accessor{type, std::move(series.words)};
  if (series.exponent > 0)
    accessor.step = std::ldexp(1.0, static_cast<int>(series.exponent) - kExponentBias);
  for (uint32_t& word : accessor.words)
    word = accessor.step > 0 ? type.word_of(static_cast<int32_t>(word) * accessor.step)
                             : type.load(&word);
  return accessor;
}

template <class Coder>
struct SeriesCoder {
  /// The place of an earlier accessor of the block that is the same, or else `place`.
  size_t code_twin(size_t place, size_t twin) {
    if (place == 0 || !code_flag(coder, has_twin, twin < place)) return place;
    return place - 1 - static_cast<size_t>(twins.code(coder, place - 1 - twin, place));
  }

  /// A decoder's series grows as it is read.
  void code(Series& series, uint64_t count) {
    series.exponent =
        static_cast<uint32_t>(exponents.code(coder, series.exponent, 2 * kExponentBias));
    series.order = static_cast<uint32_t>(orders.code(coder, series.order, kOrders));
    std::array<uint32_t, 16> last_errors{};
    pmesh::Surprise surprise = pmesh::kUsual;
    for (size_t i = 0; i < count * series.width; ++i) {
      if (i == series.words.size()) series.words.push_back(0);
      uint32_t& last = last_errors[i % series.width];
      const size_t element = std::min<size_t>(i / series.width, 2);
      const uint32_t expected = series.expected(i);
      series.words[i] = pmesh::code_word(coder, errors[series.exponent > 0 ? 1 : 0][element],
                                         element < 2 ? 0 : 6 * pmesh::bit_length(last), surprise,
                                         expected, series.words[i]);
      last = size_of_error(series.words[i], expected);
    }
  }

  Coder coder;
  ListModel indices;
  Estimate has_twin;
  NumberModel twins;
  NumberModel exponents;
  NumberModel orders;
  std::array<std::array<pmesh::ErrorCoder, 3>, 2> errors{};
};

}  // namespace

gltf::Accessor rounded(gltf::Accessor accessor, double step) {
  constexpr double kLargestCode = 0x1p24;
  if (!accessor.type.is_float() || !std::isnormal(step) ||
      std::abs(std::ilogb(step)) >= kExponentBias)
    return accessor;
  step = std::ldexp(1.0, std::ilogb(step));
  for (size_t i = 0; i < accessor.words.size(); ++i) {
    if (!(std::abs(accessor.number(i)) < kLargestCode * step)) return accessor;
  }
  // Adding zero turns -0 into 0.
  for (uint32_t& word : accessor.words)
    word = accessor.type.word_of((std::round(accessor.type.number_of(word) / step) * step) + 0.0);
  accessor.step = step;
  return accessor;
}

Bytes encode_block(const Block& block, const gltf::Document& document) {
  if (block.empty()) return {};
  ByteWriter out;
  out.varint(block.views.size());
  for (const uint32_t view : block.views) {
    out.varint(view);
    out.sized(zstd_compress(document.views.at(view), kViewLevel));
  }
  SeriesCoder<RangeEncoder> coder;
  coder.indices.code(coder.coder, block.accessors, 0,
                     static_cast<uint32_t>(document.accessors.size()));
  std::map<uint64_t, size_t> last_with_hash;
  for (size_t place = 0; place < block.accessors.size(); ++place) {
    const gltf::Accessor& accessor = *document.accessors[block.accessors[place]];
    size_t& last =
        last_with_hash.try_emplace(hash64(bytes_of(accessor.words)), place).first->second;
    const gltf::Accessor& other = *document.accessors[block.accessors[last]];
    const bool is_same =
        other.type == accessor.type && other.step == accessor.step && other.words == accessor.words;
    const size_t twin = std::exchange(last, place);
    if (coder.code_twin(place, is_same ? twin : place) < place) continue;
    Series series = series_of(accessor);
    coder.code(series, accessor.count());
  }
  write_coded(out, coder.coder);
  return out.take();
}

void decode_block(ByteSpan bytes, const Json& json, const gltf::Graph& graph,
                  gltf::Accessors& accessors, gltf::Views& views) {
  if (bytes.empty()) return;
  ByteReader reader(bytes);
  const gltf::Member all_views = gltf::Member(json)["bufferViews"];
  for (uint32_t left = reader.count(); left > 0; --left) {
    const uint32_t view = reader.varint_below(all_views.size());
    const uint64_t size = all_views.at(view)["byteLength"].whole();
    const auto [entry, is_new] = views.try_emplace(view, zstd_decompress(reader.sized(), size));
    expect(is_new && entry->second.size() == size, "a buffer view is not as stated");
  }
  SeriesCoder<RangeDecoder> coder{read_coded(reader)};
  const std::vector<uint32_t> listed =
      coder.indices.code(coder.coder, {}, 0, static_cast<uint32_t>(accessors.size()));
  for (size_t place = 0; place < listed.size(); ++place) {
    const auto& [type, count] = graph.accessors[listed[place]];
    std::shared_ptr<const gltf::Accessor>& own = accessors[listed[place]];
    expect(count && !own, "a block has an accessor that it may not");
    if (const size_t twin = coder.code_twin(place, 0); twin < place) {
      own = accessors[listed[twin]];
      expect(own->type == type && own->count() == *count, "an accessor is not as stated");
      continue;
    }
    Series series{type.width()};
    coder.code(series, *count);
    own = std::make_shared<gltf::Accessor>(accessor_of(std::move(series), type));
  }
}

}  // namespace ptm::model
