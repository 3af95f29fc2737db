#include "lib/build/stage_cache.h"

#include <atomic>

#include "formats/common/hash.h"
#include "formats/common/material_json.h"
#include "lib/base/files.h"
#include "lib/base/parallel.h"

namespace ptm {
namespace {

constexpr Format kStagesFormat{"workings", "\x89PWK", 1, "S"};

uint64_t visibility_key(const PlacedScene& placed, const CellOptions& options) {
  ByteWriter facts;
  facts.put(placed.soup.fingerprint());
  facts.put(placed.scene.origin);
  facts.varint(options.max_cells.value_or(0));
  for (const Repeat& repeat : placed.repeats) {
    facts.varint(repeat.copies.size());
    for (const Repeat::Copy& copy : repeat.copies) {
      facts.put(copy.transform);
      facts.put(hash64(bytes_of(copy.triangles)));
    }
  }
  return hash64(facts.bytes());
}

/// Hints are of materials and their UVs, whatever is in the textures.
uint64_t coverage_key(const PlacedScene& placed, const CoverageOptions& options, uint64_t seed) {
  ByteWriter facts;
  facts.varint(options.samples);
  std::vector<Material> materials = placed.scene.materials;
  for (Material& material : materials)
    for_each_texture(material, [](TextureUse& use) { use.texture = 0; });
  write_materials(facts, materials);
  for (const Mesh& mesh : placed.meshes) {
    facts.varint(mesh.material);
    facts.put(
        hash64(bytes_of(mesh.triangles), hash64(bytes_of(mesh.vertices), mesh.attributes.flags())));
  }
  return hash64(facts.bytes(), seed);
}

uint64_t texture_key(const TextureSource& source, Shown shown, const TextureOptions& options) {
  ByteWriter facts;
  facts.put(shown);
  facts.put(options.codec);
  facts.put(options.psnr.value_or(0));
  return hash64(facts.bytes(), hash64(source.file));
}

}  // namespace

StageCache::StageCache(const Task& task) : task_(task) {
  if (task.workings && task.workings->may_reuse) earlier_ = read(*task.workings);
}

StageCache::Stages StageCache::read(const Workings& workings) try {
  const Bytes file = read_file(workings.file);
  ByteReader reader(read_container(kStagesFormat, file).only('S').range.of(file));
  if (reader.get<uint64_t>() != workings.tool) return {};
  Stages stages{reader.get<uint64_t>(), reader.get<uint64_t>(), to_bytes(reader.sized())};
  stages.textures = scene::read_catalogue(reader);
  stages.texture_keys.resize(stages.textures.size());
  for (uint64_t& key : stages.texture_keys) key = reader.get<uint64_t>();
  return stages;
} catch (const std::runtime_error&) {
  return {};
}

void StageCache::keep() const {
  if (!task_.workings) return;
  ByteWriter out;
  out.put(task_.workings->tool);
  out.put(present_.visibility_key);
  out.put(present_.coverage_key);
  out.sized(present_.cells);
  scene::write_catalogue(out, present_.textures);
  for (const uint64_t key : present_.texture_keys) out.put(key);
  try {
    write_file(task_.workings->file, write_container(kStagesFormat, {}, {{'S', out.take()}}));
  } catch (const FileError& error) {
    task_.log.detail(error.what());
  }
}

/// Its bytes are still in the scene folder, under a name that proves them.
std::optional<CodedTexture> StageCache::earlier_texture(uint64_t key) const try {
  const auto found = std::ranges::find(earlier_.texture_keys, key);
  if (found == earlier_.texture_keys.end()) return std::nullopt;
  CodedTexture coded{earlier_.textures[static_cast<size_t>(found - earlier_.texture_keys.begin())]};
  coded.file = read_file(task_.job.output / coded.entry.file);
  if (!coded.entry.file.starts_with(content_name(coded.file))) return std::nullopt;
  return coded;
} catch (const FileError&) {
  return std::nullopt;
}

std::vector<CodedTexture> StageCache::textures(const Scene& scene, const TextureOptions& options) {
  std::vector<CodedTexture> coded(scene.textures.size());
  present_.texture_keys.resize(coded.size());
  present_.textures.resize(coded.size());
  const std::vector<Shown> shown = shown_of(scene);
  std::atomic<size_t> reused = 0;
  Progress progress(task_.log, "textures", coded.size());
  parallel_for(coded.size(), [&](size_t i) {
    const TextureSource& source = scene.textures[i];
    present_.texture_keys[i] = texture_key(source, shown[i], options);
    std::optional<CodedTexture> earlier = earlier_texture(present_.texture_keys[i]);
    if (earlier) ++reused;
    coded[i] = earlier ? *std::move(earlier) : encode_texture(source, shown[i], options, task_.log);
    coded[i].entry.name = source.name;
    present_.textures[i] = coded[i].entry;
    progress.step();
  });
  reused_["textures"] = reused.load();
  return coded;
}

Cells StageCache::cells(const PlacedScene& placed, const CellOptions& options,
                        const CoverageOptions& coverage) {
  present_.visibility_key = visibility_key(placed, options);
  present_.coverage_key = coverage_key(placed, coverage, present_.visibility_key);
  const bool has_visibility = present_.visibility_key == earlier_.visibility_key;
  const bool has_coverage = present_.coverage_key == earlier_.coverage_key;
  Cells cells = has_visibility ? decode_cells(earlier_.cells)
                               : compute_cells(placed.soup, placed.repeats, placed.scene.origin,
                                               options, task_.log);
  if (!has_coverage)
    add_coverage(placed.meshes, placed.scene.materials, cells, coverage, task_.log);
  present_.cells = encode_cells(cells);
  reused_.update({{"visibility", has_visibility}, {"coverage", has_coverage}});
  return cells;
}

}  // namespace ptm
