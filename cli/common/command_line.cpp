#include "common/command_line.hpp"

#include <CLI/CLI.hpp>
#include <jfif/jfif.hpp>

#include "common/spelling.hpp"

namespace jfif::cli {
namespace {

/// CLI11's help, without its lists of what excludes what.
class HelpFormatter final : public CLI::Formatter {
 public:
  HelpFormatter() { column_width(34); }

  std::string make_option_opts(const CLI::Option* option) const override {
    return option->get_positional() || option->get_expected_min() == 0 ? "" : " " + option->get_type_name();
  }
};

/// CLI11 leaves two empty lines between groups.
std::string with_single_gaps(std::string help) {
  for (std::size_t at = 0; (at = help.find("\n\n\n", at)) != std::string::npos;) help.erase(at, 1);
  return help;
}

// CLI11 takes a word such as [a,b] for a list, and it may be a file's name. No real word holds a zero byte.
std::string shielded(const std::string& word) {
  return word.starts_with('[') ? word + '\0' : word;
}

std::string unshielded(const std::string& word) {
  return word.substr(0, word.find('\0'));
}

/// What is wrong with a word that nothing took, and what may have been meant.
std::string complaint_about(const std::string& word, const CLI::App& command) {
  const auto guess_among = [](const std::string& typed, const std::vector<std::string>& names) {
    const std::optional<std::string> name = nearest(typed, names);
    return name ? "; did you mean " + *name + "?" : "";
  };
  std::vector<std::string> names;
  std::string list;
  for (const CLI::App* subcommand : command.get_subcommands({})) {
    list += (list.empty() ? "" : ", ") + names.emplace_back(subcommand->get_name());
  }
  if (!names.empty()) {
    const std::string guess = guess_among(word, names);
    return (word.empty() ? "a command is missing" : "'" + word + "' is not a command") +
           (guess.empty() ? "; the commands are " + list + " (see --help)" : guess);
  }
  if (!word.starts_with('-')) return "'" + word + "' is one argument too many";
  for (const CLI::Option* option : command.get_options()) {
    if (!option->get_positional()) names.push_back(option->get_name());
  }
  const std::string guess = guess_among(word.substr(0, word.find('=')), names);
  return "'" + word + "' is not a flag of " + command.get_name() + (guess.empty() ? " (see --help)" : guess);
}

}  // namespace

Command Command::program(const std::string& name, const std::string& description,
                         const std::string& examples) {
  if (instruction_set().empty()) {
    throw UsageError("JFIF_SIMD is not one of scalar, sse4, avx2, avx512 and neon");
  }
  auto app = std::make_shared<CLI::App>(description, name);
  app->formatter(std::make_shared<HelpFormatter>());
  app->footer("Examples:\n" + examples);
  app->allow_extras();
  app->require_subcommand(0, 1);
  app->set_version_flag("--version",
                        name + " " + std::string(version()) + " (" + std::string(instruction_set()) + ")");
  return Command(app);
}

Command Command::subcommand(const std::string& name, const std::string& description,
                            const std::string& examples) {
  return Command({app_, app_->add_subcommand(name, description)->footer("Examples:\n" + examples)});
}

void Command::group(const std::string& title) {
  app_->option_defaults()->group(title);
}

void Command::positionals(const std::string& name, const std::string& help, std::vector<std::string>& values,
                          int count) {
  const auto keep = [&values](const CLI::results_t& results) {
    std::ranges::transform(results, std::back_inserter(values), unshielded);
    return true;
  };
  app_->add_option(name, keep, help)
      ->required()
      ->expected(std::max(count, 1), count)
      ->allow_extra_args(count < 0);
}

void Command::flag(const std::string& name, const std::string& help, bool& value) {
  app_->add_flag_callback(
          name, [&value] { value = true; }, help)
      ->disable_flag_override();
}

void Command::option(const std::string& name, const std::string& placeholder, const std::string& help,
                     const Handler& handler) {
  const auto handle = [handler, name](const CLI::results_t& results) {
    try {
      for (const std::string& value : results) handler(unshielded(value));
    } catch (const UsageError& error) {
      throw UsageError(name.substr(name.find("--")) + ": " + error.what());
    }
    return true;
  };
  app_->add_option(name, handle, help)
      ->type_name(placeholder)
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
}

void Command::text(const std::string& name, const std::string& placeholder, const std::string& help,
                   std::string& value) {
  option(name, placeholder, help, [&value](const std::string& given) {
    if (given.empty()) throw UsageError("the value is empty");
    value = given;
  });
}

void Command::threads_option(unsigned& threads) {
  integer("--threads", "N", "Threads to use (default 0, every core that it may use)", threads, 0, 1024);
}

void Command::limit_options(Limits& limits) {
  group("Limits");
  option("--max-pixels", "N", "Refuse larger pictures (default 512M)",
         [&limits](const std::string& given) { limits.max_pixels = parse_count(given); });
  integer("--max-scans", "N", "Refuse JPEG files with more scans (default 500)", limits.max_scans, 1,
          UINT32_MAX);
  option("--max-metadata", "SIZE", "Refuse files with more metadata (default 64M)",
         [&limits](const std::string& given) { limits.max_metadata_bytes = parse_size(given); });
  option("--max-memory", "SIZE", "Refuse work that needs more memory (default: no limit)",
         [&limits](const std::string& given) { limits.max_memory_bytes = parse_size(given); });
}

void Command::exclusive(const std::vector<std::string>& names) {
  for (std::size_t i = 0; i < names.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) app_->get_option(names[i])->excludes(names[j]);
  }
}

bool Command::parse(int argc, char** argv) {
  const auto chosen = [&]() -> const CLI::App& {
    return app_->get_subcommands().empty() ? *app_ : *app_->get_subcommands().front();
  };
  // A mistyped flag comes first, as it may be the cause of whatever else is wrong.
  const auto reject_extras = [&] {
    for (const std::string& word : app_->remaining(true)) {
      if (word != "--") throw UsageError(complaint_about(unshielded(word), chosen()));
    }
  };
  try {
    std::vector<std::string> words;  // CLI11 wants the last first.
    for (int i = argc - 1; i > 0; --i) words.push_back(shielded(argv[i]));
    app_->parse(words);
  } catch (const CLI::CallForHelp&) {
    print_data(with_single_gaps(app_->help()));
    return false;
  } catch (const CLI::CallForVersion& version) {
    print_data(std::string(version.what()) + "\n");
    return false;
  } catch (const CLI::ParseError& error) {
    reject_extras();
    throw UsageError(std::string(error.what()) + " (see --help)");
  }
  reject_extras();
  if (!chosen().get_subcommands({}).empty()) throw UsageError(complaint_about("", *app_));
  return true;
}

bool Command::was_chosen() const {
  return app_->parsed();
}

bool Command::has(const std::string& name) const {
  return app_->count(name) != 0;
}

}  // namespace jfif::cli
