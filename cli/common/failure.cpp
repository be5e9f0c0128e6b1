#include "common/failure.hpp"

#include <jfif/error.hpp>

#include "common/temporary_file.hpp"
#include "common/terminal.hpp"

namespace jfif::cli {

std::string current_cause() {
  try {
    throw;
  } catch (const Error& error) {
    const std::string cause = error.what();
    if (error.code() == ErrorCode::limit_exceeded && cause.ends_with("pixels")) {
      return cause + "; --max-pixels raises it";
    }
    if (error.code() == ErrorCode::limit_exceeded && cause.ends_with("scans")) {
      return cause + "; --max-scans raises it";
    }
    if (error.code() == ErrorCode::limit_exceeded) return cause + "; --max-metadata raises it";
    if (error.code() == ErrorCode::not_lossless && cause.find("trimming") != std::string::npos) {
      return cause + " (use --trim)";
    }
    return error.offset() == 0 ? cause : cause + " (at offset " + std::to_string(error.offset()) + ")";
  } catch (const std::bad_alloc&) {
    return "there is not enough memory";
  } catch (const std::exception& error) {
    return error.what();
  }
}

std::string current_failure(const std::string& input) {
  try {
    throw;
  } catch (const FileError& error) {
    return error.what();
  } catch (...) {
    return input + ": " + current_cause();
  }
}

int run_program(const char* name, Status (*work)(int, char**), int argc, char** argv) noexcept {
  const auto fail = [name](Status status) {
    print_message(std::string(name) + ": " + current_cause());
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
