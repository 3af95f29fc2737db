#include "lib/import/gltf_buffers.h"

#include <fmt/core.h>
#include <meshoptimizer.h>

#include "formats/gltf/names.h"
#include "lib/base/files.h"
#include "lib/base/text.h"

namespace ptm::gltf {
namespace {

/// What sparse accessors may take, beyond the size of the buffers.
constexpr uint64_t kFreeNumbers = 1 << 26;
constexpr uint64_t kMostOverlap = 4;
/// Its best case is a little under 64 to 1 for vertices, and 12 to 1 for indices.
constexpr uint64_t kBestRatio = 128;

Bytes decode_meshopt(const Member& compressed, ByteSpan source) {
  const size_t count = compressed["count"].whole();
  const size_t stride = compressed["byteStride"].whole();
  const std::string mode = compressed["mode"].text();
  const std::string filter = compressed["filter"].text("NONE");
  const bool attributes = mode == "ATTRIBUTES";
  const bool sound = attributes
                         ? stride > 0 && stride % 4 == 0 && stride <= 256
                         : (stride == 2 || stride == 4) &&
                               (mode == "INDICES" || (mode == "TRIANGLES" && count % 3 == 0));
  // The low bits of the first byte are the stream's version.
  const bool is_later = (attributes && !source.empty() && source[0] == 0xA1) || filter == "COLOR";
  const auto fail = [&](const char* cause) {
    if (!is_later) compressed.fail(cause);
    throw_unsupported(
        "its meshopt data is of a later version than this system's meshoptimizer reads; pack it "
        "with 'gltfpack -cc', without -cz or '-ce khr'");
  };
  if (!sound || count * stride > source.size() * kBestRatio)
    fail("a meshopt buffer has an impossible size");
  Bytes bytes(count * stride);
  auto* decode = meshopt_decodeVertexBuffer;
  if (mode == "TRIANGLES") decode = meshopt_decodeIndexBuffer;
  if (mode == "INDICES") decode = meshopt_decodeIndexSequence;
  if (decode(bytes.data(), count, stride, source.data(), source.size()) != 0)
    fail("a meshopt buffer does not decode");
  if (filter == "OCTAHEDRAL" && (stride == 4 || stride == 8)) {
    meshopt_decodeFilterOct(bytes.data(), count, stride);
  } else if (filter == "QUATERNION" && stride == 8) {
    meshopt_decodeFilterQuat(bytes.data(), count, stride);
  } else if (filter == "EXPONENTIAL" && attributes) {
    meshopt_decodeFilterExp(bytes.data(), count, stride);
  } else if (filter != "NONE") {
    fail("its filter is unknown, or does not suit its stride");
  }
  return bytes;
}

}  // namespace

Chunks chunks_of(ByteSpan file) {
  if (!as_text(file).starts_with(kMagic)) return {file};
  ByteReader reader(file);
  constexpr size_t kHeaderSize = 12;
  if (file.size() < kHeaderSize) throw_truncated("the GLB ends early");
  reader.take(kMagic.size());
  if (reader.get<uint32_t>() != 2)
    throw_unsupported("only glTF 2 is read; 'gltf-pipeline' converts glTF 1");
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
    if (type != kJsonChunk && type != kBinaryChunk) ++chunks.others;
  }
  return chunks;
}

Bytes decode_data_uri(const Member& json) {
  const std::string text = json.text();
  const std::string_view uri = text;
  const size_t comma = uri.find(',');
  if (comma == std::string_view::npos) json.fail("a data URI has no content");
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
    if (digit == std::string_view::npos) json.fail("a data URI is not base64");
    bits = (bits << 6) | static_cast<uint32_t>(digit);
    count += 6;
    if (count >= 8) bytes.push_back(static_cast<uint8_t>(bits >> (count -= 8)));
  }
  return bytes;
}

Buffers::Buffers(const Json& json, ByteSpan binary_chunk, SceneBuilder& builder)
    : root_(json),
      binary_chunk_(binary_chunk),
      builder_(builder),
      numbers_left_(kFreeNumbers),
      numbers_for_a_byte_(kMostOverlap) {
  for (const Member& view : root_["bufferViews"].items()) {
    if (view.extension(kMeshopt).exists()) numbers_for_a_byte_ = 2 * kBestRatio;
  }
  numbers_left_ += numbers_for_a_byte_ * binary_chunk.size();
}

void Buffers::spend(uint64_t numbers) {
  if (numbers > numbers_left_)
    throw_unsupported("its accessors are past the limit for the data that its buffers hold");
  numbers_left_ -= numbers;
}

