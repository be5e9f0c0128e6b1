// Running another program in place of this one.
#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>

namespace jfif::cli {

/// Where this program's file is, with links resolved.
std::filesystem::path own_path();

/// The file that the system would run for a command's name.
std::optional<std::filesystem::path> find_program(const std::string& name);

/// Why preloading a libjpeg has no effect on a program, if its file shows that.
std::optional<std::string> why_unreachable(const std::filesystem::path& program);

void set_variable(const char* name, const std::string& value);

/// Returns only if it fails, with the cause.
std::error_code become(std::span<std::string> command);

}  // namespace jfif::cli
