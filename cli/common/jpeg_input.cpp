#include "common/jpeg_input.hpp"

#include <jfif/check.hpp>
#include <jfif/extras/formats.hpp>

#include "os/input_file.hpp"
#include "os/output_file.hpp"

namespace jfif::cli {

void require_jpeg(Input& file) {
  if (file.peek(1).empty()) throw Error(ErrorCode::not_jpeg, "the file is empty");
  const std::optional<Format> format = detect_format(file);
  if (!format) throw Error(ErrorCode::not_jpeg, "not a JPEG file: it does not start with an SOI marker");
  if (format != Format::jpeg)
    throw Error(ErrorCode::not_jpeg, "not a JPEG file: it is " + std::string(format_name(*format)));
}

std::vector<std::uint8_t> read_jpeg_within(Input& file, const Limits& limits) {
  constexpr std::uint64_t small_file_size = 8 << 20;
  const auto peek_on = [&file, at = std::size_t{0}](std::span<std::uint8_t> buffer) mutable {
    const Bytes more = slice(file.peek(at + buffer.size()), at, buffer.size());
    std::ranges::copy(more, buffer.begin());
    at += more.size();
    return more.size();
  };
  try {
    if (file.size().value_or(UINT64_MAX) > small_file_size) {
      static_cast<void>(Reader(peek_on, {.limits = limits}).header());
    }
  } catch (const Error& error) {
    if (error.code() == ErrorCode::limit_exceeded) throw;  // Any other fault is for the caller to find.
  }
  return file.read_rest(limits);
}

std::vector<std::uint8_t> read_tables(const std::string& path) try {
  InputFile file(path);
  require_jpeg(file);
  std::vector<std::uint8_t> tables = file.read_rest({});
  static_cast<void>(check_with_tables({}, tables));  // Once, and not for each picture.
  return tables;
} catch (const std::runtime_error& error) {
  throw FileError(input_name(path), error.what());
}

void GivenTables::add_flag_to(Command& command) {
  command.option("--tables-from", "FILE", "The JPEG stream that has the tables which abbreviated inputs lack",
                 [this](const std::string& given) { bytes = read_tables(path = given); });
}

bool GivenTables::are_in(const std::string& output) const {
  return !path.empty() && is_same_file(path, output);
}

}  // namespace jfif::cli
