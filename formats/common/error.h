#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>

namespace ptm {

/// Why encoded bytes were refused. Streaming readers do not throw when they merely need more
/// bytes: they return that as a value, and `truncated` is left for input known to be final.
class FormatError : public std::runtime_error {
 public:
  enum class Kind : uint8_t { truncated, corrupt, unsupported };

  FormatError(Kind kind, const std::string& message) : std::runtime_error(message), kind_(kind) {}
  [[nodiscard]] Kind kind() const { return kind_; }

 private:
  Kind kind_;
};

[[noreturn]] void throw_truncated(const std::string& detail);
[[noreturn]] void throw_corrupt(const std::string& detail);
[[noreturn]] void throw_unsupported(const std::string& detail);

/// Throws unless this release reads that version of the format.
void check_version(std::string_view format, uint64_t version, int newest);

/// Throws "corrupt: `detail`" unless `holds`.
inline void expect(bool holds, const char* detail) {
  if (!holds) throw_corrupt(detail);
}

}  // namespace ptm
