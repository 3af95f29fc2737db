#pragma once

#include <array>
#include <new>

#include "api/ptm/ptm.h"
#include "formats/common/error.h"

namespace ptm::api {

/// What the functions of one handle return, and the cause of a failure, which is final.
class Status {
 public:
  /// No exception may reach C. Gives the result's default after a failure, now or earlier.
  template <class Work>
  auto guarded(const Work& work) noexcept -> decltype(work()) {
    using Result = decltype(work());
    if (code_ < 0) return Result();
    try {
      return work();
    } catch (const std::bad_alloc&) {
      set(PTM_OUT_OF_MEMORY, "out of memory");
    } catch (const std::length_error&) {
      set(PTM_OUT_OF_MEMORY, "out of memory");
    } catch (const FormatError& error) {
      const bool unsupported = error.kind() == FormatError::Kind::unsupported;
      set(unsupported ? PTM_UNSUPPORTED : PTM_CORRUPT, error.what());
    } catch (const std::exception& error) {
      set(PTM_CORRUPT, error.what());
    }
    return Result();
  }

  void set(PtmStatus code, std::string_view cause = "") {
    code_ = code;
    cause_.at(cause.copy(cause_.data(), cause_.size() - 1)) = 0;
  }

  [[nodiscard]] PtmStatus code() const { return code_; }
  [[nodiscard]] const char* cause() const { return cause_.data(); }

 private:
  PtmStatus code_ = PTM_NEEDS_MORE;
  std::array<char, 256> cause_{};  ///< Needs no memory when there is none.
};

}  // namespace ptm::api
