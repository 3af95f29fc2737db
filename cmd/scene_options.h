#pragma once
// Options that several tools have.

#include "lib/cells/compute.h"
#include "lib/cli/values.h"
#include "lib/coverage/coverage.h"
#include "lib/import/import.h"
#include "lib/solid/materials.h"

namespace ptm::cli {

inline void add_options(Tool& tool, ImportOptions& options) {
  tool.option("--texture-path", options.texture_paths, path("DIR"),
              "Also look for textures here; may be repeated");
  tool.flag("--allow-missing", options.allow_missing, "Use placeholders for missing textures");
  tool.flag("--strict", options.strict, "Fail if anything of the source would be left out");
  tool.option("--up", options.up, one_of<UpAxis>({{"y", UpAxis::y}, {"z", UpAxis::z}}),
              "The source's up axis, whatever it says");
  tool.option("--import-timeout", options.timeout, duration(),
              "Give up on Assimp after this (default: by the file's size)");
}

/// For a tool that has one source. Its JSON tells what was left out, even if it then fails.
inline void report_left_out(Tool& tool, ImportOptions& options) {
  options.on_left_out = [&tool](const LeftOut& left_out) {
    tool.always_report("left_out", left_out.json());
  };
}

inline void add_options(Tool& tool, std::vector<solid::Assignment>& solids) {
  const auto parse = [](std::string_view text) -> std::optional<solid::Assignment> {
    try {
      return solid::parse_assignment(text);
    } catch (const Error& error) {
      throw UsageError(std::string("--solid: ") + error.what());
    }
  };
  tool.option("--solid", solids, Value<solid::Assignment>{"MATERIAL=PATTERN", "", parse},
              "marble, wood or granite; then ,scale=S ,colors=RRGGBB:RRGGBB ,seed=N");
}

inline void add_options(Tool& tool, CellOptions& options) {
  tool.option("--max-cells", options.max_cells, integer(1, kMaxCells),
              "Most cells to make (default: by size)");
}

inline void add_options(Tool& tool, CoverageOptions& options) {
  tool.option("--samples", options.samples, integer(1, kMaxCoverageSamples),
              "Points to draw from in each cell (default: 8)");
}

}  // namespace ptm::cli
