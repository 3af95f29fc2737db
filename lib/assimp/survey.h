#pragma once
// What Assimp's readers pass over without a word is looked for in the file itself.

#include <set>

#include "lib/import/foreign.h"

namespace ptm {

struct Survey {
  std::set<std::string> hidden;  ///< The names of nodes.
  double metres = 1;             ///< In a unit that Assimp leaves as it is.
};

/// `ending` has its dot and is in lower case. The file may be changed so that Assimp reads more.
Survey survey(Bytes& file, std::string_view ending, ForeignScene& result);

}  // namespace ptm
