#pragma once

#include "lib/asset/model.h"

namespace ptm {

/// By texture: whether it is the normal map of polished metal or glass. There an error turns a
/// sharp reflection, and shows several times as much as it would in a colour.
std::vector<bool> bends_reflections(const Model& model);

}  // namespace ptm
