#include "common/failure.hpp"

#include <array>

#include "os/temporary_file.hpp"
#include "os/terminal.hpp"

namespace jfif::cli {
namespace {

/// The flag that gets round each of these errors.
constexpr std::array<std::pair<std::string_view, std::string_view>, 8> hints{{
    {"too-many-pixels", "; --max-pixels raises it"},
    {"too-much-work", " (see --max-pixels)"},
    {"unknown-colours", " (see jfif decode's --planes and --format pam)"},
    {"too-many-scans", "; --max-scans raises it"},
    {"too-much-metadata", "; --max-metadata raises it"},
    {"too-much-memory", "; --max-memory raises it"},
    {"needs-trim", " (use --trim)"},
    {"needs-full-chroma", " (use --subsampling 444)"},
}};

}  // namespace

std::string current_cause(const Limits& limits) {
  try {
    throw;
  } catch (const Error& error) {
    std::string cause = error.what();
    if (error.id() == "too-much-memory") cause += " of " + std::to_string(limits.max_memory_bytes);
    for (const auto& [id, hint] : hints) {
      if (error.id() == id) return cause + std::string(hint);
    }
    return error.offset() == 0 ? cause : cause + " (at offset " + std::to_string(error.offset()) + ")";
  } catch (const std::bad_alloc&) {
    return "there is not enough memory";
  } catch (const std::exception& error) {
    return error.what();
  }
}

std::string_view current_id() {
  try {
    throw;
  } catch (const Error& error) {
    return error.id();
  } catch (...) {
    return "failed";
  }
}

std::string current_failure(const std::string& input, const Limits& limits) {
  try {
    throw;
  } catch (const FileError& error) {
    return error.what();
  } catch (const Error& error) {
    return input + ": " + current_cause(limits) + " [" + std::string(error.id()) + "]";
  } catch (...) {
    return input + ": " + current_cause(limits);
  }
}

int run_program(const char* name, Status (*work)(int, char**), int argc, char** argv) noexcept {
  const auto fail = [name](Status status) {
    print_message(std::string(name) + ": " + current_cause({}));
    return static_cast<int>(status);
  };
  try {
    TemporaryFile::remove_all_on_signals();
    return static_cast<int>(work(argc, argv));
  } catch (const UsageError&) {
    return fail(Status::wrong_usage);
  } catch (...) {
    return fail(Status::failed);
  }
}

}  // namespace jfif::cli
