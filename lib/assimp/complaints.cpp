#include "lib/assimp/complaints.h"

#include "lib/base/text.h"

namespace ptm {
namespace {

/// Without its places and numbers, so that one kind is counted as one.
std::string kind_of(std::string_view message) {
  constexpr size_t kLongest = 120;
  if (message.starts_with("FBX-DOM (")) message.remove_prefix(message.find(") ") + 2);
  message = message.substr(0, std::min({message.find(" id is"), message.find(" - ID"),
                                        message.find(" on ID"), kLongest}));
  return decode_text(as_bytes(trimmed(message)));
}

}  // namespace

void Complaints::OnWarn(const char* message) {
  const std::string text = folded(message);
  const auto has = [&](std::initializer_list<const char*> words) {
    return std::ranges::any_of(
        words, [&](const char* word) { return text.find(word) != std::string::npos; });
  };
  const bool is_beyond = has({"out of range", "out of bounds", "overflow"});
  if ((has({"vertex index", "face index"}) && is_beyond) || has({"invalid vertex reference"})) {
    if (bad_index_.empty()) bad_index_ = kind_of(message);
  } else if (has({"skip", "ignor", "support", "not currently", "not implemented", "failed to",
                  "unable to", "unknown data", "dropp"}) &&
             !has({"newer format version", "tcb animation", "md5anim", "name is zero"})) {
    result_.leave_out("what Assimp tells of as \"" + kind_of(message) + '"');
  }
}

}  // namespace ptm
