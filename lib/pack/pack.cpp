#include "lib/pack/pack.h"

#include <fmt/core.h>

#include "lib/base/files.h"
#include "lib/base/parallel.h"
#include "lib/base/units.h"
#include "lib/batch/costs.h"
#include "lib/batch/rules.h"
#include "lib/image/read.h"
#include "lib/pack/transcode.h"
#include "lib/quality/plot.h"

namespace ptm {
namespace {

RatedTexture pack_texture(const TextureSource& source, const PackOptions& options, Log& log) {
  const Image image = decode_image(source.file, source.path, log);
  return about(source.path, [&] {
    if (options.lossless) return rate_texture(image, lossless::encode(image, {}, parallel_for));
    return rate_texture(image, options.spiht.has_limit()
                                   ? encode_spiht(image, options.spiht).file
                                   : transcode_texture(image, source.file, options.spiht.raw_bits));
  });
}

struct SourceModel {
  Scene scene;
  CodedModel coded;
  Json details;
};

void encode_model(SourceModel& model, const fs::path& path, const PackOptions& options, Log& log) {
  auto& [scene, coded, details] = model;
  coded.materials = scene.materials;
  coded.textures.resize(scene.textures.size());
  std::vector<ImageShape> shapes(scene.textures.size());
  Progress progress(log, "textures", shapes.size());
  parallel_for(shapes.size(), [&](size_t i) {
    model.coded.textures[i] = pack_texture(model.scene.textures[i], options, log);
    shapes[i] = model.coded.textures[i].shape;
    progress.step();
  });
  CodedMesh mesh = encode_mesh(scene, shapes, options.mesh, path, log);
  coded.mesh = std::move(mesh.stream);
  coded.areas = std::move(mesh.areas);
  details = std::move(mesh.details);
}

Bytes describe_model(const SourceModel& model) {
  model::Description description = describe_mesh(model.scene, model.coded.mesh);
  description.materials = model.scene.materials;
  for (size_t i = 0; i < model.coded.textures.size(); ++i) {
    const RatedTexture& texture = model.coded.textures[i];
    description.textures.push_back(
        {model.scene.textures[i].name, texture.file.size(), texture.mean});
  }
  return model::encode_description(description);
}

Json unit_details(const Plan& plan, uint64_t unit_size, uint64_t file_size) {
  Json units = Json::array();
  for (size_t i = 0; i < plan.units.size(); ++i) {
    units.push_back({{"end", std::min((i + 1) * unit_size, file_size)},
                     {"mesh_bytes", plan.units[i].mesh_bytes()},
                     {"texture_bytes", plan.units[i].texture_bytes()},
                     {"quality", plan.qualities[i]}});
  }
  return units;
}

Converted pack_model(Task& task, const PackOptions& options) {
  const Job& job = task.job;
  Log& log = task.log;
  SourceModel model{import_for(task, options.mesh.import, kPackCosts)};
  solid::assign(options.solids, model.scene);
  if (options.plot) refuse_to_replace(*options.plot, model.scene.files);
  encode_model(model, job.input, options, log);
  const Measure measure = measure_model(model.coded, options.measure, log);
  const Bytes description = describe_model(model);
  const auto plan_by = [&](Schedule schedule) {
    return allocate(model.coded, measure, description.size(), options.unit_size, schedule);
  };

  const Plan plan = plan_by(options.schedule);
  std::vector<ByteSpan> streams = {description, model.coded.mesh.bytes};
  for (const RatedTexture& texture : model.coded.textures) streams.emplace_back(texture.file);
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
  model.details.update({{"lambda", measure.lambda},
                        {"texture_count", model.coded.textures.size()},
                        {"units", unit_details(plan, options.unit_size, file.size())}});
  return {total_size(model.scene.files), file.size(), std::move(model.details)};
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
    SourceModel model{import_scene(source, options.mesh.import, log)};
    encode_model(model, source, options, log);
    return measure_model(model.coded, options.measure, log).lambda;
  });
}

}  // namespace ptm
