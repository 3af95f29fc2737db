// How quickly oversized input is refused, and how each tool's time and memory grow with its job.
// usage: bench_limits [refusals]

#include <fmt/core.h>

#include <csignal>
#include <sstream>

#include "lib/image/write.h"
#include "tests/support/images.h"
#include "tests/support/oversized.h"
#include "tests/support/rooms.h"
#include "tests/support/shapes.h"
#include "tests/support/tools.h"

namespace ptm::test {
namespace {

using Words = std::vector<std::string>;

struct Cost {
  std::string what;
  double seconds = 0;
  double mebibytes = 0;
};

/// Runs tools under time(1), in a folder of its own.
struct Stopwatch {
  [[nodiscard]] static Words timed(const Words& words) {
    Words all = {"time", "--quiet", "-o", "cost", "-f", "%e %M"};
    all.insert(all.end(), words.begin(), words.end());
    return all;
  }

  void note(const std::string& what, const Outcome& outcome, int exit_code = 0) {
    if (outcome.exit_code != exit_code) throw Error(what + ": " + outcome.err);
    Cost& cost = costs.emplace_back(Cost{what});
    std::istringstream(read_text(folder / "cost")) >> cost.seconds >> cost.mebibytes;
    cost.mebibytes /= 1024;
  }

  void run(const std::string& input, Words words) {
    const std::string what = fmt::format("`{}`, {}", words[0], input);
    words[0] = tool_folder() / words[0];
    note(what, Process(folder.path(), timed(words)).wait());
  }

  /// For as long as one client takes over the walk.
  void serve(const std::string& input, const std::string& arguments) {
    Process server(folder.path(),
                   timed({"sh", "-c", "echo $$ >id; exec \"$0\" --port 0 " + arguments,
                          tool_folder() / "ptm-serve"}));
    const Outcome walk = Process(folder.path(), {"ptm-view", server.first_line(), "--headless",
                                                 "--settle", "--path", "walk.json"})
                             .wait();
    kill(std::stoi(read_text(folder / "id")), SIGTERM);
    if (walk.exit_code != 0) throw Error(walk.err);
    note("`ptm-serve`, " + input, server.wait());
  }

  TempFolder folder;
  std::vector<Cost> costs;
};

void print_refusals() {
  Stopwatch watch;
  for (const Oversized& file : write_oversized(watch.folder))
    watch.note(file.what, Process(watch.folder.path(), Stopwatch::timed(file.command)).wait(), 1);
  const Cost slowest = std::ranges::max(watch.costs, {}, &Cost::seconds);
  const Cost largest = std::ranges::max(watch.costs, {}, &Cost::mebibytes);
  fmt::print("\n{} refusals: at most {:.2f} s ({}) and {:.0f} MiB ({})\n", watch.costs.size(),
             slowest.seconds, slowest.what, largest.mebibytes, largest.what);
}

Image square_of(double pixels) {
  const auto side = static_cast<uint32_t>(std::sqrt(pixels));
  return make_image({side, side, 3, 8});
}

void run_on_an_image(Stopwatch& watch, uint32_t scale) {
  watch.folder.write("a.png", encode_png(square_of(scale * 0x1p22), PngEffort::fast));
  watch.run("image", {"ptm-encode", "a.png", "-o", "a.ptm"});
  watch.run("image", {"ptm-spiht", "a.png", "-o", "a.spiht"});
  watch.run("PTM", {"ptm-decode", "a.ptm", "-o", "b.ppm"});
  watch.run("SPIHT", {"ptm-decode", "a.spiht", "-o", "b.ppm"});
  watch.run("PTM", {"ptm-verify", "a.png", "a.ptm"});
}

void run_on_a_model(Stopwatch& watch, uint32_t scale) {
  write_model(watch.folder, "a.glb", {ball(static_cast<uint32_t>(std::sqrt(scale * 25'000)), 0.1)},
              {square_of(scale * 0x1p20)});
  watch.run("model", {"ptm-mesh", "a.glb", "-o", "a.pmesh"});
  watch.run("model", {"ptm-lambda", "a.glb"});
  watch.run("model", {"ptm-pack", "a.glb", "-o", "a.ptmodel"});
  watch.run("model", {"ptm-decode", "a.ptmodel", "-o", "b.glb"});
  watch.run("model", {"ptm-verify", "a.glb", "a.ptmodel"});
  watch.run("model", {"ptm-view", "a.ptmodel", "--headless"});
}

void run_on_a_scene(Stopwatch& watch, uint32_t scale) {
  std::vector rooms(size_t{20} * scale, Partition::window);
  for (size_t i = 0; i < rooms.size(); i += 4) rooms[i] = Partition::wall;
  write_rooms(watch.folder, rooms, 256);
  write_walk(watch.folder, 0.5, 90, 20);
  watch.run("scene", {"ptm-cells", "rooms.obj", "-o", "a.cells"});
  watch.run("scene", {"ptm-ach", "rooms.obj", "a.cells", "-o", "b.cells"});
  watch.run("scene, from those cells",
            {"ptm-build", "rooms.obj", "--cells", "b.cells", "-o", "out"});
  watch.run("scene", {"ptm-decode", "out", "-o", "b.glb"});
  watch.run("scene", {"ptm-verify", "rooms.obj", "out"});
  watch.run("scene", {"ptm-info", "out", "--json"});
  watch.run("scene", {"ptm-view", "out", "--headless", "--settle", "--path", "walk.json"});
  watch.serve("scene", "out");
  watch.serve("impostors", "--impostors rooms.obj");
}

void run_on_a_folder(Stopwatch& watch, uint32_t scale) {
  const Bytes texture = encode_png(make_image({4, 4, 3, 8}));
  for (uint32_t i = 0; i < 500 * scale; ++i) {
    watch.folder.write(fmt::format("many/t{}.png", i), texture);
    watch.folder.write(fmt::format("many/{}.mtl", i),
                       fmt::format("newmtl a\nmap_Kd C:\\x\\T{}.PNG\n", i));
    watch.folder.write(
        fmt::format("many/{}.obj", i),
        fmt::format("mtllib {}.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl a\nf 1 2 3\n", i));
  }
  watch.run("folder", {"ptm-mesh", "many", "-o", "meshes"});
  watch.run("folder, again", {"ptm-mesh", "many", "-o", "meshes"});
}

void print_growth(void (*run)(Stopwatch&, uint32_t)) {
  std::array<Stopwatch, 2> watches;
  run(watches[0], 1);
  run(watches[1], 10);
  for (size_t i = 0; i < watches[0].costs.size(); ++i) {
    const Cost& usual = watches[0].costs[i];
    const Cost& large = watches[1].costs[i];
    fmt::print("| {} | {:.2f} | {:.2f} | {:.0f} | {:.0f} |\n", usual.what, usual.seconds,
               large.seconds, usual.mebibytes, large.mebibytes);
  }
  (void)std::fflush(stdout);
}

}  // namespace
}  // namespace ptm::test

int main(int argc, char** argv) {
  using namespace ptm::test;
  print_refusals();
  if (argc > 1 && argv[1] == std::string_view("refusals")) return 0;
  fmt::print("\n| Tool and input | Seconds | At 10x | MiB | At 10x |\n|---|--:|--:|--:|--:|\n");
  for (const auto run : {run_on_an_image, run_on_a_model, run_on_a_scene, run_on_a_folder})
    print_growth(run);
}
