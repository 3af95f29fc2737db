#pragma once

#include "formats/common/material.h"

namespace ptm::solid {

/// What a user asks for. A scale that is left out comes from the surface's size.
struct Assignment {
  std::string material;  ///< "*" stands for all.
  Pattern pattern = Pattern::marble;
  std::optional<float> scale;
  std::optional<std::array<glm::vec3, 2>> colours;  ///< By default, those of the pattern.
  uint32_t seed = 0;
};

/// From "MATERIAL=PATTERN,scale=S,colors=RRGGBB:RRGGBB,seed=N". Throws an Error with what is wrong.
Assignment parse_assignment(std::string_view text);

/// Ground and grain.
std::array<glm::vec3, 2> usual_colours(Pattern pattern);

}  // namespace ptm::solid
