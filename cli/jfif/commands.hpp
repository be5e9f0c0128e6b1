#pragma once

#include <span>

#include "common/command_line.hpp"

namespace jfif::cli {

/// A subcommand's flags, and what it does once they have been parsed.
class Subcommand {
 public:
  explicit Subcommand(Command command) : command_(std::move(command)) {}
  Subcommand(const Subcommand&) = delete;
  Subcommand& operator=(const Subcommand&) = delete;
  virtual ~Subcommand() = default;

  [[nodiscard]] bool was_chosen() const { return command_.was_chosen(); }
  virtual Status run() = 0;

 protected:
  Command& command() { return command_; }

 private:
  Command command_;
};

std::unique_ptr<Subcommand> add_optimize(Command& program);
std::unique_ptr<Subcommand> add_encode(Command& program);
std::unique_ptr<Subcommand> add_decode(Command& program);
std::unique_ptr<Subcommand> add_transform(Command& program);
std::unique_ptr<Subcommand> add_compare(Command& program);
std::unique_ptr<Subcommand> add_exec(Command& program, std::span<char* const> words);

/// Takes the command for `jfif exec` off the end of the program's words, as it must reach the system
/// unparsed.
std::span<char* const> take_command_to_run(std::span<char* const>& words);

}  // namespace jfif::cli
