// Textures, models, cells and impostors.

#include "formats/cells/cells.h"
#include "formats/common/hash.h"
#include "formats/common/zstd.h"
#include "formats/impostor/messages.h"
#include "formats/model/file_decoder.h"
#include "formats/spiht/encode.h"
#include "formats/texture/texture.h"
#include "lib/batch/record.h"
#include "tests/fuzz/parts.h"
#include "tests/fuzz/targets.h"
#include "tests/support/images.h"

namespace ptm::fuzz {
namespace {

/// One for each golden file with that ending.
template <class PartsOf>
Inputs seeds_from(std::string_view ending, const PartsOf& parts) {
  Inputs seeds;
  for (const Bytes& file : files_in(golden_folder(), ending)) seeds.push_back(join(parts(file)));
  return seeds;
}

/// As the C library does, in pieces of a size that goes by the content.
void feed_in_pieces(FileDecoder& decoder, ByteSpan file) {
  const size_t piece = 1 + (hash64(file) % file.size());
  for (size_t at = 0; at < file.size(); at += piece)
    decoder.feed(file.subspan(at, std::min(piece, file.size() - at)));
}

/// An index with any entries, and a rerun's record in its fields.
void parse_container(ByteSpan input) {
  constexpr Format kAny{"any", "\x89TST", 1, "AB"};
  const std::vector<ByteSpan> parts = split(input, 2);
  ByteWriter out;
  out.append(as_bytes(kAny.magic));
  out.put(kAny.version);
  out.put(static_cast<uint32_t>(out.bytes().size() + parts[0].size() + (2 * sizeof(uint32_t))));
  out.append(parts[0]);
  out.put(checksum(out.bytes()));
  out.append(parts[1]);
  const Index index = read_container(kAny, out.bytes());
  require(index.file_size() == out.bytes().size(), "the sections end the file");
  ByteReader fields(index.fields);
  read_record(fields, "in/a.obj");
}

Inputs container_seeds() {
  ByteWriter record;
  write_record(record,
               {{"textures"},
                {{{"a.mtl", "in", false, "in/a.mtl"}, 1}, {{"b.png", "/b", true}}},
                {{"scene.json", 2}},
                {3, 4, {{"cells", 5}}}},
               "in/a.obj");
  ByteWriter entries;
  entries.sized(record.bytes());
  const Bytes content = {1, 2, 3};
  entries.put('A');
  entries.varint(content.size());
  entries.put(checksum(content));
  return {join(std::array{entries.take(), content})};
}

/// Whole, level by level, and as its bytes come.
template <const Format& kFormat>
void parse_texture(ByteSpan input) {
  const Bytes file = container_of(kFormat, split(input));
  const TextureLayout layout = texture_layout(file);
  if (layout.shape.pixel_count() > kMostPixels) return;
  const Image image = decode_texture(file);
  require(image.shape == layout.shape && image.data.size() == image.shape.byte_size(),
          "a picture has the stated shape");
  const MipChain chain = decode_mip_chain(ByteSpan(file).first(layout.level_ends[0]), 0);
  require(*chain.back() == image, "a client gets the same picture");
  FileDecoder decoder;
  feed_in_pieces(decoder, file);
  require(decoder.textures()[0].image(0) == image, "the C library gets the same picture");
  (void)decoder.textures()[0].image(static_cast<uint32_t>(file.size() % 4));
}

template <const Format& kFormat>
Inputs texture_seeds() {
  return seeds_from(kFormat.name, [](ByteSpan file) { return parts_of(kFormat, file); });
}

constexpr Format kSpiht1{spiht::kFormat.name, spiht::kFormat.magic, 1, spiht::kFormat.tags};

Inputs spiht_seeds() {
  const Image image = test::make_image({70, 37, 3, 8});
  const spiht::Purpose purpose{
      UsedSamples(), true, {{1, 0.1, 0.01}, {0.1, 0.5}, {1, 4, 0, 0.1, 2, 1}}};
  Inputs seeds;
  for (const bool raw_bits : {false, true}) {
    for (const spiht::Purpose& own : {spiht::Purpose(), purpose})
      seeds.push_back(join(parts_of(
          spiht::kFormat, spiht::encode(image, {.psnr = 35, .raw_bits = raw_bits}, own).file)));
  }
  return seeds;
}

void check_meshes(std::span<const Mesh> meshes, size_t material_count) {
  for (const Mesh& mesh : meshes) {
    require(mesh.material < material_count, "a mesh has a material");
    for (const Triangle& triangle : mesh.triangles)
      require(std::ranges::max(triangle) < mesh.vertices.size(), "a triangle has its vertices");
  }
}

/// The parts are a description, a count of steps, and the vertex splits.
void parse_mesh(ByteSpan input) {
  const std::vector<ByteSpan> parts = split(input, 3);
  const Bytes frame = zstd_compress(parts[0], 1);
  ByteWriter stream;
  stream.put(static_cast<uint32_t>(frame.size()));
  stream.append(frame);
  const model::Description description = model::decode_description(stream.bytes(), 1).value();
  pmesh::Decoder decoder(description.layout, description.whole);
  decoder.feed(parts[2]);
  decoder.refine(ByteReader(parts[1]).varint_below(UINT32_MAX));
  check_meshes(decoder.meshes(), description.materials.size());
}

std::vector<Bytes> mesh_parts(ByteSpan file) {
  const model::Contents contents(file);
  const Bytes description = model::encode_description(contents.description());
  ByteWriter steps;
  steps.varint(contents.steps);
  return {zstd_decompress(ByteSpan(description).subspan(sizeof(uint32_t)), UINT32_MAX),
          steps.take(), contents.mesh};
}

Inputs mesh_seeds() {
  Inputs seeds = seeds_from(".pmesh", mesh_parts);
  std::ranges::move(seeds_from(".ptmodel", mesh_parts), std::back_inserter(seeds));
  return seeds;
}

/// Units, and the streams that are dealt out over them.
void parse_model(ByteSpan input) {
  const std::vector<ByteSpan> parts = split(input);
  Format first_version = model::kModelFormat;
  first_version.version = 1;
  Bytes file = container_of(first_version, parts);
  const model::Header header = model::read_header(file).value();
  for (uint64_t unit = 0; unit * header.unit_size < header.units.end; ++unit) {
    reseal(file,
           {std::max(header.units.begin, unit * header.unit_size),
            std::min(header.units.end, (unit + 1) * header.unit_size)},
           unit);
  }
  FileDecoder decoder;
  feed_in_pieces(decoder, file);
  const model::Contents contents(file);
  const std::vector<Mesh> meshes = meshes_of(contents.surface(), contents.description().layout);
  require(decoder.model()->meshes() == meshes, "the C library gets the same mesh");
  for (const PrefixDecoder& texture : decoder.textures()) (void)texture.image(0);
  (void)contents.surface(static_cast<uint32_t>(triangle_count(meshes) / 2));
}

Inputs model_seeds() {
  return seeds_from(".ptmodel", [](ByteSpan file) { return parts_of(model::kModelFormat, file); });
}

void parse_cells(ByteSpan input) {
  const Cells cells = decode_cells(container_of(kCellsFormat, split(input), 'O'));
  require(decode_cells(encode_cells(cells)) == cells, "cells come back as they were");
  std::vector<CellTree::Crossing> crossings;
  cells.tree.cells_along(cells.tree.bounds.min, cells.tree.bounds.max, crossings);
  require(cells.tree.cell_boxes().size() == cells.triangle_counts().size(), "each cell has a box");
}

Inputs cells_seeds() {
  return seeds_from(".cells", [](ByteSpan file) { return parts_of(kCellsFormat, file, 'O'); });
}

/// The parts are a welcome, and then the section of each update.
void parse_impostors(ByteSpan input) {
  const std::vector<ByteSpan> parts = split(input);
  impostor::decode_welcome(parts[0]);
  impostor::Database database;
  for (const ByteSpan part : std::span(parts).subspan(1)) {
    const Bytes update = container_of(impostor::kUpdateFormat, std::array{ByteSpan(), part});
    apply(impostor::decode_update(update), impostor::kDefaultTriangleBudget, database);
  }
  for (const auto& [number, kept] : database) {
    for (const impostor::Leaf& leaf : kept.leaves)
      require(leaf.region.x1 <= kept.reference.size.x && leaf.region.y1 <= kept.reference.size.y,
              "a leaf is within its picture");
    for (const impostor::Tile& tile : kept.tiles) {
      if (tile.region.area() <= kMostPixels) decode_tile(tile);
    }
  }
}

Inputs impostor_seeds() {
  const fs::path folder = golden_folder() / "rooms.impostors";
  std::vector<Bytes> parts = files_in(folder, ".json");
  Inputs seeds;
  for (const Bytes& update : files_in(folder, ".update")) {
    parts.push_back(parts_of(impostor::kUpdateFormat, update)[1]);
    seeds.push_back(join(parts));
  }
  return seeds;
}

}  // namespace

std::vector<Target> format_targets() {
  return {{"container", parse_container, container_seeds},
          {"ptm", parse_texture<lossless::kFormat>, texture_seeds<lossless::kFormat>},
          {"spiht", parse_texture<kSpiht1>, texture_seeds<kSpiht1>},
          {"spiht2", parse_texture<spiht::kFormat>, spiht_seeds},
          {"mesh", parse_mesh, mesh_seeds},
          {"model", parse_model, model_seeds},
          {"cells", parse_cells, cells_seeds},
          {"impostors", parse_impostors, impostor_seeds}};
}

}  // namespace ptm::fuzz
