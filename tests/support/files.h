#pragma once

#include <gmock/gmock.h>

#include <map>
#include <mutex>

#include "lib/base/files.h"
#include "lib/base/log.h"

namespace ptm::test {

/// A folder that is removed at the end, with a space in its name.
class TempFolder {
 public:
  TempFolder();
  TempFolder(const TempFolder&) = delete;
  TempFolder& operator=(const TempFolder&) = delete;
  ~TempFolder();

  fs::path operator/(const fs::path& name) const { return path_ / name; }
  [[nodiscard]] const fs::path& path() const { return path_; }
  /// Returns the file's path.
  fs::path write(const fs::path& name, ByteSpan bytes) const;         // NOLINT(*-nodiscard)
  fs::path write(const fs::path& name, std::string_view text) const;  // NOLINT(*-nodiscard)

 private:
  fs::path path_;
};

std::string read_text(const fs::path& path);

/// Every file below the folder, by its relative path.
std::map<std::string, Bytes> contents_of(const fs::path& folder);

/// A ZIP file, with nothing compressed.
std::string zip_of(const std::map<std::string, std::string>& files);

/// The message of what `work` throws; empty if it does not.
std::string failure_of(const std::function<void()>& work);

fs::path source_folder();

/// Empty where PTM_TEST_DATA is unset.
fs::path test_data();

class RecordingLog : public Log {
 public:
  void warn(std::string_view message) override {
    const std::scoped_lock lock(mutex_);
    warnings += std::string(message) + '\n';
  }
  std::string warnings;

 private:
  std::mutex mutex_;
};

}  // namespace ptm::test

#define SKIP_WITHOUT_TEST_DATA() \
  if (::ptm::test::test_data().empty()) GTEST_SKIP() << "PTM_TEST_DATA is not set"
