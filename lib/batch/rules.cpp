#include "lib/batch/rules.h"

#include "lib/base/endings.h"
#include "lib/image/read.h"

namespace ptm {
namespace {

BatchRule appending(std::string_view inputs_are, bool (*has_ending)(const fs::path&),
                    std::string_view ending) {
  return {inputs_are,
          [=](const fs::path& path) { return has_ending(path) && !fs::is_directory(path); },
          [=](const fs::path& input) { return input.filename().string() + std::string(ending); },
          ending == kSceneEnding};
}

}  // namespace

BatchRule image_rule(std::string_view ending) {
  return appending("images", has_image_ending, ending);
}

BatchRule model_rule(std::string_view ending) {
  return appending("models", has_model_ending, ending);
}

}  // namespace ptm
