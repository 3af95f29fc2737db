#pragma once
// All files of a scene folder but its root are named by their content.

#include <string>

#include "formats/common/bytes.h"

namespace ptm::scene {

/// Such as "0123456789abcdef.pack", for an ending of ".pack".
std::string file_name_for(ByteSpan content, std::string_view ending);

/// Whether the name has that form. No such name leads out of the folder.
bool is_content_name(std::string_view name);

/// Throws unless it has.
std::string checked_name(std::string_view name);

/// Throws unless the name is that of the content.
void check_content(std::string_view name, ByteSpan content);

}  // namespace ptm::scene
