#pragma once

#include <utility>

#include "lib/client/request_queue.h"

namespace ptm {

/// Fetches a file from its start, in bursts that keep the link busy. A file that has been cut
/// short just ends there.
class PrefixDownload {
 public:
  /// Asks for the first bytes at once.
  explicit PrefixDownload(std::string file);
  PrefixDownload(const PrefixDownload&) = delete;
  PrefixDownload& operator=(const PrefixDownload&) = delete;
  ~PrefixDownload() = default;

  RequestQueue& requests() { return requests_; }
  [[nodiscard]] const RequestQueue& requests() const { return requests_; }

  /// What the file's header says. Ranges then end at multiples of `unit`.
  void describe(uint64_t size, uint64_t unit);
  [[nodiscard]] bool is_described() const { return size_ > 0; }
  /// Asks for more of the first `wanted` bytes, if the link has time.
  void step(uint64_t wanted = UINT64_MAX);

  /// The bytes that follow those that have been taken.
  [[nodiscard]] ByteSpan fresh() const { return fresh_; }
  Bytes take() { return std::exchange(fresh_, {}); }

  /// Without a gap.
  [[nodiscard]] uint64_t received() const { return received_; }
  [[nodiscard]] bool has_all() const { return received_ >= end_; }
  [[nodiscard]] bool is_cut() const { return has_all() && received_ < size_; }
  /// How much of the file has come, from 0 to 1.
  [[nodiscard]] double share() const;

 private:
  void request(uint64_t end);
  void accept(ByteRange range, Bytes bytes);

  std::string file_;
  RequestQueue requests_;
  uint64_t size_ = 0;
  uint64_t unit_ = 1;
  uint64_t end_ = UINT64_MAX;
  uint64_t requested_ = 0;
  uint64_t received_ = 0;
  std::map<uint64_t, Bytes> early_;  ///< By where they begin.
  Bytes fresh_;
};

}  // namespace ptm
