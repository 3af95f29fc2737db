#pragma once
// The manners that all tools share: common flags, messages, --json and exit codes.

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "lib/base/error.h"
#include "lib/base/json.h"
#include "lib/cli/console.h"

namespace CLI {  // NOLINT(readability-identifier-naming)
class App;
}

namespace ptm::cli {

/// The command line makes no sense: exit code 2.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct Report {
  Json json = Json::object();  ///< For --json.
  std::string text;            ///< For stdout otherwise.
  bool ok = true;
};

/// How to read one kind of value.
template <class T>
struct Value {
  std::string placeholder;
  std::string expected;  ///< Ends the sentence "expected ...".
  std::function<std::optional<T>(std::string_view)> parse;
};

class Tool {
 public:
  Tool(const std::string& name, const std::string& summary,
       const std::vector<std::string>& examples);
  Tool(const Tool&) = delete;
  Tool& operator=(const Tool&) = delete;
  ~Tool();

  /// The arguments that are not options; `at_most` 0 means any number.
  void arguments(const std::string& name, std::vector<fs::path>& paths, size_t at_least,
                 size_t at_most, const std::string& help);
  /// -o, which is required.
  void output(fs::path& path, const std::string& help);
  void flag(const std::string& names, bool& target, const std::string& help);

  /// `Target` is T, an optional of it, or a vector for an option that may be repeated.
  template <class Target, class T>
  void option(const std::string& names, Target& target, const Value<T>& value,
              const std::string& help) {
    constexpr bool kRepeats = std::is_same_v<Target, std::vector<T>>;
    add_option(names, value.placeholder, value.expected, kRepeats, help,
               [&target, parse = value.parse](std::string_view text) {
                 std::optional<T> parsed = parse(text);
                 if (!parsed) return false;
                 if constexpr (kRepeats) {
                   target.push_back(*std::move(parsed));
                 } else if constexpr (std::is_same_v<Target, T>) {
                   target = *std::move(parsed);
                 } else {
                   target = std::move(parsed);
                 }
                 return true;
               });
  }

  /// Options from here on are not the tool's own, and stand under this heading in the help.
  void start_group(const std::string& name);
  /// Those of its own that the command line has, but for -o, in a fixed order.
  [[nodiscard]] std::string own_options() const;

  /// Parses the command line, runs `work`, reports, and returns the exit code.
  int run(int argc, char** argv, const std::function<Report()>& work);

  /// Throws if that option names where -o or --json goes.
  void check_second_output(const std::string& name, const std::optional<fs::path>& path) const;

  /// For work that goes on after it has its result: prints the report now, and none at the end.
  void announce(Report report);

  /// Adds a member to the JSON, whether the work then succeeds or fails.
  void always_report(const std::string& key, Json value) { findings_[key] = std::move(value); }

  Console& console() { return console_; }

 private:
  void add_option(const std::string& names, const std::string& placeholder,
                  const std::string& expected, bool repeats, const std::string& help,
                  const std::function<bool(std::string_view)>& store);
  /// False if the user only asked for help or the version.
  bool parse(int argc, char** argv);
  int fail(const std::string& message, int exit_code);

  std::unique_ptr<CLI::App> app_;
  Console console_;
  Json findings_ = Json::object();
  bool json_ = false;
  bool announced_ = false;
  bool quiet_ = false;
  bool verbose_ = false;
  std::optional<uint32_t> jobs_;
  const fs::path* output_ = nullptr;
};

}  // namespace ptm::cli
