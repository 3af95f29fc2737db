#include "lib/import/foreign.h"

namespace ptm {
namespace {

// Both ends are one build on one machine, so plain values go as they lie in memory.
template <class T>
concept Plain = std::is_trivially_copyable_v<T>;

template <class T>
concept List = requires { typename T::allocator_type; };

/// Calls `visit` with all the members of a struct that is not plain.
template <class T, class Visit>
void with_members(T& value, const Visit& visit) {
  using Struct = std::remove_const_t<T>;
  if constexpr (std::is_same_v<Struct, Mesh>) {
    visit(value.material, value.attributes, value.vertices, value.triangles);
  } else if constexpr (std::is_same_v<Struct, ClassicMaterial>) {
    visit(value.name, value.surface);
  } else if constexpr (std::is_same_v<Struct, ClassicImage>) {
    visit(value.reference, value.embedded);
  } else if constexpr (std::is_same_v<Struct, ForeignCamera>) {
    visit(value.name, value.transform, value.fov_radians);
  } else if constexpr (std::is_same_v<Struct, ForeignLoss>) {
    visit(value.what, value.count, value.is_minor);
  } else if constexpr (std::is_same_v<Struct, gltf::Accessor>) {
    visit(value.type, value.words);
  } else {
    visit(value.error, value.document, value.accessors, value.meshes, value.instances,
          value.materials, value.images, value.cameras, value.to_y_up, value.left_out,
          value.other_files);
  }
}

template <class T>
void send(ByteWriter& out, const T& value) {
  if constexpr (Plain<T>) {
    out.put(value);
  } else if constexpr (List<T>) {
    out.varint(value.size());
    for (const auto& item : value) send(out, item);
  } else {
    with_members(value, [&](const auto&... members) { (send(out, members), ...); });
  }
}

template <class T>
void receive(ByteReader& reader, T& value) {
  if constexpr (Plain<T>) {
    value = reader.get<T>();
  } else if constexpr (List<T>) {
    value.resize(reader.count());
    for (auto& item : value) receive(reader, item);
  } else {
    with_members(value, [&](auto&... members) { (receive(reader, members), ...); });
  }
}

}  // namespace

void ForeignScene::leave_out(const std::string& what, uint64_t count, bool is_minor) {
  if (count == 0) return;
  constexpr size_t kMostKinds = 100;
  const auto known = std::ranges::find(left_out, what, &ForeignLoss::what);
  if (known == left_out.end() && left_out.size() >= kMostKinds) {
    left_out.back() = {"other things", left_out.back().count + count};
    return;
  }
  (known != left_out.end() ? *known : left_out.emplace_back(ForeignLoss{what, 0, is_minor}))
      .count += count;
}

Bytes encode_foreign(const ForeignScene& scene) {
  ByteWriter out;
  send(out, scene);
  return out.take();
}

ForeignScene decode_foreign(ByteSpan bytes) {
  ByteReader reader(bytes);
  ForeignScene scene;
  receive(reader, scene);
  return scene;
}

}  // namespace ptm
