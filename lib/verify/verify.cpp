#include "lib/verify/verify.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "formats/cells/cells.h"
#include "formats/model/decode.h"
#include "lib/base/files.h"
#include "lib/batch/rules.h"
#include "lib/build/stages.h"
#include "lib/image/read.h"
#include "lib/inspect/encoded.h"
#include "lib/solid/materials.h"
#include "lib/transport/scene_reader.h"
#include "lib/verify/model.h"
#include "lib/verify/scene.h"
#include "lib/verify/texture.h"

namespace ptm {
namespace {

void verify_folder(SourceReader* source, const VerifyOptions& options, Verdict& verdict, Log& log) {
  const SceneReader reader(local_location(verdict.encoded));
  std::optional<PlacedScene> placed;
  if (source != nullptr) {
    source->leave_textures_on_disk();
    placed = place(
        source->scene(reader.root().lights ? Flattening() : kOfRelease1, reader.map().materials),
        {}, *verdict.source, log);
  }
  verify_scene(placed ? &*placed : nullptr, options, verdict, log);
}

void verify_cells(ByteSpan file, SourceReader* source, Verdict& verdict, Log& log) {
  const Cells cells = decode_cells(file);
  verdict.summary = source != nullptr ? "intact, and made for this geometry" : "intact";
  if (source == nullptr) return;
  source->of_any_release({}, [&](Scene scene) {
    check_cells_fit(cells, place(std::move(scene), {}, *verdict.source, log).soup);
  });
}

void check(Verdict& verdict, const VerifyOptions& options, const Allowance& memory, Log& log) {
  const Encoded encoded = open_encoded(verdict.encoded, memory);
  const std::optional<fs::path>& source = verdict.source;
  if (!verdict.joined.empty() && encoded.kind != EncodedKind::scene)
    throw Error("is not a scene, and only those are joined from several sources");
  if (encoded.kind == EncodedKind::texture) {
    const TextureCheck texture = verify_texture(
        encoded.file, source ? std::optional(read_image(*source, log)) : std::nullopt);
    if (source) verdict.textures = {{source->filename(), texture.psnr}};
    verdict.summary = source ? verdict.textures[0].quality() : "intact";
    return;
  }
  verdict.has_many_textures = true;
  const auto reader = source ? std::make_unique<SourceReader>(
                                   Job{*source, {}, verdict.joined}.inputs(), options.import, log)
                             : nullptr;
  if (encoded.kind == EncodedKind::model) {
    verify_model(encoded.file, reader.get(), verdict, log);
  } else if (encoded.kind == EncodedKind::scene) {
    verify_folder(reader.get(), options, verdict, log);
  } else {
    verify_cells(encoded.file, reader.get(), verdict, log);
  }
  if (!reader) return;
  verdict.left_out = reader->left_out();
  if (options.import.strict) verdict.left_out->forbid();
}

/// A source that was left out counts too, if others of its kind were converted.
std::vector<Verdict> pair_folders(const std::optional<fs::path>& sources, const fs::path& folder,
                                  const Selection& selection) {
  std::set<fs::path> outputs;
  std::set<std::string> endings;
  for (const fs::path& relative : find_inputs(folder, is_encoded_entry).inputs) {
    outputs.insert(relative);
    endings.insert(ending_of(relative));
  }
  if (outputs.empty()) throw FileError(folder, "has nothing that ptm wrote");
  if (sources && !fs::is_directory(*sources))
    throw FileError(*sources, "must be a folder, since the outputs are a folder of several");
  std::set<fs::path> converted;
  for (const fs::path& output : outputs)
    converted.insert(output.parent_path() / source_name(folder / output));
  for (const std::string_view ending :
       {kPtmEnding, kSpihtEnding, kMeshEnding, kModelEnding, kSceneEnding}) {
    if (!sources || !endings.contains(std::string(ending))) continue;
    const BatchRule rule =
        ending == kPtmEnding || ending == kSpihtEnding ? image_rule(ending) : model_rule(ending);
    for (const fs::path& input : find_inputs(*sources, rule.takes).inputs) {
      if (converted.insert(input).second)
        outputs.insert(input.parent_path() / rule.output_name(input));
    }
  }
  std::vector<Verdict> verdicts;
  for (const fs::path& relative : outputs) {
    const fs::path name = relative.parent_path() / source_name(folder / relative);
    if (!selection.passes_globs(name) || !selection.is_in_shard(name)) continue;
    verdicts.push_back(
        {folder / relative, sources ? std::optional(*sources / name) : std::nullopt});
  }
  return verdicts;
}

void check_all(std::span<Verdict> verdicts, const VerifyOptions& options, Log& log) {
  FolderIndex folders;
  VerifyOptions sharing = options;
  sharing.import.folders = &folders;
  const auto check_one = [&](size_t i, const Allowance& memory, Log& file_log) {
    try {
      about(verdicts[i].encoded, [&] { check(verdicts[i], sharing, memory, file_log); });
    } catch (const FileError& error) {
      verdicts[i].error = error.what();
    }
  };
  for_each_file(options.max_memory, verdicts.size(), check_one, log);
}

}  // namespace

std::string TextureVerdict::quality() const {
  const std::string texels =
      texel_share < 1 ? fmt::format("the {:.1f}% of texels that the model uses", 100 * texel_share)
                      : "all texels";
  if (!psnr) return texel_share < 1 ? "lossless in " + texels : "lossless";
  return fmt::format("lossy, {:.2f} dB over {}{}", *psnr,
                     channels.empty() ? "" : fmt::format("channels {} of ", channels), texels);
}

std::vector<Verdict> verify(const std::optional<fs::path>& source, const fs::path& encoded,
                            const VerifyOptions& options, Log& log) {
  const bool is_batch =
      about(encoded, [&] { return fs::is_directory(encoded) && !is_encoded_entry(encoded); });
  std::vector<Verdict> verdicts = is_batch ? pair_folders(source, encoded, options.selection)
                                           : std::vector<Verdict>{{encoded, source}};
  check_all(verdicts, options, log);
  return verdicts;
}

Verdict verify_joined(std::span<const fs::path> sources, const fs::path& encoded,
                      const VerifyOptions& options, Log& log) {
  Selection selection = options.selection;
  selection.shard = {};
  const fs::path folder = is_folder(encoded) ? encoded : encoded.parent_path();
  const Job job = plan_joined(sources, folder, model_rule(kSceneEnding), selection).jobs.front();
  Verdict verdict{encoded, job.input, job.joined};
  check_all({&verdict, 1}, options, log);
  return verdict;
}

}  // namespace ptm
