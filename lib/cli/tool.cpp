#include "lib/cli/tool.h"

#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <csignal>

#include "lib/base/files.h"
#include "lib/base/interrupt.h"
#include "lib/base/parallel.h"
#include "lib/cli/values.h"

namespace ptm::cli {
namespace {

constexpr int kFailure = 1;
constexpr int kWrongUsage = 2;
constexpr size_t kHelpColumn = 32;
constexpr const char* kOwnGroup = "Options";

std::string footer(const std::string& name, const std::vector<std::string>& examples) {
  std::string text = "Examples:\n";
  for (const std::string& example : examples) text += fmt::format("  {} {}\n", name, example);
  return text;
}

/// To a callback, newer versions of CLI11 give "{}" as an empty list. Here it is a file's name.
const CLI::results_t& words_as_typed(const CLI::App& app, const std::string& name) {
  return app.get_option(name)->results();
}

}  // namespace

Tool::Tool(const std::string& name, const std::string& summary,
           const std::vector<std::string>& examples)
    : app_(std::make_unique<CLI::App>(summary, name)), console_(name) {
  app_->footer(footer(name, examples));
  app_->get_formatter()->column_width(kHelpColumn);
  app_->set_help_flag();
  start_group(kOwnGroup);
}

Tool::~Tool() = default;

void Tool::arguments(const std::string& name, std::vector<fs::path>& paths, size_t at_least,
                     size_t at_most, const std::string& help) {
  const auto store = [this, &paths, name, at_most](const std::vector<std::string>&) {
    const CLI::results_t& words = words_as_typed(*app_, name);
    if (at_most > 0 && words.size() > at_most) {
      throw UsageError(fmt::format("unexpected argument '{}'", words[at_most]));
    }
    paths.assign(words.begin(), words.end());
  };
  app_->add_option_function<std::vector<std::string>>(name, store, help)
      ->required(at_least > 0)
      ->expected(static_cast<int>(at_least), CLI::detail::expected_max_vector_size)
      ->option_text(" ");
}

void Tool::output(fs::path& path, const std::string& help) {
  option("-o,--output", path, cli::path("PATH"), help);
  app_->get_option("-o")->required();
  output_ = &path;
}

void Tool::flag(const std::string& names, bool& target, const std::string& help) {
  app_->add_flag(names, target, help);
}

void Tool::add_option(const std::string& names, const std::string& placeholder,
                      const std::string& expected, bool repeats, const std::string& help,
                      const std::function<bool(std::string_view)>& store) {
  const auto take = [=, this](const CLI::results_t&) {
    const std::string name = names.substr(names.find("--"));
    const std::span words = words_as_typed(*app_, name);
    for (const std::string& word : repeats ? words : words.last(1)) {
      if (!store(word))
        throw UsageError(fmt::format("{}: expected {}, not '{}'", name, expected, word));
    }
    return true;
  };
  app_->add_option(names, CLI::callback_t(take), help)
      ->option_text(placeholder)
      ->multi_option_policy(repeats ? CLI::MultiOptionPolicy::TakeAll
                                    : CLI::MultiOptionPolicy::TakeLast);
}

void Tool::start_group(const std::string& name) { app_->option_defaults()->group(name); }

std::string Tool::own_options() const {
  std::string words;
  for (const CLI::Option* option : app_->get_options()) {
    if (option->get_group() != kOwnGroup || option->get_positional() || option->check_name("-o"))
      continue;
    for (const std::string& value : option->results())
      words += option->get_name() + '=' + value + '\0';
  }
  return words;
}

bool Tool::parse(int argc, char** argv) {
  start_group("Every tool");
  app_->set_help_flag("-h,--help", "Show this help");
  app_->set_version_flag("--version", app_->get_name() + " " PTM_VERSION, "Show the version");
  flag("-q,--quiet", quiet_, "Print errors only");
  flag("-v,--verbose", verbose_, "Say more about each step");
  flag("--json", json_, "Print one JSON object on stdout");
  // CLI11 stops at the first fault, and that is to be reported in JSON too.
  const std::vector<std::string_view> words(argv, argv + argc);
  json_ = std::ranges::find(words, "--json") < std::ranges::find(words, "--");
  option("-j,--jobs", jobs_, integer(1, 4096), "Threads to use (default: all cores)");
  try {
    app_->parse(argc, argv);
  } catch (const CLI::Success& request) {
    app_->exit(request);
    return false;
  } catch (const CLI::ParseError& error) {
    throw UsageError(error.what());
  }
  if (json_ && output_ != nullptr && is_standard_stream(*output_)) {
    throw UsageError("--json and -o - cannot share stdout");
  }
  if (verbose_) console_.set_verbosity(Verbosity::verbose);
  if (quiet_) console_.set_verbosity(Verbosity::quiet);
  return true;
}

void Tool::check_second_output(const std::string& name, const std::optional<fs::path>& path) const {
  if (!path) return;
  if (json_ && is_standard_stream(*path))
    throw UsageError(fmt::format("--json and {} - cannot share stdout", name));
  if (fs::weakly_canonical(fs::absolute(*path)) == fs::weakly_canonical(fs::absolute(*output_)))
    throw UsageError(name + " and -o name the same file");
}

void Tool::announce(Report report) {
  if (std::exchange(announced_, true)) return;
  console_.clear();
  report.json["ok"] = report.ok;
  report.json.update(findings_);
  std::cout << (json_ ? json_text(report.json) + '\n' : report.text) << std::flush;
  if (!std::cout && errno != EPIPE) throw Error("cannot write to stdout: " + system_cause());
}

int Tool::fail(const std::string& message, int exit_code) {
  console_.error(message);
  findings_.update({{"ok", false}, {"error", message}});
  if (json_ && !announced_) std::cout << json_text(findings_) << '\n';
  return exit_code;
}

int Tool::run(int argc, char** argv, const std::function<Report()>& work) {
  // A closed pipe or a size limit should fail the write, so that we can clean up and say so.
  (void)std::signal(SIGPIPE, SIG_IGN);
  (void)std::signal(SIGXFSZ, SIG_IGN);
  clean_up_on_interrupt();
  try {
    if (!parse(argc, argv)) return 0;
    const std::shared_ptr<void> limit = jobs_ ? limit_threads(*jobs_) : nullptr;
    Report report = work();
    const bool ok = report.ok;
    announce(std::move(report));
    return ok ? 0 : kFailure;
  } catch (const UsageError& error) {
    return fail(fmt::format("{} (see {} --help)", error.what(), app_->get_name()), kWrongUsage);
  } catch (const std::exception& error) {
    return fail(cause_of(error), kFailure);
  }
}

}  // namespace ptm::cli
