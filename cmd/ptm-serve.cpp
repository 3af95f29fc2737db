#include "lib/base/interrupt.h"
#include "lib/cli/values.h"
#include "lib/serve/server.h"

int main(int argc, char** argv) {
  using namespace ptm;
  cli::Tool tool(
      "ptm-serve",
      "Serves a folder over HTTP until interrupted. The first line on stdout is its URL.",
      {"level/", "level/ --port 0 --bandwidth 1Mbit --latency 50ms",
       "scenes/ --bind 0.0.0.0 --cors"});
  std::vector<fs::path> inputs;
  ServerOptions options;
  tool.arguments("DIR", inputs, 1, 1, "The folder to serve");
  tool.option("--port", options.port, cli::integer(0, UINT16_MAX),
              "0 takes any free port (default: 8080)");
  tool.option("--bind", options.bind, cli::text("ADDRESS"),
              "The address to listen on (default: 127.0.0.1)");
  tool.option("--bandwidth", options.bandwidth, cli::rate(),
              "Send no faster than this, to all clients together");
  tool.option("--latency", options.latency, cli::duration(), "Delay each response");
  tool.flag("--cors", options.cors, "Let web pages from any origin read the files");
  return tool.run(argc, argv, [&] {
    const InterruptWatch interrupt;
    const Server server(inputs[0], options, tool.console());
    tool.announce({{{"url", server.url()}}, server.url() + '\n'});
    interrupt.wait();
    return cli::Report();
  });
}
