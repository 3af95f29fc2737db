#include "lib/inspect/decode.h"

#include <fmt/core.h>

#include "formats/model/decode.h"
#include "formats/ptm/decode.h"
#include "formats/spiht/decode.h"
#include "formats/texture/texture.h"
#include "lib/asset/export.h"
#include "lib/base/files.h"
#include "lib/base/parallel.h"
#include "lib/base/text.h"
#include "lib/batch/rules.h"
#include "lib/geometry/poser.h"
#include "lib/image/write.h"
#include "lib/import/flat_losses.h"
#include "lib/inspect/encoded.h"
#include "lib/solid/documents.h"
#include "lib/solid/materials.h"
#include "lib/transport/scene_reader.h"

namespace ptm {
namespace {

constexpr std::string_view kImageDefault = ".png";
constexpr std::string_view kModelDefault = ".glb";

/// The chosen format where it suits the kind, so that one batch can hold both kinds.
std::string default_ending(bool is_model, const DecodeOptions& options) {
  const bool suits = is_model ? model_file_type(options.format).has_value()
                              : image_file_type(options.format).has_value();
  return suits ? options.format : std::string(is_model ? kModelDefault : kImageDefault);
}

std::string output_ending(const Job& job, bool is_model, const DecodeOptions& options) {
  const std::string ending = ending_of(job.output);
  return ending.empty() ? default_ending(is_model, options) : ending;
}

/// A prefix gives a lossy texture at any size, and a lossless one at the levels that it holds.
Image image_from(ByteSpan file, const DecodeOptions& options) {
  const uint32_t level = options.level.value_or(0);
  if (!options.bytes) return decode_texture(file, level, parallel_for);
  const ByteSpan prefix = file.first(std::min(file.size(), *options.bytes));
  const TextureLayout layout = texture_layout(prefix);
  if (!layout.lossless) return spiht::decode(file, level, prefix.size());
  uint32_t finest = 0;
  while (finest + 1 < layout.level_ends.size() && layout.level_ends[finest] > prefix.size())
    ++finest;
  return lossless::decode(prefix, std::max(finest, level), parallel_for);
}

Converted export_texture(const Job& job, Bytes file, const DecodeOptions& options) {
  const std::optional<ImageFileType> type = image_file_type(output_ending(job, false, options));
  if (!type) throw FileError(job.output, "a texture decodes to .png, .ppm, .pgm or .pam");
  if (options.at) throw Error("--at is for scenes, and this is a texture");
  if (options.triangles) throw Error("--triangles is for models, and this is a texture");
  Image image = image_from(file, options);
  const uint32_t level = texture_layout(file).shape.level_count() - image.shape.level_count();
  Converted converted{
      std::min(file.size(), options.bytes.value_or(UINT64_MAX)),
      0,
      {{"level", level}, {"width", image.shape.width}, {"height", image.shape.height}}};
  file = Bytes();
  const auto [header, rest] =
      about(job.output, [&] { return encode_image(std::move(image), *type); });
  write_parts(job.output, {as_bytes(header), rest});
  converted.output_bytes = header.size() + rest.size();
  return converted;
}

ModelFileType model_output_type(const Job& job, const DecodeOptions& options) {
  const std::optional<ModelFileType> type = model_file_type(output_ending(job, true, options));
  if (!type) throw FileError(job.output, "a model or scene decodes to .glb, .obj or .ply");
  if (type == ModelFileType::obj && is_standard_stream(job.output))
    throw Error("OBJ is several files, and cannot go to stdout");
  return *type;
}

void warn_of_baking(const std::vector<std::string>& materials, const Job& job, Log& log) {
  if (materials.empty()) return;
  log.warn(fmt::format("{}: the solid texture of {} is baked to vertex colours",
                       job.output.string(), listed(materials)));
}

uint64_t export_as(ModelFileType type, Scene& scene, const Job& job, Log& log) {
  warn_of_baking(solid::bake(scene), job, log);
  scene.files = {job.input};
  const uint64_t written = export_scene(scene, type, job.output);
  if (const auto lost = lost_in_obj(scene); type == ModelFileType::obj && !lost.empty())
    log.warn(fmt::format("{}: OBJ cannot hold {}; GLB can", job.output.string(), listed(lost)));
  return written;
}

std::vector<TextureSource> textures_in(const model::Contents& contents, uint32_t level) {
  const std::vector<model::TextureEntry>& entries = contents.description().textures;
  std::vector<TextureSource> textures(entries.size());
  parallel_for(textures.size(), [&](size_t i) {
    PrefixDecoder decoder(entries[i].mean);
    decoder.feed(contents.textures[i]);
    textures[i] = {entries[i].name, encode_png(decoder.image(level), PngEffort::fast)};
  });
  return textures;
}

uint64_t export_document(gltf::Document document, const model::Description& description,
                         std::span<const TextureSource> textures, const Job& job, Log& log) {
  warn_of_baking(solid::bake(document, description.origin), job, log);
  const Bytes file = about(job.output, [&] { return encode_glb(std::move(document), textures); });
  write_file(job.output, file);
  return file.size();
}

/// OBJ and PLY get the default scene in its rest pose.
Scene flat_scene(const model::Description& description, const gltf::Document& document,
                 const Job& job, Log& log) {
  const gltf::Graph graph(document.json);
  Scene scene{.origin = description.origin, .materials = description.materials};
  add_placed_meshes(scene, rest_meshes(graph, document.accessors, scene.origin));
  scene.viewpoints = description.viewpoints;
  add_flat_losses(document.json, graph, {.keeps_extensions = false}, scene.left_out);
  if (const std::string lost = scene.left_out.summary(false); !lost.empty())
    log.warn(fmt::format("{}: left out {}; GLB can hold all", job.output.string(), lost));
  return scene;
}

/// A file that ends with a unit is a model as it stands, but any other cut may be a mishap.
Converted export_model(const Job& job, ByteSpan file, const DecodeOptions& options, Log& log) {
  const ModelFileType type = model_output_type(job, options);
  if (options.at) throw Error("--at is for scenes, and this is a model");
  const model::Contents contents(
      file.first(std::min(file.size(), options.bytes.value_or(UINT64_MAX))));
  const model::Description& description = contents.description();
  const uint64_t used = contents.reader.end_of(contents.reader.units().size() - 1);
  if (!options.bytes && !contents.reader.is_complete() && used != file.size()) {
    throw_truncated(fmt::format("{} of {} bytes are there; --bytes {} decodes the whole units",
                                file.size(), contents.reader.header()->file_size, used));
  }
  if (options.triangles && *options.triangles < description.base_triangles) {
    throw Error(fmt::format("its base mesh has {} triangles, and nothing is smaller",
                            description.base_triangles));
  }
  const pmesh::Surface surface = contents.surface(options.triangles.value_or(UINT32_MAX));
  gltf::Document document = contents.assembler().document(surface);
  std::vector<TextureSource> textures;
  if (type != ModelFileType::ply) textures = textures_in(contents, options.level.value_or(0));
  uint64_t written = 0;
  if (type == ModelFileType::glb) {
    written = export_document(std::move(document), description, textures, job, log);
  } else {
    Scene scene = flat_scene(description, document, job, log);
    scene.textures = std::move(textures);
    written = export_as(type, scene, job, log);
  }
  return {used,
          written,
          {{"triangles", model::ShownTriangles().count(description, surface)},
           {"unit_count", contents.reader.units().size()},
           {"complete", contents.reader.is_complete()}}};
}

Converted export_scene_folder(const Job& job, const DecodeOptions& options, Log& log) {
  const ModelFileType type = model_output_type(job, options);
  if (options.triangles) throw Error("--triangles is for models, and this is a scene");
  if (options.bytes) throw Error("--bytes is for single files, and a scene is a folder");
  const SceneReader reader(local_location(job.input));
  const scene::Root& root = reader.root();
  const scene::Map& map = reader.map();
  const SceneGeometry geometry = reader.geometry();
  const std::vector<Mesh> meshes = flatten(
      options.at ? geometry.seen_from(*options.at - root.origin, reader.cells()) : geometry.all());

  Scene scene{.origin = root.origin,
              .materials = map.materials,
              .viewpoints = root.viewpoints,
              .lights = root.lights.value_or(std::vector<Light>()),
              .copyright = root.copyright};
  add_placed_meshes(scene, meshes);
  scene.textures.resize(type == ModelFileType::ply ? 0 : map.textures.size());
  parallel_for(scene.textures.size(), [&](size_t i) {
    scene.textures[i] = {map.textures[i].name,
                         encode_png(reader.texture(i, options.level.value_or(0)), PngEffort::fast)};
  });
  return {reader.size(), export_as(type, scene, job, log), {{"triangles", triangle_count(meshes)}}};
}

}  // namespace

std::vector<JobResult> decode_files(const Batch& batch, const DecodeOptions& options, Log& log) {
  const BatchRule rule{"textures, models or scenes that ptm wrote",
                       [](const fs::path& path) {
                         return is_encoded_entry(path) && ending_of(path) != kCellsEnding;
                       },
                       [&](const fs::path& input) {
                         const std::string name = source_name(input);
                         const std::string own = ending_of(input);
                         const std::string ending =
                             default_ending(fs::is_directory(input) || own == ".json" ||
                                                own == kMeshEnding || own == kModelEnding,
                                            options);
                         return ending_of(name) == ending ? name : name + ending;
                       }};
  const auto convert = [&](Task& task) {
    const Job& job = task.job;
    Encoded encoded = open_encoded(job.input, task.memory);
    if (encoded.kind == EncodedKind::cells)
      throw Error("holds no geometry to decode; ptm-info describes it");
    if (encoded.kind == EncodedKind::model)
      return export_model(job, encoded.file, options, task.log);
    return encoded.kind == EncodedKind::scene
               ? export_scene_folder(job, options, task.log)
               : export_texture(job, std::move(encoded.file), options);
  };
  return run_batch(batch, rule, convert, log);
}

}  // namespace ptm
