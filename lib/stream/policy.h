#pragma once
// A policy makes an appraisal of a client's outlook.

#include "lib/stream/appraisal.h"

namespace ptm {

enum class Policy : uint8_t {
  best,      ///< By the screen error that each byte takes away.
  paper,     ///< Section 6 of Marvie and Bouatouch.
  distance,  ///< By how far each falls short of what its distance calls for, as game engines do.
};

Appraisal appraise_as_the_paper(const Outlook& outlook, const Store& store);
Appraisal appraise_by_distance(const Outlook& outlook, const Store& store);
Appraisal appraise_by_error(const Outlook& outlook, const Store& store);

}  // namespace ptm
