#include "tests/support/oversized_formats.h"

#include "formats/cells/cells.h"
#include "formats/common/zstd.h"
#include "formats/model/units.h"
#include "formats/ptm/header.h"
#include "formats/scene/map.h"
#include "formats/scene/root.h"
#include "formats/spiht/header.h"

namespace ptm::test {
namespace {

constexpr ImageShape kLargest{32768, 16384, 4, 16};
/// In 32 bits, it has no pixels.
constexpr ImageShape kSquare{65536, 65536, 1, 8};

Bytes empty_ptm(const ImageShape& shape) {
  ByteWriter fields;
  write_shape(fields, shape);
  const std::vector<SectionContent> levels(shape.level_count(), {lossless::kLevelTag, Bytes(8)});
  return write_container(lossless::kFormat, fields.bytes(), levels);
}

Bytes empty_spiht(const ImageShape& shape) {
  ByteWriter fields;
  spiht::write_coding(fields, {shape});
  fields.grow(3);
  return write_container(spiht::kFormat, fields.bytes(), {{spiht::kStreamTag, {}}});
}

/// With no more than a description, which has no textures and that content after them.
Bytes model_of(const std::string& json, uint8_t version = 1) {
  ByteWriter content;
  content.varint(0);
  content.sized(as_bytes(json));
  const Bytes frame = zstd_compress(content.bytes(), 1);
  ByteWriter stream;
  stream.put(static_cast<uint32_t>(frame.size()));
  stream.append(frame);
  const model::Unit unit{0, {{model::kDescriptionStream, stream.bytes().size()}}};
  Format format = model::kModelFormat;
  format.version = version;
  return model::write_units(format, 1 << 20, {&unit, 1}, std::array{stream.bytes()});
}

Bytes cells_of_many_triangles() {
  ByteWriter fields;
  fields.grow(sizeof(Cells::origin) + sizeof(Cells::fingerprint));
  fields.varint(4'000'000'000);
  return write_container(kCellsFormat, fields.bytes(), {});
}

/// Its map has a grid, and then that.
OversizedFile scene_of(const char* name, ByteSpan catalogue, const char* cause) {
  ByteWriter content;
  content.put(int8_t{0});
  content.append(catalogue);
  const Bytes map =
      write_container(scene::kMapFormat, {}, {{'M', zstd_compress(content.bytes(), 1)}});
  const scene::Root root{.map_file = scene::file_name_for(map, scene::kMapEnding),
                         .viewpoints = {{}}};
  return {name, scene::encode_root(root), cause, map};
}

Bytes many_textures() {
  ByteWriter catalogue;
  catalogue.varint(60'000'000);
  catalogue.grow(60'000'001);
  return catalogue.take();
}

Bytes square_texture() {
  ByteWriter catalogue;
  const scene::TextureEntry entry{"a", scene::file_name_for({}, ".ptm"), kSquare};
  scene::write_catalogue(catalogue, {&entry, 1});
  return catalogue.take();
}

}  // namespace

std::string repeated(const std::string& text, size_t count) {
  std::string all;
  for (size_t i = 0; i < count; ++i) all += text;
  return all;
}

std::vector<OversizedFile> oversized_formats() {
  const std::string deep = repeated("[", 500'000);
  const std::string deep_root = R"({"format":"ptm-scene","x":)" + deep + R"("checksum"})";
  const char* too_many_pixels = "65536x65536 is past the limit";
  return {
      {"empty.ptm", empty_ptm(kLargest), "corrupt"},
      {"empty.spiht", empty_spiht(kLargest), "too few"},
      {"square.ptm", empty_ptm(kSquare), too_many_pixels},
      {"square.spiht", empty_spiht(kSquare), too_many_pixels},
      {"materials.ptmodel", model_of('[' + repeated("{},", 1'000'000) + "{}]"), "65535 materials"},
      {"text.ptmodel", model_of('[' + repeated("0,", 30'000'000)), "bytes of materials"},
      {"deep.ptmodel", model_of(deep), "64 levels"},
      {"document.ptmodel", model_of('[' + repeated("0,", 30'000'000), 2), "values in a document"},
      {"keyframes.ptmodel",
       model_of(R"({"accessors": [{"componentType": 5126, "type": "MAT4", "count": 100000000}]})",
                2),
       "numbers in accessors"},
      scene_of("textures.json", many_textures(), "65535 textures"),
      scene_of("square.json", square_texture(), too_many_pixels),
      {"deep.json", to_bytes(as_bytes(deep_root)), "64 levels"},
      {"triangles.cells", cells_of_many_triangles(), "100000000 triangles"}};
}

}  // namespace ptm::test
