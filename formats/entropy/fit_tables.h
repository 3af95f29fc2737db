#pragma once

#include "formats/entropy/tables.h"

namespace ptm::entropy {

/// How often each symbol occurs; the last entry counts all values from kEscape up.
using Histogram = std::array<uint32_t, kSymbols>;

/// The tables that code these counts in the fewest bits, their own included.
TableSet fit_tables(std::span<const Histogram, kContexts> histograms);

}  // namespace ptm::entropy
