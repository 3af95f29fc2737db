#include "tests/formats/reference_description.h"

#include <nlohmann/json.hpp>

namespace ptm::test::reference {
namespace descriptions {
namespace {

// Its objects keep their members in the byte order of their names.
using Json = nlohmann::json;

Json list_in(const Json& object, const char* name) { return object.value(name, Json::array()); }

AccessorData accessor_of(const Json& json) {
  const std::map<std::string, Int> widths = {{"SCALAR", 1}, {"VEC2", 2}, {"VEC3", 3}, {"VEC4", 4},
                                             {"MAT2", 4},   {"MAT3", 9}, {"MAT4", 16}};
  AccessorData accessor{{json.at("componentType").get<Int>(),
                         widths.at(json.at("type").get<std::string>()),
                         json.value("normalized", false)}};
  if (json.contains("count")) accessor.count = json.at("count").get<Int>();
  return accessor;
}

Way way_of(const std::string& name, Int width, bool of_target) {
  if (!of_target) {
    if (name == "POSITION") return Way::position;
    if (name == "NORMAL") return Way::normal;
    if (name == "TEXCOORD_0" && width == 2) return Way::uv0;
    if (name == "TEXCOORD_1" && width == 2) return Way::uv1;
    if (name == "COLOR_0") return Way::colour;
    if (name == "TANGENT" && width == 4) return Way::tangent;
    if (name.starts_with("WEIGHTS_")) return Way::shares;
  }
  if (name == "POSITION") return Way::steps;
  if (name == "NORMAL" || name == "TANGENT") return Way::directions;
  return name.starts_with("TEXCOORD_") ? Way::uvs : Way::labels;
}

PartDescription part_of(const Json& primitive, const Row<AccessorData>& accessors) {
  PartDescription part{.indices = primitive.at("indices").get<Int>(), .records = {.whole = 1285}};
  const auto add = [&](const Json& attributes, bool of_target) {
    for (const auto& [name, index] : attributes.items()) {
      const AccessorData& accessor = accessors[index.get<Int>()];
      require(!accessor.count);
      const Way way = way_of(name, accessor.type.width, of_target);
      part.attributes.push_back(
          {index.get<Int>(), accessor.type, way, part.records.fields.count()});
      if (way < Way::labels) continue;
      FieldKind kind = way == Way::labels ? FieldKind::labels : FieldKind::amounts;
      if (way == Way::shares) kind = FieldKind::shares;
      part.records.fields.emplace_back(kind, accessor.type.width);
      if (way == Way::shares && accessor.type.bits() == 8) part.records.whole = 255;
    }
  };
  add(primitive.at("attributes"), false);
  for (const Json& target : list_in(primitive, "targets")) add(target, true);
  require(part.has(Way::position));
  return part;
}

/// Also reads the images' textures, since the document has their number.
void read_document(Reader& in, DocumentDescription& description) {
  const Data text = in.sized();
  description.json.assign(text.begin(), text.end());
  const Json json = Json::parse(description.json);
  for (const Json& accessor : list_in(json, "accessors"))
    description.accessors.push_back(accessor_of(accessor));
  for (Int index = 0; const Json& view : list_in(json, "bufferViews")) {
    if (!view.is_null()) description.view_sizes[index] = view.at("byteLength").get<Int>();
    ++index;
  }
  for (const Json& mesh : list_in(json, "meshes")) {
    for (const Json& primitive : list_in(mesh, "primitives")) {
      const Int indices = primitive.value("indices", Int{-1});
      if (indices < 0 || description.accessors[indices].count) continue;
      if (std::ranges::count(description.parts, indices, &PartDescription::indices) == 0)
        description.parts.push_back(part_of(primitive, description.accessors));
    }
  }
  for (size_t left = list_in(json, "images").size(); left > 0; --left)
    require(in.varint() <= description.texture_sizes.count());
}

void read_parts(Reader& in, DocumentDescription& description) {
  Row<PartFrame> frames;
  for (Int left = in.varint(); left > 0; --left) {
    frames.push_back({{in.f32(), in.f32(), in.f32()}, {in.f32(), in.f32(), in.f32()}});
    for (const double step : frames.back().step) require(step > 0);
  }
  for (PartDescription& part : description.parts) {
    part.frame = frames[in.varint()];
    part.triangles = in.varint();
    part.uv_bits = in.varint();
    part.finish = in.varint();
    require(part.uv_bits <= 24 && part.finish <= 2);
    description.layout.records.push_back(part.records);
  }
}

void read_groups(Reader& in, DocumentDescription& description) {
  for (Int left = in.varint(); left > 0; --left) {
    const Int code = in.varint();
    const PartDescription& part = description.parts[code / 2];
    description.faceted.push_back(code % 2);
    description.layout.part_of_group.push_back(code / 2);
    description.layout.groups.push_back({part.has(Way::normal) && code % 2 == 0,
                                         part.has(Way::uv0) || part.has(Way::uv1),
                                         part.has(Way::uv1), part.has(Way::colour),
                                         part.has(Way::tangent), !part.records.fields.empty()});
  }
  require(!description.faceted.empty());
}

}  // namespace
}  // namespace descriptions

DocumentDescription read_document_description(Reader stream) {
  Reader in(unzstd(stream.bytes(stream.bits(32))));
  DocumentDescription description;
  for (Int left = in.varint(); left > 0; --left) {
    in.sized();  // name
    description.texture_sizes.push_back(in.varint());
    in.bytes(4);  // mean
  }
  descriptions::read_document(in, description);
  descriptions::read_parts(in, description);
  descriptions::read_groups(in, description);
  in.varint();  // lossless
  description.first_block = in.sized();
  for (Int left = in.varint(); left > 0; --left) description.block_sizes.push_back(in.varint());
  description.finish_size = in.varint();
  in.bytes(24 + 24 + 4);  // origin, bounds, step
  for (size_t i = 0; i < 3; ++i) description.layout.extent[i] = in.varint();
  description.layout.normal_length = (Int{1} << (in.varint() - 1)) - 1;
  description.colour_scale = in.varint();
  description.vertices = in.varint();
  description.triangles = in.varint();
  in.varint();  // base triangles
  description.mesh_size = in.varint();
  return description;
}

}  // namespace ptm::test::reference
