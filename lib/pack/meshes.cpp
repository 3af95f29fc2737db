#include "lib/pack/meshes.h"

#include <fmt/core.h>

#include "formats/model/units.h"
#include "lib/base/files.h"
#include "lib/batch/costs.h"
#include "lib/batch/rules.h"
#include "lib/image/read.h"
#include "lib/pack/precision.h"
#include "lib/pack/prominence.h"
#include "lib/simplify/simplify.h"

namespace ptm {
namespace {

std::string stall_cause(const Simplified& simplified) {
  if (simplified.stall == Stall::loose_parts)
    return fmt::format("it is in {} loose parts, each as simple as can be", simplified.parts);
  return simplified.stall == Stall::shape ? "each further collapse would turn a triangle over"
                                          : "too many triangles meet at its vertices";
}

/// Some slivers always lose their area on the grid, but more means that the grid is too coarse.
size_t count_flattened(const pmesh::Quantised& mesh, const fs::path& source, Log& log) {
  size_t flattened = 0;
  for (uint32_t triangle = 0; triangle < mesh.surface.triangle_count(); ++triangle)
    flattened += mesh.surface.area_normal(triangle) == glm::dvec3(0) ? 1U : 0U;
  if (flattened > mesh.surface.triangle_count() / 20) {
    log.warn(fmt::format(
        "{}: {} of {} triangles have no area on a grid of {:.2g}; give more --position-bits",
        source.string(), flattened, mesh.surface.triangle_count(), mesh.layout.step));
  }
  return flattened;
}

model::Description describe_mesh(const Scene& scene, const pmesh::Stream& stream) {
  return {.origin = scene.origin,
          .layout = stream.layout,
          .whole = stream.whole,
          .bounds = stream.layout.bounds(),
          .shown_triangles = stream.whole.triangles,
          .base_triangles = stream.base().triangles,
          .mesh_size = stream.bytes.size(),
          .viewpoints = scene.viewpoints,
          .materials = without_textures(scene.materials)};
}

Converted convert_mesh(Task& task, const MeshOptions& options) {
  ImportOptions import = options.import;
  import.flattening = kBareMesh;
  const Scene scene = import_scene_for(task, import, kMeshCosts);
  std::vector<ImageShape> shapes;
  shapes.reserve(scene.textures.size());
  for (const TextureSource& texture : scene.textures)
    shapes.push_back(peek_shape(texture.file, texture.path));
  CodedMesh mesh = encode_mesh(scene, shapes, options, task.job.input, task.log);
  const Bytes file = mesh_file(scene, mesh.stream);
  task.write(file);
  std::vector<fs::path> files = scene.files;
  std::erase_if(files, has_image_ending);
  return {total_size(files), file.size(), std::move(mesh.details)};
}

}  // namespace

pmesh::Precision mesh_precision(std::span<const Material> materials,
                                std::span<const ImageShape> textures, const MeshOptions& options) {
  // So that no texture shifts by more than a quarter of a texel.
  constexpr double kStepsPerTexel = 2;
  constexpr uint32_t kPositionBits = 14;
  constexpr uint32_t kNormalBits = 10;
  const uint32_t further = std::min(options.further_bits, 2U);
  pmesh::Precision precision{
      static_cast<uint8_t>(options.position_bits.value_or(kPositionBits + options.further_bits)),
      static_cast<uint8_t>(options.normal_bits.value_or(kNormalBits + further))};
  for (const Material& material : materials)
    precision.uv_bits.push_back(
        options.uv_bits ? static_cast<uint8_t>(*options.uv_bits)
                        : uv_bits_for(material, textures, kStepsPerTexel * (1U << further)));
  return precision;
}

CodedMesh encode_surface(pmesh::Quantised mesh, Usage usage, size_t dropped_triangles,
                         const fs::path& source, Log& log) {
  CodedMesh coded;
  const size_t flattened = count_flattened(mesh, source, log);
  const std::vector<float> shown = std::exchange(usage.shown, {});
  for (size_t i = 0; i < mesh.sources.size() && !shown.empty(); ++i)
    usage.shown.push_back(shown[mesh.sources[i]]);
  Simplified simplified = simplify(mesh.layout, std::move(mesh.surface), {}, usage);
  coded.stream = pmesh::encode(mesh.layout, std::move(simplified.history));
  coded.details = {{"triangles", coded.stream.whole.triangles},
                   {"base_triangles", coded.stream.base().triangles},
                   {"base_bytes", coded.stream.base().bytes},
                   {"dropped_triangles", dropped_triangles},
                   {"flattened_triangles", flattened}};
  warn_of_dropped_triangles(dropped_triangles, source, log);
  if (simplified.stall != Stall::none) {
    coded.details["stalled"] = stall_cause(simplified);
    log.warn(fmt::format("{}: simplification stalled at {} of {} triangles: {}", source.string(),
                         coded.stream.base().triangles, coded.stream.whole.triangles,
                         stall_cause(simplified)));
  }
  return coded;
}

CodedMesh encode_mesh(const Scene& scene, std::span<const ImageShape> textures,
                      const MeshOptions& options, const fs::path& source, Log& log) {
  std::vector<Mesh> meshes = flatten(scene);
  pmesh::Quantised mesh =
      pmesh::quantise(meshes, mesh_precision(scene.materials, textures, options));
  if (mesh.layout.extent == glm::ivec3(0)) throw Error("its transforms shrink it to a point");
  std::vector<MeshCopies> copies;
  copies.reserve(meshes.size());
  for (const Mesh& own : meshes)
    copies.push_back({&own, {glm::dmat4(1)}, {&scene.materials[own.material]}});
  Usage usage{.shown = prominence_of(copies)};
  for (const Material& material : scene.materials)
    usage.glosses.push_back(gloss_of(std::array{&material}));
  meshes.clear();
  return encode_surface(std::move(mesh), std::move(usage), scene.dropped_triangles, source, log);
}

std::vector<Material> without_textures(std::vector<Material> materials) {
  for (Material& material : materials) {
    // Or it would glow all over.
    if (material.texture(TextureRole::emissive)) material.emissive = glm::vec3(0);
    material.textures = {};
  }
  return materials;
}

Bytes mesh_file(const Scene& scene, const pmesh::Stream& stream) {
  // Small units cost about ten bytes each, and large ones keep a reader waiting.
  const uint64_t unit_size =
      std::clamp<uint64_t>(std::bit_floor(stream.bytes.size() / 32), 1 << 10, 8 << 10);
  const Bytes description = model::encode_description(describe_mesh(scene, stream));
  std::vector<model::Unit> units;
  for (uint64_t described = 0, sent = 0; sent < stream.bytes.size();) {
    const uint32_t steps = stream.steps_within(sent);
    model::UnitFiller filler(unit_size, units.size(),
                             stream.steps_within(sent + unit_size) - steps);
    described += filler.add(model::kDescriptionStream, description.size() - described);
    sent += filler.add(model::kMeshStream, stream.bytes.size() - sent);
    filler.unit.steps = stream.steps_within(sent) - steps;
    units.push_back(std::move(filler.unit));
  }
  return model::write_units(model::kMeshFormat, unit_size, units,
                            std::array<ByteSpan, 2>{description, stream.bytes});
}

std::vector<JobResult> encode_meshes(const Batch& batch, const MeshOptions& options, Log& log) {
  return run_batch(
      batch, model_rule(kMeshEnding), [&](Task& task) { return convert_mesh(task, options); }, log);
}

}  // namespace ptm
