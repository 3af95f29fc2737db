#include <set>

#include "formats/gltf/check.h"
#include "formats/gltf/names.h"
#include "lib/asset/export.h"
#include "lib/base/json.h"
#include "lib/image/read.h"
#include "lib/image/write.h"

namespace ptm {
namespace {

constexpr int kVertexBuffer = 34962;
constexpr int kIndexBuffer = 34963;

/// For a primitive that has not come yet: six vertices in one place, which suit every mode.
gltf::Accessor stand_in(std::string_view attribute, const gltf::ElementType& type) {
  constexpr size_t kCount = 6;
  gltf::Accessor accessor{type, std::vector<uint32_t>(kCount * type.width())};
  for (size_t i = 0; i < accessor.words.size(); i += type.width()) {
    if (attribute == "NORMAL" || attribute == "TANGENT" || attribute == "WEIGHTS_0")
      accessor.words[i] = type.word_of(1);
    if (attribute == "TANGENT" && type.width() == 4) accessor.words[i + 3] = type.word_of(1);
  }
  return accessor;
}

void add_bounds(Json& json, const gltf::Accessor& accessor) {
  gltf::ElementType stored = accessor.type;
  stored.normalized = false;
  std::vector<double> least(stored.width(), INFINITY);
  std::vector<double> most(stored.width(), -HUGE_VAL);
  for (size_t i = 0; i < accessor.words.size(); ++i) {
    const double number = stored.number_of(accessor.words[i]);
    if (!std::isfinite(number)) return;
    least[i % least.size()] = std::min(least[i % least.size()], number);
    most[i % most.size()] = std::max(most[i % most.size()], number);
  }
  for (const auto& [key, numbers] : {std::pair("min", &least), std::pair("max", &most)}) {
    for (const double number : *numbers)
      json[key].push_back(stored.is_float() ? Json(number) : Json(static_cast<int64_t>(number)));
  }
}

class GlbWriter {
 public:
  GlbWriter(gltf::Document document, std::span<const TextureSource> textures)
      : document_(std::move(document)), root_(document_.json), graph_(root_), textures_(textures) {}

  Bytes write() {
    drop_incomplete_clips();
    for (const gltf::MeshEntry& mesh : graph_.meshes) {
      for (const gltf::Primitive& primitive : mesh.primitives) prepare(primitive);
    }
    place_carried_views();
    for (uint32_t i = 0; i < document_.accessors.size(); ++i) write_accessor(i);
    for (size_t i = 0; i < document_.image_textures.size(); ++i) write_image(i);
    while (!free_views_.empty()) add_view(Bytes(4));
    root_.erase("buffers");
    if (!buffer_.bytes().empty())
      gltf::append(root_, "buffers", {{"byteLength", buffer_.bytes().size()}});
    std::string text = json_text(root_);
    text.resize(round_up<size_t>(text.size(), 4), ' ');
    return glb_of(as_bytes(text), buffer_.bytes());
  }

 private:
  void drop_incomplete_clips() {
    for (size_t i = graph_.clips.size(); i-- > 0;) {
      if (gltf::has_data(graph_.clips[i], document_.accessors)) continue;
      root_["animations"].erase(i);
      if (root_["animations"].empty()) root_.erase("animations");
    }
  }

  void prepare(const gltf::Primitive& primitive) {
    const auto bind = [&](std::string_view attribute, uint32_t index, int target) {
      targets_[index] = target;
      if (!document_.accessors[index])
        document_.accessors[index] =
            std::make_shared<gltf::Accessor>(stand_in(attribute, graph_.accessors[index].type));
    };
    for (const auto& [name, index] : primitive.attributes) bind(name, index, kVertexBuffer);
    for (const uint32_t index : primitive.vertex_accessors()) bind("", index, kVertexBuffer);
    if (primitive.indices) bind("", *primitive.indices, kIndexBuffer);
  }

  void fill_view(Json& view, ByteSpan bytes) {
    view.update(
        {{"buffer", 0}, {"byteOffset", buffer_.bytes().size()}, {"byteLength", bytes.size()}});
    buffer_.append(bytes);
    // Extensions may keep doubles in theirs.
    buffer_.grow(round_up<size_t>(bytes.size(), 8) - bytes.size());
  }

