#include <fmt/core.h>
#include <malloc.h>

#include "cmd/scene_options.h"
#include "lib/base/files.h"
#include "lib/base/units.h"
#include "lib/solid/cached_texturer.h"
#include "lib/view/view.h"

namespace ptm {
namespace {

void add_options(cli::Tool& tool, SimulatedLink& link) {
  tool.option("--bandwidth", link.bandwidth, cli::rate(), "Simulate a link this slow");
  tool.option("--latency", link.latency, cli::duration(), "Simulate this delay for each request");
}

void add_options(cli::Tool& tool, ClientOptions& options) {
  tool.option(
      "--policy", options.policy,
      cli::one_of<Policy>(
          {{"best", Policy::best}, {"paper", Policy::paper}, {"distance", Policy::distance}}),
      "What to fetch next (default: best)");
  tool.option("--memory", options.memory, cli::size(),
              "Texture memory while moving (default: 256M)");
  tool.option("--memory-static", options.memory_at_rest, cli::size(),
              "Texture memory at rest (default: as --memory if given, else 1G)");
  tool.option("--max-wait", options.max_wait, cli::duration(),
              "Longest download to start while moving (default: 4s for paper, else no limit)");
  tool.option("--max-wait-static", options.max_wait_at_rest, cli::duration(),
              "Longest download to start at rest (default: no limit)");
  tool.option("--static-after", options.static_after, cli::duration(),
              "How long until a still camera is at rest (default: 1s)");
  tool.option("--cache", options.cache, cli::size(),
              "Most downloaded data to keep in RAM (default: 2G)");
}

struct Look {
  [[nodiscard]] RenderOptions render_options() const {
    RenderOptions options{.lighting = unlit ? Lighting::unlit : Lighting::lit, .clip = clip};
    if (caches_solids)
      options.make_texturer = [memory = solid_memory] {
        return std::make_shared<solid::CachedTexturer>(memory);
      };
    if (environment) options.environment = std::make_shared<Environment>(read_hdr(*environment));
    return options;
  }

  bool unlit = false;
  std::optional<fs::path> environment;
  bool caches_solids = true;
  uint64_t solid_memory = 256 << 20;
  std::optional<glm::dvec4> clip;
};

void add_options(cli::Tool& tool, Look& look) {
  tool.flag("--unlit", look.unlit, "Draw base colour only, on black");
  tool.option("--environment", look.environment, cli::path("FILE.hdr"),
              "Light it with this panorama (default: a studio)");
  tool.option("--solid", look.caches_solids,
              cli::one_of<bool>({{"cache", true}, {"direct", false}}),
              "Keep solid textures' values (the default), or compute each pixel");
  tool.option("--solid-memory", look.solid_memory, cli::size(),
              "The most for those values (default: 256M)");
  tool.option("--clip", look.clip, cli::plane(), "Draw only where Ax + By + Cz + D >= 0");
}

/// Dense at the start, where most changes.
std::string quality_table(std::span<const FrameStats> frames) {
  constexpr size_t kLaterRows = 10;
  std::string table = "    time    received  levels here     PSNR\n";
  for (size_t i = 0; i < frames.size();
       i += std::clamp<size_t>(i / 2, 1, divide_up(frames.size(), kLaterRows))) {
    table += fmt::format("{:6.1f} s {:>11} {:11.0f}% {:5.1f} dB\n", frames[i].time,
                         format_size(frames[i].bytes), 100 * frames[i].quality,
                         frames[i].psnr.value_or(0));
  }
  double sum = 0;
  double worst = INFINITY;
  for (const FrameStats& frame : frames) {
    sum += frame.psnr.value_or(0);
    worst = std::min(worst, frame.psnr.value_or(0));
  }
  return table + fmt::format("mean {:.1f} dB, worst {:.1f} dB\n",
                             sum / static_cast<double>(frames.size()), worst);
}

cli::Report report_on(std::span<const FrameStats> frames, cli::Console& console) {
  cli::Report report{{{"frames", Json::array()}}};
  for (const FrameStats& frame : frames) {
    report.json["frames"].push_back({{"t", frame.time},
                                     {"bytes", frame.bytes},
                                     {"requests", frame.requests},
                                     {"triangles", frame.triangles},
                                     {"texture_bytes", frame.texture_bytes},
                                     {"cache_bytes", frame.cache_bytes},
                                     {"solid_bytes", frame.solid.bytes},
                                     {"solid_ms", frame.solid.milliseconds},
                                     {"quality", frame.quality},
                                     {"ms", frame.milliseconds}});
    if (frame.psnr) report.json["frames"].back()["psnr"] = *frame.psnr;
    if (frame.holes) report.json["frames"].back()["holes"] = *frame.holes;
  }
  if (!frames.empty()) {
    console.note(fmt::format("{} frames; {} received in {} requests", frames.size(),
                             format_size(frames.back().bytes), frames.back().requests));
  }
  if (!frames.empty() && !frames.back().loss.empty()) {
    console.error(frames.back().loss + "; the frames go without it");
    report.ok = false;
  }
  if (!frames.empty() && frames[0].psnr) report.text = quality_table(frames);
  return report;
}

/// Textures are decoded on many threads, and glibc would keep what each has freed in a heap of its
/// own: hundreds of megabytes on a scan.
void share_one_heap() {
#ifdef M_ARENA_MAX
  mallopt(M_ARENA_MAX, 1);
#endif
}

}  // namespace
}  // namespace ptm

