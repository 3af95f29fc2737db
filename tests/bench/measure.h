#pragma once

#include <functional>
#include <span>

#include "formats/common/image.h"
#include "lib/base/error.h"

namespace ptm::bench {

struct Sample {
  std::string name;
  Bytes file;
  Image image;
};

/// The folder that an environment variable names. Ends the program, saying so, if that is unset.
fs::path folder_in(const char* variable);

/// The images of a folder below PTM_TEST_DATA/images.
std::vector<Sample> load_images(const std::string& folder);

/// The least time that each job takes, in seconds. They take turns, so that a busy spell on the
/// machine hits all alike.
std::vector<double> best_times(std::span<const std::function<void()>> jobs, int rounds);

}  // namespace ptm::bench