ByteSpan Buffers::buffer(const Member& index) {
  const uint32_t number = index.index(root_["buffers"]);
  const Member uri = root_["buffers"].at(number)["uri"];
  if (!uri.exists()) return binary_chunk_;
  if (const auto known = buffers_.find(number); known != buffers_.end()) return known->second;
  const std::string text = uri.text();
  const Bytes& bytes = storage_.emplace_back(
      text.starts_with("data:")
          ? decode_data_uri(uri)
          : read_file(builder_.require(text, builder_.source().parent_path())));
  numbers_left_ += numbers_for_a_byte_ * bytes.size();
  return buffers_[number] = bytes;
}

ByteSpan Buffers::range_in_buffer(const Member& view, uint32_t index) {
  const ByteSpan bytes = buffer(view["buffer"]);
  const size_t begin = view["byteOffset"].whole(0);
  const size_t size = view["byteLength"].whole();
  if (begin + size > bytes.size()) {
    const std::string uri = root_["buffers"].at(view["buffer"].whole())["uri"].text("data:");
    throw_truncated(fmt::format("{} has {} bytes, and {} are needed by /bufferViews/{}",
                                uri.starts_with("data:") ? "its buffer" : uri, bytes.size(),
                                begin + size, index));
  }
  return bytes.subspan(begin, size);
}

ByteSpan Buffers::view(const Member& index) { return view(index.index(root_["bufferViews"])); }

ByteSpan Buffers::view(uint32_t index) {
  if (const auto known = views_.find(index); known != views_.end()) return known->second;
  const Member json = root_["bufferViews"].at(index);
  const Member compressed = json.extension(kMeshopt);
  if (!compressed.exists()) return views_[index] = range_in_buffer(json, index);
  const Bytes& bytes =
      storage_.emplace_back(decode_meshopt(compressed, range_in_buffer(compressed, index)));
  spend(bytes.size() / sizeof(uint32_t));
  return views_[index] = bytes;
}

std::vector<uint32_t> Buffers::read_elements(const Member& source, const ElementType& type,
                                             uint64_t count) {
  constexpr uint64_t kLongestStride = 1 << 16;
  const ByteSpan bytes = view(source["bufferView"]);
  const Member stated = root_["bufferViews"].at(source["bufferView"].whole())["byteStride"];
  const uint64_t stride = std::clamp<uint64_t>(stated.whole(0), type.size(), kLongestStride);
  const uint64_t begin = source["byteOffset"].whole(0);
  if (count > 0 && begin + ((count - 1) * stride) + type.size() > bytes.size())
    source.fail("it runs past its buffer view");
  spend(count * type.width());
  std::vector<uint32_t> words(count * type.width());
  for (uint32_t c = 0; c < type.width(); ++c) {
    const uint64_t first = begin + type.offset_of(c);
    for (size_t i = 0; i < count; ++i)
      words[(i * type.width()) + c] = type.load(&bytes[first + (i * stride)]);
  }
  return words;
}

void Buffers::apply_sparse(const Member& sparse, Accessor& accessor) {
  const uint64_t count = sparse["count"].whole();
  const uint32_t width = accessor.type.width();
  const std::vector<uint32_t> indices =
      read_elements(sparse["indices"], {read_component(sparse["indices"])}, count);
  const std::vector<uint32_t> words = read_elements(sparse["values"], accessor.type, count);
  for (size_t i = 0; i < count; ++i) {
    if (indices[i] >= accessor.count()) sparse["indices"].fail("an index is out of range");
    std::copy_n(&words[i * width], width, &accessor.words[size_t{indices[i]} * width]);
  }
}

std::shared_ptr<const Accessor> Buffers::accessor(uint32_t index, const ElementType& type) {
  const Member json = root_["accessors"].at(index);
  const uint64_t count = json["count"].whole();
  std::shared_ptr<const Accessor>& known =
      known_[{json_of(type), count, json["bufferView"].json(), json["byteOffset"].whole(0),
              json["sparse"].json()}];
  if (known) return known;
  Accessor accessor{type};
  if (json["bufferView"].exists()) {
    accessor.words = read_elements(json, type, count);
  } else {
    spend(count * type.width());
    accessor.words.resize(count * type.width());
  }
  if (json["sparse"].exists()) apply_sparse(json["sparse"], accessor);
  return known = std::make_shared<Accessor>(std::move(accessor));
}

}  // namespace ptm::gltf