int main(int argc, char** argv) {
  using namespace ptm;
  share_one_heap();
  cli::Tool tool(
      "ptm-view",
      "Shows a scene, model or texture, from a path or a URL, in a window or as PNG frames.",
      {"http://127.0.0.1:8080/scene.json", "statue.ptmodel --bandwidth 256kbit",
       "level/ --record walk.json",
       "level/ --headless --path walk.json --bandwidth 1Mbit --frames frames/",
       "level.obj --reference --headless --path walk.json --frames reference/"});
  std::vector<fs::path> targets;
  ViewOptions options;
  std::optional<fs::path> path;
  bool headless = false;
  Look look;
  tool.arguments("TARGET", targets, 1, 1,
                 "A scene folder, model or texture, its URL, or a source model or image");
  tool.flag("--headless", headless, "Need no display, and simulate time");
  tool.option("--path", path, cli::path("FILE"), "Follow this camera path");
  tool.option("--frames", options.frames, cli::path("DIR"),
              "Save a PNG for each entry of the path");
  tool.option("--compare", options.compare, cli::path("DIR"),
              "Measure each frame's PSNR against the frames here");
  tool.option("--size", options.size, cli::picture_size(),
              "The picture's size (default: 1280x720)");
  tool.option("--record", options.record, cli::path("FILE"),
              "Save the walk in the window as a camera path");
  tool.flag("--settle", options.settle, "At each frame, wait until nothing more is wanted");
  tool.flag("--reference", options.content.reference,
            "Load everything, with no PVS and no budgets");
  tool.option("--animation", options.content.animation, cli::text("NAME"),
              "Play this clip of a model, by its name or number");
  tool.option("--variant", options.content.variant, cli::text("NAME"),
              "Show this material variant of a model");
  add_options(tool, look);
  tool.option("--triangle-budget", options.content.triangle_budget,
              cli::integer(impostor::kTrianglesInALeaf, impostor::kMaxTriangleBudget),
              "The most to take from an impostor server (default: 75000)");
  tool.flag("--show-holes", options.content.show_holes, "Draw in magenta what no impostor covers");
  add_options(tool, options.content.link);
  add_options(tool, options.content.client);
  cli::add_options(tool, options.content.import);
  cli::report_left_out(tool, options.content.import);
  return tool.run(argc, argv, [&] {
    if (headless && options.record) throw cli::UsageError("--record needs the window");
    if (!headless && (options.settle || options.compare))
      throw cli::UsageError("--settle and --compare need --headless");
    options.content.render = look.render_options();
    options.content.client.maps = options.content.render.maps();
    if (path) options.path = read_camera_path(*path);
    if (options.record)
      refuse_to_replace(*options.record, std::array{targets[0], path.value_or("")});
    if (options.frames && options.compare)
      refuse_to_replace(*options.frames, {&*options.compare, 1});
    const auto view = headless ? view_headless : view_in_window;
    return report_on(about(targets[0], [&] { return view(targets[0], options, tool.console()); }),
                     tool.console());
  });
}
