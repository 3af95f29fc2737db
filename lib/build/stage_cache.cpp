#include "lib/build/stage_cache.h"

#include <atomic>
#include <numeric>

#include "formats/common/hash.h"
#include "formats/common/material_json.h"
#include "lib/base/files.h"
#include "lib/base/parallel.h"
#include "lib/build/sheet_images.h"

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

/// Its sheets share its size, so each depends on them all.
uint64_t texture_key(const Scene& scene, const Sheets& sheets, uint32_t source, Shown shown,
                     const TextureOptions& options) {
  ByteWriter facts;
  facts.put(shown);
  facts.put(options.codec);
  facts.put(options.psnr.value_or(0));
  for (const auto& [number, index] : sheets.textures_of(source)) {
    if (!index) continue;
    const Sheet& sheet = sheets.all()[*index];
    const Mesh mesh = sheet.mesh();
    facts.put(
        hash64(bytes_of(mesh.triangles), hash64(bytes_of(mesh.vertices), sheet.atlas.uv_set)));
    facts.put(wrap_of(scene.materials[sheet.atlas.mesh->material], source));
    facts.put(sheet.atlas.size);
    for (const Patch& patch : sheet.patches)
      facts.put(std::array{patch.from, patch.to, patch.size});
  }
  return hash64(facts.bytes(), hash64(scene.textures[source].read()));
}

std::string name_of(uint64_t key) { return content_name(bytes_of(key)); }

}  // namespace

StageCache::StageCache(const Task& task) : task_(task) {
  if (task.workings && task.workings->may_reuse) earlier_ = read(task.workings->file);
}

StageCache::Stages StageCache::read(const fs::path& file) const try {
  const Bytes bytes = read_file(file);
  ByteReader reader(read_container(kStagesFormat, bytes).only('S').range.of(bytes));
  if (reader.get<uint64_t>() != task_.workings->tool) return {};
  Stages stages{reader.get<uint64_t>(), reader.get<uint64_t>(), to_bytes(reader.sized())};
  for (scene::TextureEntry& entry : scene::read_catalogue(reader))
    stages.textures[reader.get<uint64_t>()] = std::move(entry);
  return stages;
} catch (const std::runtime_error&) {
  return {};
}

void StageCache::write(const fs::path& file, const Stages& stages) const try {
  ByteWriter out;
  out.put(task_.workings->tool);
  out.put(stages.visibility_key);
  out.put(stages.coverage_key);
  out.sized(stages.cells);
  std::vector<scene::TextureEntry> entries;
  entries.reserve(stages.textures.size());
  for (const auto& [key, entry] : stages.textures) entries.push_back(entry);
  scene::write_catalogue(out, entries);
  for (const auto& [key, entry] : stages.textures) out.put(key);
  write_file(file, write_container(kStagesFormat, {}, {{'S', out.take()}}));
} catch (const FileError& error) {
  task_.log.detail(error.what());
}

fs::path StageCache::spool() const { return task_.workings->file.string() + ".textures"; }

void StageCache::keep() const {
  if (!task_.workings) return;
  write(task_.workings->file, present_);
  std::error_code costs_only_room;
  fs::remove_all(spool(), costs_only_room);
}

void StageCache::keep_in_spool(uint64_t key, const scene::TextureEntry& entry,
                               const fs::path& file) const {
  if (!task_.workings) return;
  write(spool() / name_of(key), {.textures = {{key, entry}}});
  std::error_code failed;
  fs::create_hard_link(file, spool() / entry.file, failed);
  if (failed && failed != std::errc::file_exists) fs::copy_file(file, spool() / entry.file, failed);
}

/// Its bytes are still in the scene folder or the spool, under a name that proves them.
std::optional<CodedTexture> StageCache::earlier_texture(uint64_t key) const try {
  if (!task_.workings || !task_.workings->may_reuse) return std::nullopt;
  const Stages spooled = read(spool() / name_of(key));
  const bool is_spooled = spooled.textures.contains(key);
  if (!is_spooled && !earlier_.textures.contains(key)) return std::nullopt;
  CodedTexture coded{(is_spooled ? spooled : earlier_).textures.at(key)};
  coded.file = read_file((is_spooled ? spool() : task_.job.output) / coded.entry.file);
  if (!coded.entry.file.starts_with(content_name(coded.file))) return std::nullopt;
  return coded;
} catch (const FileError&) {
  return std::nullopt;
}

std::vector<scene::TextureEntry> StageCache::textures(const Scene& scene, const Sheets& sheets,
                                                      const TextureOptions& options,
                                                      SceneFolder& folder) {
  std::vector<scene::TextureEntry> entries(sheets.texture_count());
  std::vector<uint64_t> keys(entries.size());
  const std::vector<Shown> shown = shown_of(scene);
  std::atomic<size_t> reused = 0;
  Progress progress(task_.log, "textures", entries.size());
  std::vector<uint32_t> sources(scene.textures.size());
  std::iota(sources.begin(), sources.end(), 0U);
  for_each_within_memory(scene.textures, sources, [&](uint32_t source) {
    const auto add = [&](uint32_t number, CodedTexture coded) {
      coded.entry.name = scene.textures[source].name;
      entries[number] = coded.entry;
      progress.step();
      return folder.add(coded.entry.file, coded.file);
    };
    std::vector<Sheets::Texture> missing;
    for (uint64_t key = texture_key(scene, sheets, source, shown[source], options);
         const Sheets::Texture& texture : sheets.textures_of(source)) {
      keys[texture.number] = key++;
      if (std::optional<CodedTexture> earlier = earlier_texture(keys[texture.number])) {
        add(texture.number, *std::move(earlier));
      } else {
        missing.push_back(texture);
      }
    }
    if (missing.empty()) {
      ++reused;
      return;
    }
    about(scene.textures[source].path, [&] {
      TextureCoder coder(scene, sheets, source, shown[source], options, task_.log);
      parallel_for(missing.size(), [&](size_t i) {
        const auto [number, sheet] = missing[i];
        const fs::path file = add(
            number, sheet ? coder.encode(sheets.all()[*sheet]) : std::move(coder).encode_whole());
        keep_in_spool(keys[number], entries[number], file);
      });
    });
  });
  for (size_t i = 0; i < entries.size(); ++i) present_.textures[keys[i]] = entries[i];
  reused_["textures"] = reused.load();
  return entries;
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
