#pragma once
// The text parts of the impostor protocol. See SPEC.md beside this file.

#include "formats/impostor/database.h"

namespace ptm::impostor {

inline constexpr int kProtocolVersion = 1;
inline constexpr const char* kUpdateRoute = "update";
inline constexpr size_t kMaxWelcomeSize = 4096;
inline constexpr size_t kMaxQuerySize = 1024;
inline constexpr uint32_t kDefaultTriangleBudget = 75'000;
inline constexpr uint32_t kLeastAllowance = 1024;

/// What a server says of itself, where a scene folder has its root.
struct Welcome {
  Viewpoint start;
  double scene_size = 1;
  bool from_outside = false;  ///< The scene is to be orbited rather than walked through.
};

Bytes encode_welcome(const Welcome& welcome);
bool is_welcome(ByteSpan bytes);
Welcome decode_welcome(ByteSpan bytes);

/// If one of these changes, no impostor can be kept.
struct Display {
  glm::uvec2 size{1};
  uint32_t triangle_budget = kDefaultTriangleBudget;
  bool unlit = false;

  bool operator==(const Display&) const = default;
};

struct Query {
  uint64_t client = 0;
  uint32_t after = 0;  ///< The last update that it has.
  Viewpoint view;
  Display display;
  std::optional<uint32_t> allowance;  ///< About how many bytes the update should have.

  bool operator==(const Query&) const = default;
};

using Parameters = std::map<std::string, std::string, std::less<>>;

/// What follows the "?". It needs no escapes.
std::string encode_query(const Query& query);
/// Throws std::invalid_argument, with what is wrong.
Query decode_query(const Parameters& parameters);

}  // namespace ptm::impostor
