#pragma once
// A policy gives priorities to what a client may see.

#include "lib/client/priorities.h"

namespace ptm {

enum class Policy : uint8_t {
  best,      ///< By the screen error that each byte takes away.
  paper,     ///< Section 6 of Marvie and Bouatouch.
  distance,  ///< By how far each falls short of what its distance calls for, as game engines do.
};

Priorities prioritise_as_the_paper(const VisibleSet& visible, const Store& store);
Priorities prioritise_by_distance(const VisibleSet& visible, const Store& store);
Priorities prioritise_by_error(const VisibleSet& visible, const Store& store);

}  // namespace ptm
