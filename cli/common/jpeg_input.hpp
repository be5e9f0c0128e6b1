#pragma once

#include <jfif/extras/input.hpp>

#include "common/command_line.hpp"
#include "common/extras.hpp"

namespace jfif::cli {

/// Throws, and names what the file is instead, unless it starts as JPEG does.
void require_jpeg(Input& file);

/// All of a file, unless its header shows it to be over the limits.
std::vector<std::uint8_t> read_jpeg_within(Input& file, const Limits& limits);

/// A file of tables for abbreviated pictures. Throws a FileError.
std::vector<std::uint8_t> read_tables(const std::string& path);

/// --tables-from
struct GivenTables {
  void add_flag_to(Command& command);
  /// Whether writing this output would replace them.
  [[nodiscard]] bool are_in(const std::string& output) const;

  std::string path;
  std::vector<std::uint8_t> bytes;
};

}  // namespace jfif::cli
