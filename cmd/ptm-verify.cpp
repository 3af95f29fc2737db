#include <fmt/core.h>

#include "cmd/scene_options.h"
#include "lib/cli/batch_tool.h"
#include "lib/verify/verify.h"

namespace ptm {
namespace {

constexpr std::array kViewpointKinds = {"given", "random"};

Json json_of(const CullingError& error) {
  const Viewpoint& view = error.worst_view;
  return {{"views", error.views},
          {"pvs_fraction", error.pvs_fraction},
          {"wrong_pixels", error.mean},
          {"worst",
           {{"wrong_pixels", error.worst},
            {"eye", json_of_vector(view.eye)},
            {"target", json_of_vector(view.target)},
            {"fov", view.fov}}}};
}

std::string text_of(const CullingError& error, const char* kind) {
  const std::string start =
      fmt::format("  PVS at {} {} viewpoint{}: {:.1f}% of the triangles; ", error.views, kind,
                  error.views == 1 ? "" : "s", 100 * error.pvs_fraction);
  if (error.worst == 0) return start + "no pixel differs";
  return start + fmt::format("{:.1e} of the pixels differ, and at worst {:.1e} {}", error.mean,
                             error.worst, error.worst_place());
}

Json json_of(const Verdict& verdict) {
  Json file = {{"file", verdict.encoded.string()}, {"ok", verdict.error.empty()}};
  if (verdict.source) file["source"] = verdict.source->string();
  file[verdict.error.empty() ? "summary" : "error"] =
      verdict.error.empty() ? verdict.summary : verdict.error;
  if (verdict.left_out) file["left_out"] = verdict.left_out->json();
  if (verdict.exact) file["exact"] = *verdict.exact;
  for (size_t i = 0; i < verdict.culling.size(); ++i)
    file["pvs"][kViewpointKinds.at(i)] = json_of(verdict.culling[i]);
  for (const TextureVerdict& texture : verdict.textures) {
    Json& entry =
        file["textures"].emplace_back(Json{{"name", texture.name}, {"lossless", !texture.psnr}});
    if (!texture.psnr && texture.texel_share < 1) entry["texel_share"] = texture.texel_share;
    if (!texture.psnr) continue;
    entry["psnr"] = *texture.psnr;
    entry["psnr_over"] = {{"texel_share", texture.texel_share},
                          {"channels", texture.channels.empty() ? "all" : texture.channels}};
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
  report.json["files"] = Json::array();
  for (const Verdict& verdict : verdicts) {
    report.json["files"].push_back(json_of(verdict));
    if (!verdict.error.empty()) {
      console.error(verdict.error);
      ++failed;
      continue;
    }
    print(fmt::format("{}: {}", verdict.encoded.string(), verdict.summary));
    if (verdict.left_out && !verdict.left_out->empty())
      print("  left out: " + verdict.left_out->summary(true));
    for (size_t i = 0; i < verdict.culling.size(); ++i)
      print(text_of(verdict.culling[i], kViewpointKinds.at(i)));
    if (!verdict.has_many_textures) continue;
    for (const TextureVerdict& texture : verdict.textures)
      print(fmt::format("  {}: {}", texture.name, texture.quality()));
  }
  // As with the converting tools, a script that checks one file finds these at the top too.
  for (const char* key : {"left_out", "exact"}) {
    if (verdicts.size() == 1 && report.json["files"][0].contains(key))
      report.json[key] = report.json["files"][0][key];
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
  VerifyOptions options;
  std::optional<fs::path> path;
  tool.arguments("PATH", paths, 1, 0, "[SOURCE] ENCODED: files, or folders of them");
  bool joins = false;
  tool.flag("--join", joins,
            "The scene was joined from all the sources, of which there may be several");
  tool.option("--path", path, cli::path("FILE"),
              "Check a scene's PVS from this camera path, not from its own viewpoints");
  tool.option("--views", options.random_views, cli::integer(1, 1'000'000),
              "Check it from this many random viewpoints too (default: 200)");
  cli::add_options(tool, options.import);
  cli::add_batch_options(tool, options.selection, options.max_memory);
  return tool.run(argc, argv, [&] {
    if (path && paths.size() < 2) throw cli::UsageError("--path needs the SOURCE too");
    if (joins && paths.size() < 2) throw cli::UsageError("--join needs the sources too");
    if (!joins && paths.size() > 2)
      throw cli::UsageError(
          "there is more than one SOURCE; give --join if a scene was joined from them");
    if (path) options.path = read_camera_path(*path);
    if (joins) {
      const std::span sources = std::span(paths).first(paths.size() - 1);
      return report_on(std::array{verify_joined(sources, paths.back(), options, tool.console())},
                       tool.console());
    }
    const std::optional<fs::path> source =
        paths.size() == 2 ? std::optional(paths[0]) : std::nullopt;
    return report_on(verify(source, paths.back(), options, tool.console()), tool.console());
  });
}
