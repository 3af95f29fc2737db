#pragma once

#include <cstdint>
#include <string>

#include "lib/base/descriptor.h"

namespace ptm {

struct Listener {
  Descriptor socket;
  std::string url;  ///< Ends in a slash.
};

/// Port 0 means any that is free.
Listener listen_on(const std::string& address, uint16_t port);

}  // namespace ptm
