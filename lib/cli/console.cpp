#include "lib/cli/console.h"

#include <fmt/core.h>
#include <unistd.h>

#include <cmath>
#include <cstdio>

namespace ptm::cli {
namespace {

constexpr std::string_view kEraseLine = "\r\x1b[K";
constexpr size_t kBarWidth = 24;
constexpr auto kRedrawInterval = std::chrono::milliseconds(150);

void write_to_stderr(std::string_view text) {
  (void)std::fwrite(text.data(), 1, text.size(), stderr);
}

}  // namespace

std::string printable(std::string_view text) {
  std::string line;
  for (const char letter : text) {
    const auto code = static_cast<uint8_t>(letter);
    if (code < ' ' || code == 0x7F) {
      line += fmt::format("\\x{:02x}", code);
    } else {
      line += letter;
    }
  }
  return line;
}

std::string progress_line(std::string_view stage, size_t done, size_t total, double seconds) {
  std::string line =
      fmt::format("{} [{:<{}}] {}/{}", stage, std::string(kBarWidth * done / total, '#'), kBarWidth,
                  done, total);
  if (done == 0 || seconds <= 0) return line;
  const double rate = static_cast<double>(done) / seconds;
  const auto left = std::lround(static_cast<double>(total - done) / rate);
  return line + fmt::format(", {:.1f}/{}, {}:{:02} left", rate < 1 ? 60 * rate : rate,
                            rate < 1 ? "min" : "s", left / 60, left % 60);
}

Console::Console(std::string tool)
    : tool_(std::move(tool)), on_terminal_(isatty(STDERR_FILENO) == 1) {}

void Console::error(std::string_view message) { print(tool_ + ": ", message); }

void Console::warn(std::string_view message) {
  if (verbosity_ >= Verbosity::normal) print(tool_ + ": warning: ", message);
}

void Console::note(std::string_view message) {
  if (verbosity_ >= Verbosity::normal) print("", message);
}

void Console::detail(std::string_view message) {
  if (verbosity_ >= Verbosity::verbose) print("", message);
}

void Console::print(std::string_view prefix, std::string_view message) {
  const std::scoped_lock lock(mutex_);
  write_to_stderr(
      fmt::format("{}{}{}\n", bar_shown_ ? kEraseLine : "", prefix, printable(message)));
  bar_shown_ = false;
}

void Console::progress(std::string_view stage, size_t done, size_t total) {
  if (!on_terminal_ || verbosity_ == Verbosity::quiet || total == 0) return;
  const std::scoped_lock lock(mutex_);
  const Clock::time_point now = Clock::now();
  if (done == 0) stage_started_ = now;
  // A stage that has begun must not stand under the name of the one before.
  if (now - last_drawn_ < kRedrawInterval && (done > 0 || !bar_shown_)) return;
  last_drawn_ = now;
  write_to_stderr(std::string(kEraseLine) +
                  progress_line(stage, done, total, Seconds(now - stage_started_).count()));
  bar_shown_ = true;
}

void Console::clear() {
  const std::scoped_lock lock(mutex_);
  if (bar_shown_) write_to_stderr(kEraseLine);
  bar_shown_ = false;
}

}  // namespace ptm::cli