  /// They keep their indices. One that has not come yet is zeros.
  void place_carried_views() {
    const gltf::Member views = gltf::Member(root_)["bufferViews"];
    for (uint32_t i = 0; i < views.size(); ++i) {
      const auto own = document_.views.find(i);
      if (!views.at(i).exists()) {
        free_views_.insert(i);
      } else if (own != document_.views.end()) {
        fill_view(root_["bufferViews"][i], own->second);
      } else {
        fill_view(root_["bufferViews"][i], Bytes(views.at(i)["byteLength"].whole()));
      }
    }
  }

  uint32_t add_view(ByteSpan bytes, Json view = Json::object()) {
    fill_view(view, bytes);
    if (free_views_.empty()) return gltf::append(root_, "bufferViews", std::move(view));
    const uint32_t index = free_views_.extract(free_views_.begin()).value();
    root_["bufferViews"][index] = std::move(view);
    return index;
  }

  /// One that has not come yet has no view, and so is zeros.
  void write_accessor(uint32_t index) {
    const std::shared_ptr<const gltf::Accessor> accessor = std::move(document_.accessors[index]);
    if (!accessor || accessor->words.empty()) {
      root_["accessors"][index]["count"] = graph_.accessors[index].count.value_or(1);
      return;
    }
    Json view = Json::object();
    uint32_t stride = accessor->type.size();
    if (const auto target = targets_.find(index); target != targets_.end()) {
      view["target"] = target->second;
      if (target->second == kVertexBuffer && stride % 4 != 0)
        view["byteStride"] = stride = round_up(stride, 4U);
    }
    const uint32_t own_view = add_view(accessor->packed(stride), std::move(view));
    Json& json = root_["accessors"][index];
    json.update({{"bufferView", own_view},
                 {"componentType", accessor->type.component},
                 {"count", accessor->count()}});
    json.erase("min");
    json.erase("max");
    add_bounds(json, *accessor);
  }

  void write_image(size_t index) {
    static const Bytes blank = encode_png(Image::blank({1, 1, 4, 8}));
    const std::optional<uint32_t> texture = document_.image_textures[index];
    const gltf::Member carried = gltf::Member(root_)["images"].at(index)["bufferView"];
    if (!texture && document_.views.contains(static_cast<uint32_t>(carried.whole()))) return;
    const Bytes& file = texture ? textures_[*texture].file : blank;
    const auto [view, is_new] = view_of_texture_.try_emplace(texture);
    if (is_new) view->second = add_view(file);
    root_["images"][index].update(
        {{"bufferView", view->second},
         {"mimeType", image_ending(file) == ".jpg" ? "image/jpeg" : "image/png"}});
  }

  gltf::Document document_;
  Json& root_;
  gltf::Graph graph_;
  std::span<const TextureSource> textures_;
  std::map<uint32_t, int> targets_;  ///< By accessor.
  std::map<std::optional<uint32_t>, uint32_t> view_of_texture_;
  std::set<uint32_t> free_views_;
  ByteWriter buffer_;
};

}  // namespace

Bytes glb_of(ByteSpan text, ByteSpan binary) {
  constexpr size_t kHeader = 12;
  constexpr size_t kChunkHeader = 8;
  const size_t size =
      kHeader + kChunkHeader + text.size() + (binary.empty() ? 0 : kChunkHeader + binary.size());
  if (size > UINT32_MAX) throw Error("a GLB file cannot be larger than 4 GiB; use .obj");
  ByteWriter out;
  out.reserve(size);
  out.append(as_bytes(gltf::kMagic));
  out.put(uint32_t{2});
  out.put(static_cast<uint32_t>(size));
  const auto chunk = [&](std::string_view type, ByteSpan content) {
    out.put(static_cast<uint32_t>(content.size()));
    out.append(as_bytes(type));
    out.append(content);
  };
  chunk(gltf::kJsonChunk, text);
  if (!binary.empty()) chunk(gltf::kBinaryChunk, binary);
  return out.take();
}

Bytes encode_glb(gltf::Document document, std::span<const TextureSource> textures) {
  return GlbWriter(std::move(document), textures).write();
}

}  // namespace ptm
