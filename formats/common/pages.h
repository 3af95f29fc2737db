#pragma once

#include "formats/common/bytes.h"
#include "formats/common/for_each.h"

namespace ptm {

/// `size` zeros. Faulting in a large image page by page, on one thread, takes as long as decoding
/// it, so large sizes get huge pages where the system has them, and are mapped in parallel.
Bytes zeroed_bytes(size_t size, ForEach for_each);

}  // namespace ptm
