#include "cmd/scene_options.h"
#include "lib/base/interrupt.h"
#include "lib/impostor/site.h"
#include "lib/serve/folder_site.h"
#include "lib/serve/server.h"
#include "lib/view/whole_scenes.h"

namespace ptm {
namespace {

void add_options(cli::Tool& tool, ServerOptions& options) {
  tool.option("--port", options.port, cli::integer(0, UINT16_MAX),
              "0 takes any free port (default: 8080)");
  tool.option("--bind", options.bind, cli::text("ADDRESS"),
              "The address to listen on (default: 127.0.0.1)");
  tool.option("--bandwidth", options.bandwidth, cli::rate(),
              "Send no faster than this, to all clients together");
  tool.option("--latency", options.latency, cli::duration(), "Delay each response");
  tool.flag("--cors", options.cors, "Let web pages from any origin read the files");
}

void add_options(cli::Tool& tool, impostor::SiteOptions& options) {
  tool.option("--max-angle", options.quality.max_angle, cli::number("DEGREES", 0, 90),
              "Replace what is now seen from this much further round (default: 10)");
  tool.option("--max-distance", options.quality.max_distance, cli::number("SHARE", 0, 10),
              "Replace what is now this much nearer or farther (default: 0.3)");
  tool.option("--psnr", options.quality.psnr, cli::number("DB", 20, 50),
              "The quality of the colour (default: 38)");
  tool.option("--max-clients", options.max_clients, cli::integer(1, 1024),
              "The most to serve at once (default: 16)");
  tool.option("--idle-timeout", options.idle_seconds, cli::duration(),
              "Forget a client after this (default: 60s)");
}

}  // namespace
}  // namespace ptm

int main(int argc, char** argv) {
  using namespace ptm;
  cli::Tool tool("ptm-serve",
                 "Serves a folder, or impostors of a scene, over HTTP until interrupted. The first "
                 "line on stdout is its URL.",
                 {"level/", "level/ --port 0 --bandwidth 1Mbit --latency 50ms",
                  "scenes/ --bind 0.0.0.0 --cors", "--impostors level.obj"});
  std::vector<fs::path> inputs;
  ServerOptions options;
  bool impostors = false;
  impostor::SiteOptions impostor_options;
  ImportOptions import;
  tool.arguments("DIR", inputs, 1, 1, "The folder to serve, or with --impostors a source scene");
  add_options(tool, options);
  tool.start_group("Impostors");
  tool.flag("--impostors", impostors, "Render the scene here, and send pictures with depth");
  add_options(tool, impostor_options);
  cli::add_options(tool, import);
  cli::report_left_out(tool, import);
  return tool.run(argc, argv, [&] {
    Log& log = tool.console();
    const auto open_site = [&]() -> std::unique_ptr<http::Site> {
      if (!impostors) return std::make_unique<FolderSite>(inputs[0]);
      return impostor::make_site(from_source(inputs[0], import, log), impostor_options, log);
    };
    std::unique_ptr<http::Site> site = about(inputs[0], open_site);
    const InterruptWatch interrupt;
    const Server server(std::move(site), options, log);
    tool.announce({{{"url", server.url()}}, server.url() + '\n'});
    interrupt.wait();
    return cli::Report();
  });
}
