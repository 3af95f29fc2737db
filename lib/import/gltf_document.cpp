// Assimp 5.2 misreads quantised glTF without a word, and tinygltf 2.7 refuses the buffers of
// EXT_meshopt_compression, so we walk the JSON ourselves.
#include "lib/import/gltf_document.h"

#include <fmt/core.h>
#include <meshoptimizer.h>

#include "lib/asset/gltf_names.h"
#include "lib/base/files.h"
#include "lib/base/text.h"

namespace ptm::gltf {
namespace {

/// An accessor without data is all zeros but for its sparse values, and nothing else bounds it.
constexpr uint32_t kMaxElementsWithoutData = 1 << 21;

/// Calls `work` with a value of the component's type.
template <class Work>
auto with_component(const Json& holder, const Work& work) {
  switch (static_cast<Component>(std::min<size_t>(size_in(holder, "componentType"), UINT16_MAX))) {
    case Component::int8:
      return work(int8_t{});
    case Component::uint8:
      return work(uint8_t{});
    case Component::int16:
      return work(int16_t{});
    case Component::uint16:
      return work(uint16_t{});
    case Component::uint32:
      return work(uint32_t{});
    case Component::float32:
      return work(float{});
  }
  throw Error("an accessor has an unknown component type");
}

size_t components_of(const Json& accessor) {
  const std::string type = accessor.at("type");
  if (type == "SCALAR") return 1;
  if (type == "VEC2" || type == "VEC3" || type == "VEC4") return static_cast<size_t>(type[3] - '0');
  throw Error(fmt::format("an accessor of type {} cannot be used here", type));
}

Bytes decode_meshopt(const Json& compressed, ByteSpan source) {
  // Its best case is a little under 64 to 1 for vertices, and 12 to 1 for indices.
  constexpr size_t kBestRatio = 128;
  const size_t count = size_in(compressed, "count");
  const size_t stride = size_in(compressed, "byteStride");
  const std::string mode = compressed.at("mode");
  const std::string filter = compressed.value("filter", "NONE");
  const bool attributes = mode == "ATTRIBUTES";
  const bool sound = attributes
                         ? stride > 0 && stride % 4 == 0 && stride <= 256
                         : (stride == 2 || stride == 4) &&
                               (mode == "INDICES" || (mode == "TRIANGLES" && count % 3 == 0));
  expect(sound && count * stride <= source.size() * kBestRatio,
         "a meshopt buffer has an impossible size");
  Bytes bytes(count * stride);
  auto* decode = meshopt_decodeVertexBuffer;
  if (mode == "TRIANGLES") decode = meshopt_decodeIndexBuffer;
  if (mode == "INDICES") decode = meshopt_decodeIndexSequence;
  expect(decode(bytes.data(), count, stride, source.data(), source.size()) == 0,
         "a meshopt buffer does not decode");
  if (filter == "OCTAHEDRAL" && (stride == 4 || stride == 8)) {
    meshopt_decodeFilterOct(bytes.data(), count, stride);
  } else if (filter == "QUATERNION" && stride == 8) {
    meshopt_decodeFilterQuat(bytes.data(), count, stride);
  } else if (filter == "EXPONENTIAL" && attributes) {
    meshopt_decodeFilterExp(bytes.data(), count, stride);
  } else if (filter != "NONE") {
    throw_unsupported("meshopt filter " + filter);
  }
  return bytes;
}

struct Chunks {
  ByteSpan json;
  ByteSpan binary;
};

Chunks chunks_of(ByteSpan file) {
  if (!as_text(file).starts_with(kMagic)) return {file};
  ByteReader reader(file);
  constexpr size_t kHeaderSize = 12;
  if (file.size() < kHeaderSize) throw_truncated("the GLB ends early");
  reader.take(kMagic.size());
  if (reader.get<uint32_t>() != 2) throw_unsupported("only glTF 2 is read");
  const size_t size = reader.get<uint32_t>();
  if (size > file.size())
    throw_truncated(fmt::format("{} of the GLB's {} bytes are there", file.size(), size));
  Chunks chunks;
  while (file.size() - reader.remaining() < size) {
    const auto length = reader.get<uint32_t>();
    const std::string_view type = as_text(reader.take(4));
    const ByteSpan content = reader.take(length);
    if (type == kJsonChunk) chunks.json = content;
    if (type == kBinaryChunk) chunks.binary = content;
  }
  return chunks;
}

}  // namespace

const Json& member(const Json& object, const char* name) {
  static const Json empty = Json::object();
  const auto found = object.find(name);
  return found == object.end() ? empty : *found;
}

size_t size_in(const Json& object, const char* name, std::optional<size_t> fallback) {
  if (fallback && !object.contains(name)) return *fallback;
  const auto value = object.at(name).get<double>();
  if (value < 0 || value > 0x1p40) throw Error(fmt::format("'{}' is out of range", name));
  return static_cast<size_t>(value);
}

const Json& extension(const Json& object, const char* name) {
  return member(member(object, "extensions"), name);
}

Bytes decode_data_uri(std::string_view uri) {
  const size_t comma = uri.find(',');
  expect(comma != std::string_view::npos, "a data URI has no content");
  const std::string content = percent_decoded(uri.substr(comma + 1));
  if (!uri.substr(0, comma).ends_with(";base64")) return to_bytes(as_bytes(content));
  constexpr std::string_view kDigits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  Bytes bytes;
  uint32_t bits = 0;
  int count = 0;
  for (const char letter : content) {
    if (letter == '=' || letter == '\n' || letter == '\r') continue;
    const size_t digit = kDigits.find(letter);
    expect(digit != std::string_view::npos, "a data URI is not base64");
    bits = (bits << 6) | static_cast<uint32_t>(digit);
    count += 6;
    if (count >= 8) bytes.push_back(static_cast<uint8_t>(bits >> (count -= 8)));
  }
  return bytes;
}

Document::Document(ByteSpan file, SceneBuilder& builder) : builder_(builder) {
  const Chunks chunks = chunks_of(file);
  root_ = parse_json(chunks.json);
  binary_chunk_ = chunks.binary;
  const Json& version = member(member(root_, "asset"), "version");
  if (!version.is_string()) throw Error("not glTF: it has no asset version");
  if (!version.get<std::string>().starts_with("2.")) throw_unsupported("only glTF 2 is read");
}

const Json& Document::item(const char* array, const Json& index) const {
  const Json& items = member(root_, array);
  if (!index.is_number() || index < 0 || index >= items.size()) {
    throw Error(fmt::format("an index is out of range for {} {}", items.size(), array));
  }
  return items.at(index.get<size_t>());
}

ByteSpan Document::buffer(const Json& index) {
  const Json& buffer = item("buffers", index);
  if (!buffer.contains("uri")) return binary_chunk_;
  const auto [entry, added] = buffers_.try_emplace(index.get<size_t>());
  if (added) {
    const auto& uri = buffer.at("uri").get_ref<const std::string&>();
    entry->second = uri.starts_with("data:")
                        ? decode_data_uri(uri)
                        : read_file(builder_.require(uri, builder_.source().parent_path()));
  }
  return entry->second;
}

ByteSpan Document::range_in_buffer(const Json& view) {
  const ByteSpan bytes = buffer(view.at("buffer"));
  const size_t begin = size_in(view, "byteOffset", 0);
  const size_t size = size_in(view, "byteLength");
  if (begin + size > bytes.size()) {
    const std::string uri = item("buffers", view.at("buffer")).value("uri", "data:");
    throw_truncated(fmt::format("{} has {} bytes, and {} are needed",
                                uri.starts_with("data:") ? "its buffer" : uri, bytes.size(),
                                begin + size));
  }
  return bytes.subspan(begin, size);
}

ByteSpan Document::view(const Json& index) {
  const Json& view = item("bufferViews", index);
  const Json& compressed = extension(view, "EXT_meshopt_compression");
  if (compressed.empty()) return range_in_buffer(view);
  const auto [entry, added] = decoded_views_.try_emplace(index.get<size_t>());
  if (added) entry->second = decode_meshopt(compressed, range_in_buffer(compressed));
  return entry->second;
}

void Document::read_elements(const Json& source, const Json& typed, size_t components,
                             std::span<double> out) {
  const ByteSpan bytes = view(source.at("bufferView"));
  with_component(typed, [&](auto number) {
    const size_t size = components * sizeof number;
    const size_t stride =
        std::max(size, size_in(item("bufferViews", source.at("bufferView")), "byteStride", 0));
    size_t at = size_in(source, "byteOffset", 0);
    for (size_t i = 0; i < out.size(); at += stride) {
      expect(at + size <= bytes.size(), "an accessor runs past its buffer view");
      for (size_t c = 0; c < components; ++c) {
        std::memcpy(&number, &bytes[at + (c * sizeof number)], sizeof number);
        out[i++] = number;
      }
    }
  });
}

void Document::apply_sparse(const Json& accessor, Values& values) {
  const Json& sparse = accessor.at("sparse");
  const size_t count = size_in(sparse, "count");
  expect(count <= values.count(), "a sparse accessor has too many values");
  std::vector<double> indices(count);
  std::vector<double> numbers(count * values.components);
  read_elements(sparse.at("indices"), sparse.at("indices"), 1, indices);
  read_elements(sparse.at("values"), accessor, values.components, numbers);
  for (size_t i = 0; i < count; ++i) {
    expect(indices[i] >= 0 && indices[i] < static_cast<double>(values.count()),
           "a sparse index is out of range");
    std::copy_n(&numbers[i * values.components], values.components,
                &values.numbers[static_cast<size_t>(indices[i]) * values.components]);
  }
}

double Document::unit_of(const Json& accessor) {
  if (!accessor.value("normalized", false)) return 1;
  return with_component(accessor, []<class T>(T) {
    return std::is_integral_v<T> ? 1.0 / std::numeric_limits<T>::max() : 1.0;
  });
}

std::shared_ptr<const Values> Document::accessor(const Json& index) {
  constexpr size_t kKept = 8;
  const Json* wanted = &item("accessors", index);
  if (!wanted->contains("bufferView")) {
    without_data_ = within_limit(without_data_ + size_in(*wanted, "count"), kMaxElementsWithoutData,
                                 "elements in accessors without data");
  }
  auto found = std::ranges::find(recent_, wanted, &Decoded::accessor);
  if (found == recent_.end()) {
    if (recent_.size() == kKept) recent_.pop_back();
    found = recent_.insert(recent_.begin(), {wanted, std::make_shared<Values>(decode(*wanted))});
  }
  recent_.splice(recent_.begin(), recent_, found);
  return found->values;
}

Values Document::decode(const Json& accessor) {
  const size_t count = size_in(accessor, "count");
  const bool stored = accessor.contains("bufferView");
  Values values{components_of(accessor)};
  expect(!stored || count * values.components <= view(accessor.at("bufferView")).size(),
         "an accessor runs past its buffer view");
  values.numbers.resize(count * values.components);
  if (stored) read_elements(accessor, accessor, values.components, values.numbers);
  if (accessor.contains("sparse")) apply_sparse(accessor, values);
  if (const double unit = unit_of(accessor); unit != 1) {
    for (double& number : values.numbers) number = std::max(number * unit, -1.0);
  }
  return values;
}

}  // namespace ptm::gltf
