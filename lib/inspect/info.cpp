#include "lib/inspect/info.h"

#include <fmt/core.h>

#include <numeric>

#include "formats/model/decode.h"
#include "formats/spiht/header.h"
#include "formats/texture/texture.h"
#include "lib/base/files.h"
#include "lib/base/units.h"
#include "lib/cells/compute.h"
#include "lib/cells/hull.h"
#include "lib/image/compare.h"
#include "lib/inspect/encoded.h"
#include "lib/transport/scene_reader.h"

namespace ptm {
namespace {

void add_curve(Description& description, const spiht::Header& header) {
  description.json.update(
      {{"psnr", header.curve.back().psnr}, {"raw_bits", header.coding.raw_bits}});
  description.lines.emplace_back("       bytes     PSNR");
  for (const auto [end, psnr] : header.curve) {
    description.json["curve"].push_back({{"end", end}, {"psnr", psnr}});
    description.lines.push_back(fmt::format("{:12} {:5.2f} dB", end, psnr));
  }
}

void add_solids(Description& description, std::span<const Material> materials) {
  for (const Material& material : materials) {
    if (!material.solid) continue;
    const Solid& solid = *material.solid;
    const std::string_view pattern = kPatternNames.at(static_cast<size_t>(solid.pattern));
    description.json["solids"].push_back({{"material", material.name},
                                          {"pattern", pattern},
                                          {"scale", solid.scale},
                                          {"seed", solid.seed}});
    description.lines.push_back(fmt::format("{}: solid {}, with scale {:.3g} and seed {}",
                                            material.name, pattern, solid.scale, solid.seed));
  }
}

Description describe_texture(ByteSpan file) {
  const TextureLayout layout = texture_layout(file);
  const ImageShape& shape = layout.shape;
  const uint64_t whole_size = layout.level_ends.front();
  Description description{{{"format", layout.format.name},
                           {"version", layout.version},
                           {"bytes", file.size()},
                           {"width", shape.width},
                           {"height", shape.height},
                           {"channels", shape.channels},
                           {"bits", shape.bits},
                           {"complete", file.size() >= whole_size}}};
  description.lines = {
      fmt::format("{} version {}: {}, {}", layout.format.name, layout.version, describe(shape),
                  layout.lossless ? "lossless" : "lossy"),
      fmt::format(
          "{} bytes, {:.2f}:1{}", whole_size,
          static_cast<double>(shape.byte_size()) / static_cast<double>(whole_size),
          file.size() < whole_size ? fmt::format("; cut short at {} bytes", file.size()) : ""),
      "level          size   bytes needed"};
  for (uint32_t level = shape.level_count(); level-- > 0;) {
    const ImageShape mip = shape.level(level);
    const uint64_t end = layout.level_ends[level];
    description.json["levels"].push_back(
        {{"level", level}, {"width", mip.width}, {"height", mip.height}, {"end", end}});
    description.lines.push_back(
        fmt::format("{:5} {:>13} {:14}", level, fmt::format("{}x{}", mip.width, mip.height), end));
  }
  if (!layout.lossless) add_curve(description, spiht::whole_header(file));
  return description;
}

void add_units(Description& description, const model::UnitReader& reader) {
  constexpr size_t kUnitsListed = 12;
  description.lines.emplace_back("        end   mesh bytes   texture bytes");
  description.json["units"] = Json::array();
  const size_t textures = reader.description()->textures.size();
  for (size_t i = 0; i < reader.units().size(); ++i) {
    const model::Unit& unit = reader.units()[i];
    description.json["units"].push_back({{"end", reader.end_of(i)},
                                         {"mesh_bytes", unit.mesh_bytes()},
                                         {"texture_bytes", unit.texture_bytes(textures)},
                                         {"data_bytes", unit.data_bytes(textures)}});
    if (i < kUnitsListed)
      description.lines.push_back(fmt::format("{:11} {:12} {:15}", reader.end_of(i),
                                              unit.mesh_bytes(), unit.texture_bytes(textures)));
  }
  if (reader.units().size() > kUnitsListed)
    description.lines.push_back(
        fmt::format("and {} more units", reader.units().size() - kUnitsListed));
}

void add_document(Description& description, const model::Manifest& manifest) {
  const gltf::Graph& graph = manifest.graph;
  std::vector<std::string> clips;
  clips.reserve(graph.clips.size());
  for (const gltf::Clip& clip : graph.clips) clips.push_back(clip.name);
  description.json.update({{"nodes", graph.nodes.size()},
                           {"skins", graph.skins.size()},
                           {"animations", clips},
                           {"variants", graph.variants},
                           {"lossless", manifest.is_lossless},
                           {"data_bytes", manifest.data_size()}});
  description.lines.push_back(
      fmt::format("document: {} nodes, {} skins, {} animations, {} variants; {} of further data{}",
                  graph.nodes.size(), graph.skins.size(), clips.size(), graph.variants.size(),
                  format_size(manifest.data_size()), manifest.is_lossless ? "; lossless" : ""));
}

Description describe_model_file(ByteSpan file) {
  const model::Contents contents(file);
  const model::Header& header = *contents.reader.header();
  const model::Description& model = contents.description();
  const Box bounds = model.bounds;
  Description description{
      {{"format", header.format.name},
       {"version", header.version},
       {"bytes", file.size()},
       {"complete", contents.reader.is_complete()},
       {"mdu", header.unit_size},
       {"triangles", model.shown_triangles},
       {"stored_triangles", model.whole.triangles},
       {"vertices", model.whole.vertices},
       {"base_triangles", model.base_triangles},
       {"mesh_bytes", model.mesh_size},
       {"min", json_of_vector(model.origin + glm::dvec3(bounds.min))},
       {"max", json_of_vector(model.origin + glm::dvec3(bounds.max))},
       {"grid", model.layout.step},
       {"materials", model.materials.size()},
       {"textures", Json::array()}},
      {fmt::format("{} version {}: {} in units of {}{}", header.format.name, header.version,
                   format_size(header.file_size), format_size(header.unit_size),
                   contents.reader.is_complete()
                       ? ""
                       : fmt::format("; cut short at {} bytes", file.size())),
       fmt::format("mesh: {} triangles from a base of {}, in {}; {} materials",
                   model.shown_triangles, model.base_triangles, format_size(model.mesh_size),
                   model.materials.size())}};
  if (model.manifest) add_document(description, *model.manifest);
  add_solids(description, model.materials);
  for (const model::TextureEntry& texture : model.textures) {
    description.json["textures"].push_back({{"name", texture.name}, {"bytes", texture.size}});
    description.lines.push_back(
        fmt::format("texture '{}': {}", texture.name, format_size(texture.size)));
  }
  add_units(description, contents.reader);
  return description;
}

void add_cells(Description& description, const CellTree& tree, const glm::dvec3& origin,
               std::span<const CellLinks> links, std::span<const uint32_t> triangles) {
  const std::vector<Hull> hulls = hulls_of(tree);
  for (uint32_t id = 0; id < links.size(); ++id) {
    const Box box = hulls[id].bounds();
    description.json["cells"].push_back({{"id", id},
                                         {"triangles", triangles[id]},
                                         {"pvs", links[id].pvs},
                                         {"ach", links[id].ach()},
                                         {"neighbours", links[id].neighbours},
                                         {"min", json_of_vector(origin + glm::dvec3(box.min))},
                                         {"max", json_of_vector(origin + glm::dvec3(box.max))}});
  }
  const size_t total = std::accumulate(triangles.begin(), triangles.end(), size_t{0});
  const double fraction = mean_pvs_fraction(links, triangles);
  description.json.update({{"triangles", total}, {"mean_pvs_fraction", fraction}});
  description.lines.push_back(
      fmt::format("{} triangles in {} cells, each of which may see {:.1f}% of them on average",
                  total, links.size(), 100 * fraction));
}

Description describe_cells(ByteSpan file) {
  const Cells cells = decode_cells(file);
  const uint8_t version = read_container(kCellsFormat, file).version;
  Description description{
      {{"format", kCellsFormat.name}, {"version", version}, {"bytes", file.size()}},
      {fmt::format("cells version {}: {}, {} coverage hints", version, format_size(file.size()),
                   cells.has_coverage() ? "with" : "without")}};
  add_cells(description, cells.tree, cells.origin, cells.links, cells.triangle_counts());
  return description;
}

Description describe_scene(const fs::path& path) {
  const SceneReader reader(local_location(path));
  const scene::Root& root = reader.root();
  const scene::Map& map = reader.map();
  Description description{
      {{"format", "scene"},
       {"version", scene::kVersion},
       {"bytes", reader.size()},
       {"origin", json_of_vector(root.origin)},
       {"grid", map.grid},
       {"geometry_bytes", map.bases.size() + map.details.size()},
       {"base_bytes", map.bases.size()},
       {"page_bytes", map.pages.size()},
       {"shapes", map.shape_count},
       {"materials", map.materials.size()},
       {"textures", Json::array()}},
      {fmt::format("scene version {}: {}", scene::kVersion, format_size(reader.size()))}};
  std::vector<uint32_t> triangles;
  for (const std::vector<PlacedMeshes>& own : reader.geometry().by_cell)
    triangles.push_back(static_cast<uint32_t>(triangle_count(own)));
  const SceneCells cells = reader.cells();
  add_cells(description, cells.tree, root.origin, cells.links, triangles);
  description.lines.push_back(fmt::format(
      "geometry takes {}, of which {} is base meshes, with {} shared shapes; visibility takes {}",
      format_size(map.bases.size() + map.details.size()), format_size(map.bases.size()),
      map.shape_count, format_size(map.pages.size())));
  size_t stand_ins = 0;
  reader.for_each_stand_in([&](const scene::StandIn&, CellRun) { ++stand_ins; });
  const uint64_t stand_in_bytes =
      map.stand_ins ? map.stand_ins->top.stream.size() + map.stand_ins->shelf.size() : 0;
  description.json.update({{"stand_ins", stand_ins},
                           {"stand_in_bytes", stand_in_bytes},
                           {"sheet_count", map.sheet_sources.size()}});
  description.lines.push_back(
      fmt::format("{} stand-ins take {}; its atlases are cut into {} sheets", stand_ins,
                  format_size(stand_in_bytes), map.sheet_sources.size()));

  uint64_t texture_bytes = 0;
  for (const scene::TextureEntry& texture : map.textures) {
    const uint64_t size = fs::file_size(reader.locate(texture.file));
    description.json["textures"].push_back(
        {{"name", texture.name}, {"file", texture.file}, {"bytes", size}});
    texture_bytes += size;
  }
  description.lines.push_back(fmt::format("{} materials and {} textures, which take {}",
                                          map.materials.size(), map.textures.size(),
                                          format_size(texture_bytes)));
  add_solids(description, map.materials);
  for (const Viewpoint& view : root.viewpoints) {
    description.json["viewpoints"].push_back({{"name", view.name},
                                              {"eye", json_of_vector(view.eye)},
                                              {"target", json_of_vector(view.target)},
                                              {"fov", view.fov}});
    description.lines.push_back(fmt::format("viewpoint '{}' at {:.2f},{:.2f},{:.2f}", view.name,
                                            view.eye.x, view.eye.y, view.eye.z));
  }
  return description;
}

}  // namespace

Description describe_file(const fs::path& path) {
  return about(path, [&] {
    const Encoded encoded = open_encoded(path);
    if (encoded.kind == EncodedKind::scene) return describe_scene(path);
    if (encoded.kind == EncodedKind::model) return describe_model_file(encoded.file);
    return encoded.kind == EncodedKind::cells ? describe_cells(encoded.file)
                                              : describe_texture(encoded.file);
  });
}

}  // namespace ptm
