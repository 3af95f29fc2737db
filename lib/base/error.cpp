#include "lib/base/error.h"

#include <fmt/core.h>

namespace ptm {

FileError::FileError(const fs::path& file, std::string_view cause)
    : std::runtime_error(fmt::format("{}: {}", file.string(), cause)),
      cause_start_(file.native().size() + 2) {}

std::string cause_of(const std::exception& error) {
  if (dynamic_cast<const std::bad_alloc*>(&error) != nullptr) return "out of memory";
  if (const auto* failure = dynamic_cast<const fs::filesystem_error*>(&error)) {
    return failure->code().message();
  }
  // The JSON library starts its messages with a code that tells a user nothing.
  const std::string message = error.what();
  return message.starts_with("[json.exception.") ? message.substr(message.find("] ") + 2) : message;
}

}  // namespace ptm
