#pragma once

#include <filesystem>
#include <stdexcept>
#include <string_view>

namespace ptm {

namespace fs = std::filesystem;

/// A failure whose message already names its file or URL.
class FileError : public std::runtime_error {
 public:
  FileError(const fs::path& file, std::string_view cause);
  [[nodiscard]] std::string_view cause() const { return what() + cause_start_; }

 private:
  size_t cause_start_;
};

/// A failure whose file is for the caller to name; see about().
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// What a user should read of an exception.
std::string cause_of(const std::exception& error);

/// Runs `work`, and puts the file's name in front of any failure that has none yet.
template <class Work>
auto about(const fs::path& file, const Work& work) {
  try {
    return work();
  } catch (const FileError&) {
    throw;
  } catch (const std::exception& error) {
    throw FileError(file, cause_of(error));
  }
}

}  // namespace ptm
