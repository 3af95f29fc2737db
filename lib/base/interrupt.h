#pragma once

namespace ptm {

/// From now on, SIGINT and SIGTERM remove unfinished output before they end the program. Call
/// before any other thread starts.
void clean_up_on_interrupt();

/// While one of these lives, an interrupt is only noted, for the program to end by itself.
class InterruptWatch {
 public:
  InterruptWatch();
  InterruptWatch(const InterruptWatch&) = delete;
  InterruptWatch& operator=(const InterruptWatch&) = delete;
  ~InterruptWatch();

  [[nodiscard]] bool interrupted() const;
  void wait() const;
};

}  // namespace ptm
