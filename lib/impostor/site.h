#pragma once

#include <memory>

#include "lib/base/log.h"
#include "lib/impostor/review.h"
#include "lib/render/whole_scene.h"
#include "lib/serve/site.h"

namespace ptm::impostor {

struct SiteOptions {
  Quality quality;
  uint32_t max_clients = 16;
  double idle_seconds = 60;
};

/// Serves impostors of the scene, and nothing else of it. Has a thread and an OpenGL context of its
/// own, where clients take turns.
std::unique_ptr<http::Site> make_site(WholeScene scene, const SiteOptions& options, Log& log);

}  // namespace ptm::impostor
