#pragma once

#include <mutex>

#include "jfif/job.hpp"

namespace jfif::cli {

/// --tables-to: the file of tables that abbreviated outputs share. The first output makes it. One that exists
/// is never changed, as other pictures depend on it, and outputs keep the tables that it lacks.
class SharedTables {
 public:
  void add_flag_to(Command& command);

  [[nodiscard]] bool is_wanted() const { return !path_.empty(); }
  /// The job's output without them. Any thread may call it.
  [[nodiscard]] std::vector<std::uint8_t> take_from(Bytes file, const Job& job);

 private:
  std::string path_;
  std::mutex mutex_;
  std::vector<std::uint8_t> tables_;
};

}  // namespace jfif::cli
