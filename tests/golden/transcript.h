#pragma once

#include <string>
#include <vector>

#include "lib/base/error.h"

namespace ptm::test {

/// Those with one of these endings.
std::vector<fs::path> golden_files(std::initializer_list<std::string_view> endings);

/// All that a file or folder decodes to, as text. Images are rows of hexadecimal samples. A mesh is
/// its vertices in order of first use, as position, normal, UVs and colour, and then its triangles.
/// Golden files are compared in this form, so it can only be added to for new kinds of content.
std::string transcript_of(const fs::path& path);

}  // namespace ptm::test
