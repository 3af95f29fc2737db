#include "lib/batch/rules.h"

#include "lib/base/endings.h"
#include "lib/image/read.h"
#include "lib/import/refusals.h"

namespace ptm {
namespace {

BatchRule appending(std::string_view inputs_are, bool (*has_ending)(const fs::path&),
                    std::string_view ending) {
  return {inputs_are,
          [=](const fs::path& path) { return has_ending(path) && !fs::is_directory(path); },
          [=](const fs::path& input) { return input.filename().string() + std::string(ending); },
          ending == kSceneEnding};
}

/// Such as chair.glb for chair.usdz, which is then another edition of it, or its source.
bool has_namesake(const fs::path& path) {
  return std::ranges::any_of(kModelEndings, [&](std::string_view ending) {
    return is_file(fs::path(path).replace_extension(ending));
  });
}

/// One that cannot be read is taken too, so that it fails with its cause.
bool is_model_to_convert(const fs::path& path) {
  return has_model_ending(path) || (is_unread_model(path) && !has_namesake(path));
}

}  // namespace

BatchRule image_rule(std::string_view ending) {
  return appending("images", has_image_ending, ending);
}

BatchRule model_rule(std::string_view ending) {
  BatchRule rule = appending("models", is_model_to_convert, ending);
  rule.misses = [](const fs::path& path) { return is_unread_model(path) && has_namesake(path); };
  return rule;
}

}  // namespace ptm
