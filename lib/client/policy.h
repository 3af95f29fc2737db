#pragma once
// A policy gives priorities to what a client may see.

#include "lib/client/priorities.h"

namespace ptm {

enum class Policy : uint8_t {
  best,      ///< By the screen error that each byte takes away.
  paper,     ///< Section 6 of Marvie and Bouatouch.
  distance,  ///< By how far each falls short of what its distance calls for, as game engines do.
};

/// How much a client fetches once the link has nothing better to do.
enum class Reach : uint8_t {
  view,    ///< What the camera can make out from here and from the places around.
  around,  ///< All that those places have.
  all,
};

Priorities prioritise_as_the_paper(const VisibleSet& visible, const Store& store);
Priorities prioritise_by_distance(const VisibleSet& visible, const Store& store);
Priorities prioritise_by_error(const VisibleSet& visible, const Store& store, Reach reach);

}  // namespace ptm
