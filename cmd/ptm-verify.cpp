#include <fmt/core.h>

#include "lib/cli/scene_options.h"
#include "lib/pipeline/verify.h"

namespace ptm {
namespace {

Json json_of(const Verdict& verdict) {
  Json file = {{"file", verdict.encoded.string()}, {"ok", verdict.error.empty()}};
  if (verdict.source) file["source"] = verdict.source->string();
  file[verdict.error.empty() ? "summary" : "error"] =
      verdict.error.empty() ? verdict.summary : verdict.error;
  for (const TextureVerdict& texture : verdict.textures) {
    Json& entry =
        file["textures"].emplace_back(Json{{"name", texture.name}, {"lossless", !texture.psnr}});
    if (texture.psnr) entry["psnr"] = *texture.psnr;
  }
  if (!verdict.has_many_textures && !verdict.textures.empty()) {
    file.update(Json(file["textures"][0]));
    file.erase("textures");
  }
  return file;
}

cli::Report report_on(std::span<const Verdict> verdicts, cli::Console& console) {
  cli::Report report;
  const auto print = [&](const std::string& line) {
    if (console.verbosity() != cli::Verbosity::quiet) report.text += cli::printable(line) + '\n';
  };
  size_t failed = 0;
  for (const Verdict& verdict : verdicts) {
    report.json["files"].push_back(json_of(verdict));
    if (!verdict.error.empty()) {
      console.error(verdict.error);
      ++failed;
      continue;
    }
    print(fmt::format("{}: {}", verdict.encoded.string(), verdict.summary));
    if (!verdict.has_many_textures) continue;
    for (const TextureVerdict& texture : verdict.textures)
      print(fmt::format("  {}: {}", texture.name, texture.quality()));
  }
  if (verdicts.size() > 1)
    print(fmt::format("{} verified, {} failed", verdicts.size() - failed, failed));
  report.ok = failed == 0;
  return report;
}

}  // namespace
}  // namespace ptm

int main(int argc, char** argv) {
  using namespace ptm;
  cli::Tool tool(
      "ptm-verify",
      "Checks that outputs are whole and, given their source, that they give it back.",
      {"wall.png.ptm", "textures/ encoded/", "statue.obj statue.ptmodel", "level.obj level/"});
  std::vector<fs::path> paths;
  ImportOptions options;
  tool.arguments("PATH", paths, 1, 2, "[SOURCE] ENCODED: files, or folders of them");
  cli::add_options(tool, options);
  return tool.run(argc, argv, [&] {
    const std::optional<fs::path> source =
        paths.size() == 2 ? std::optional(paths[0]) : std::nullopt;
    return report_on(verify(source, paths.back(), options, tool.console()), tool.console());
  });
}
