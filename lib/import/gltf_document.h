#pragma once

#include <list>

#include "lib/base/json.h"
#include "lib/import/scene_builder.h"

namespace ptm::gltf {

/// `count` elements of `components` numbers each. Doubles hold every index exactly.
struct Values {
  size_t components = 1;
  std::vector<double> numbers;

  [[nodiscard]] size_t count() const { return numbers.size() / components; }
  /// Components that the values lack keep those of `vector`.
  template <class Vector>
  [[nodiscard]] Vector get(size_t i, Vector vector) const {
    for (size_t c = 0; c < std::min<size_t>(components, Vector::length()); ++c) {
      vector[static_cast<int>(c)] =
          static_cast<typename Vector::value_type>(numbers[(i * components) + c]);
    }
    return vector;
  }
};

/// The member, or an empty object if there is none.
const Json& member(const Json& object, const char* name);
const Json& extension(const Json& object, const char* name);
/// A count, offset or code.
size_t size_in(const Json& object, const char* name, std::optional<size_t> fallback = {});

/// An array of numbers, or `vector` if there is none.
template <class Vector>
Vector vector_in(const Json& object, const char* name, Vector vector) {
  for (int i = 0; i < Vector::length() && object.contains(name); ++i) {
    object.at(name).at(static_cast<size_t>(i)).get_to(vector[i]);
  }
  return vector;
}

/// A glTF file's JSON and the data behind it. Every index and range is checked.
class Document {
 public:
  /// `file` must outlive the document.
  Document(ByteSpan file, SceneBuilder& builder);

  [[nodiscard]] const Json& root() const { return root_; }
  /// Such as item("meshes", 3).
  [[nodiscard]] const Json& item(const char* array, const Json& index) const;
  ByteSpan view(const Json& index);
  std::shared_ptr<const Values> accessor(const Json& index);
  /// What a normalised accessor's integers are multiplied by; otherwise 1.
  static double unit_of(const Json& accessor);

 private:
  struct Decoded {
    const Json* accessor;
    std::shared_ptr<const Values> values;
  };

  Values decode(const Json& accessor);
  ByteSpan buffer(const Json& index);
  ByteSpan range_in_buffer(const Json& view);
  /// `typed` has their componentType.
  void read_elements(const Json& source, const Json& typed, size_t components,
                     std::span<double> out);
  void apply_sparse(const Json& accessor, Values& values);

  SceneBuilder& builder_;
  Json root_;
  ByteSpan binary_chunk_;
  std::map<size_t, Bytes> buffers_;
  std::map<size_t, Bytes> decoded_views_;
  std::list<Decoded> recent_;  ///< Primitives often share their vertices.
  size_t without_data_ = 0;
};

/// The content of a "data:" URI.
Bytes decode_data_uri(std::string_view uri);

}  // namespace ptm::gltf
