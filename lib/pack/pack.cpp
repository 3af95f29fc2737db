#include "lib/pack/pack.h"

#include <fmt/core.h>

#include "formats/model/assembler.h"
#include "lib/base/files.h"
#include "lib/base/parallel.h"
#include "lib/base/units.h"
#include "lib/batch/costs.h"
#include "lib/batch/rules.h"
#include "lib/geometry/poser.h"
#include "lib/pack/document.h"
#include "lib/pack/model_textures.h"
#include "lib/quality/plot.h"
#include "lib/quality/survey.h"
#include "lib/solid/documents.h"

namespace ptm {
namespace {

struct PackedModel {
  model::Description description;
  CodedModel coded;
  Bytes data;
  Json details;
};

/// What the default scene does not show counts for nothing in a picture, and so comes last.
std::vector<Material> shown_materials(std::vector<Material> materials,
                                      std::span<const double> areas) {
  for (size_t i = 0; i < materials.size(); ++i) {
    if (areas[i] == 0) materials[i] = {};
  }
  return materials;
}

PackedModel encode_geometry(gltf::Document document, std::span<const TextureSample> samples,
                            const PackOptions& options, const fs::path& path, Log& log) {
  std::vector<ImageShape> shapes;
  shapes.reserve(samples.size());
  for (const TextureSample& sample : samples) shapes.push_back(sample.shape);
  auto [description, mesh, data, areas] =
      encode_document(std::move(document), shapes, options.mesh, options.lossless, path, log);
  const auto place = [assembler = model::Assembler(description),
                      origin = description.origin](const pmesh::Surface& surface) {
    return rest_meshes(assembler.manifest()->graph, assembler.accessors(surface), origin);
  };
  const uint64_t finish_size = description.manifest->finish_size;
  CodedModel coded{.mesh = std::move(mesh.stream),
                   .materials = shown_materials(description.materials, areas),
                   .areas = std::move(areas),
                   .bounds = description.bounds,
                   .place = place,
                   .blocks_size = data.size() - finish_size,
                   .finish_size = finish_size};
  return {std::move(description), std::move(coded), std::move(data), std::move(mesh.details)};
}

/// The paper's measure has no use for what pictures show of each.
std::vector<RatedTexture> encode_textures(const CodedModel& model, const ModelTextures& textures,
                                          std::span<const TextureSample> samples,
                                          const MeasureOptions& measure, Log& log) {
  const bool is_seen =
      measure.kind == MeasureKind::picture && !used_textures(model.materials).empty();
  const std::vector<Exposure> exposures = is_seen
                                              ? survey_exposures(model, samples, measure.views, log)
                                              : std::vector<Exposure>(samples.size());
  std::vector<RatedTexture> coded(samples.size());
  Progress progress(log, "textures", coded.size());
  parallel_for(coded.size(), [&](size_t i) {
    coded[i] = about(textures.sources()[i].path, [&] { return textures.encode(i, exposures[i]); });
    progress.step();
  });
  return coded;
}

/// Rounding moves outlines and reflections. Each further bit adds about a tenth to the mesh, which
/// is soon earned back where that is small beside the textures that show.
uint32_t further_bits_for(const CodedModel& model, std::span<const RatedTexture> textures) {
  constexpr std::array<uint64_t, 3> kRatios = {2, 4, 12};
  uint64_t bytes = 0;
  for (const uint32_t i : used_textures(model.materials)) bytes += textures[i].file.size();
  return static_cast<uint32_t>(std::ranges::count_if(
      kRatios, [&](uint64_t ratio) { return bytes >= ratio * model.mesh.bytes.size(); }));
}

PackedModel encode_model(Model model, const fs::path& path, PackOptions options, Log& log) {
  const ModelTextures sources(model, options);
  std::vector<TextureSample> samples(sources.sources().size());
  parallel_for(samples.size(), [&](size_t i) { samples[i] = sources.sample(i, log); });
  PackedModel packed = encode_geometry(model.document, samples, options, path, log);
  std::vector<RatedTexture> textures =
      encode_textures(packed.coded, sources, samples, options.measure, log);
  options.mesh.further_bits = options.lossless ? 0 : further_bits_for(packed.coded, textures);
  if (options.mesh.further_bits > 0) {
    Log has_warned;
    packed = encode_geometry(std::move(model.document), samples, options, path, has_warned);
  }
  for (size_t i = 0; i < textures.size(); ++i)
    packed.description.textures.push_back(
        {sources.sources()[i].name, textures[i].file.size(), textures[i].mean});
  packed.coded.textures = std::move(textures);
  return packed;
}

Json unit_details(const Plan& plan, size_t texture_count, uint64_t unit_size, uint64_t file_size) {
  Json units = Json::array();
  for (size_t i = 0; i < plan.units.size(); ++i) {
    units.push_back({{"end", std::min((i + 1) * unit_size, file_size)},
                     {"mesh_bytes", plan.units[i].mesh_bytes()},
                     {"texture_bytes", plan.units[i].texture_bytes(texture_count)},
                     {"data_bytes", plan.units[i].data_bytes(texture_count)},
                     {"quality", plan.qualities[i]}});
  }
  return units;
}

Converted pack_model(Task& task, const PackOptions& options) {
  const Job& job = task.job;
  Log& log = task.log;
  Model source = import_model_for(task, options.mesh.import, kPackCosts);
  solid::assign(options.solids, source);
  if (options.plot) refuse_to_replace(*options.plot, source.files);
  const uint64_t source_size = total_size(source.files);
  PackedModel model = encode_model(std::move(source), job.input, options, log);
  const Measure measure = measure_model(model.coded, options.measure, log);
  const Bytes description = model::encode_description(model.description);
  // Readers have limits of their own.
  model::decode_description(description, model::kModelFormat.version);
  const auto plan_by = [&](Schedule schedule) {
    return allocate(model.coded, measure, description.size(), options.unit_size, schedule);
  };

  const Plan plan = plan_by(options.schedule);
  std::vector<ByteSpan> streams = {description, model.coded.mesh.bytes};
  for (const RatedTexture& texture : model.coded.textures) streams.emplace_back(texture.file);
  streams.emplace_back(model.data);
  const Bytes file =
      model::write_units(model::kModelFormat, options.unit_size, plan.units, streams);
  if (options.plot) {
    std::vector<QualityLine> lines;
    lines.reserve(kSchedules.size());
    for (const auto& [name, schedule] : kSchedules)
      lines.push_back({std::string(name), plan_by(schedule).qualities});
    write_file(*options.plot,
               as_bytes(quality_plot(
                   lines, fmt::format("{}: λ = {:.2f}, units of {}", job.input.filename().string(),
                                      measure.lambda, format_size(options.unit_size)))));
  }
  task.write(file);
  model.details.update(
      {{"lambda", measure.lambda},
       {"texture_count", model.coded.textures.size()},
       {"description_bytes", description.size()},
       {"block_bytes", model.coded.blocks_size},
       {"finish_bytes", model.coded.finish_size},
       {"units", unit_details(plan, model.coded.textures.size(), options.unit_size, file.size())}});
  return {source_size, file.size(), std::move(model.details)};
}

}  // namespace

std::vector<JobResult> pack_models(const Batch& batch, const PackOptions& options, Log& log) {
  if (options.plot && (batch.inputs.size() > 1 || is_folder(batch.inputs.at(0))))
    throw FileError(*options.plot, "a plot is of one model; name that alone");
  Batch run = batch;
  // A plot is not recorded, so it is always drawn anew.
  run.force = batch.force || options.plot;
  return run_batch(
      run, model_rule(kModelEnding), [&](Task& task) { return pack_model(task, options); }, log);
}

double estimate_lambda(const fs::path& source, const PackOptions& options, Log& log) {
  return about(source, [&] {
    const PackedModel model =
        encode_model(import_model(source, options.mesh.import, log), source, options, log);
    return measure_model(model.coded, options.measure, log).lambda;
  });
}

}  // namespace ptm
