#pragma once
// Comes before every file. No catch runs here to word the JSON library's errors for a user, and
// the library's own wording is much code.

#include "formats/common/error.h"

#define JSON_THROW_USER(exception) ::ptm::throw_corrupt("its JSON is not as specified")
#define JSON_NO_IO
