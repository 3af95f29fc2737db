#pragma once

#include "lib/transport/source.h"

namespace ptm {

bool is_url(std::string_view target);

/// An http or https URL of a file, or of a folder, which stands for the scene root in it. A query
/// is sent with every request.
Location remote_location(const std::string& url);

}  // namespace ptm
