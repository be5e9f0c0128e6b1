#pragma once

#include <functional>
#include <memory>

#include "common/values.hpp"

namespace CLI {
class App;
}

namespace jfif::cli {

/// A program or one of its subcommands. It keeps CLI11, which is slow to compile, to one source file.
class Command {
 public:
  using Handler = std::function<void(const std::string&)>;

  static Command program(const std::string& name, const std::string& description,
                         const std::string& examples);
  Command subcommand(const std::string& name, const std::string& description, const std::string& examples);

  /// The flags that are added from now on stand under this title in the help.
  void group(const std::string& title);

  /// A `count` of -1 is one or more.
  void positionals(const std::string& name, const std::string& help, std::vector<std::string>& values,
                   int count = -1);
  void flag(const std::string& name, const std::string& help, bool& value);
  void option(const std::string& name, const std::string& placeholder, const std::string& help,
              const Handler& handler);

  void text(const std::string& name, const std::string& placeholder, const std::string& help,
            std::string& value);

  template <class Integer>
  void integer(const std::string& name, const std::string& placeholder, const std::string& help,
               Integer& value, std::uint64_t least, std::uint64_t most) {
    option(name, placeholder, help, [=, &value](const std::string& given) {
      value = static_cast<Integer>(parse_integer(given, least, most));
    });
  }

  template <class Value, class Destination>
  void choice(const std::string& name, const std::string& help, Destination& value,
              const Choices<Value>& choices) {
    option(name, names_of(choices, "|"), help,
           [choices, &value](const std::string& given) { value = parse_choice(given, choices); });
  }

  void threads_option(unsigned& threads);
  /// --max-pixels, --max-scans, --max-metadata and --max-memory, as a group.
  void limit_options(Limits& limits);

  /// Lets at most one of these be given.
  void exclusive(const std::vector<std::string>& names);

  /// Returns false if it has printed the help or the version, so that there is nothing more to do.
  [[nodiscard]] bool parse(int argc, char** argv);

  [[nodiscard]] bool was_chosen() const;
  [[nodiscard]] bool has(const std::string& name) const;

 private:
  explicit Command(std::shared_ptr<CLI::App> app) : app_(std::move(app)) {}

  std::shared_ptr<CLI::App> app_;
};

}  // namespace jfif::cli
