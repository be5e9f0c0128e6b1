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
  /// Writes the job's output, without them if they are wanted, and returns its size. Any thread may call it.
  std::uint64_t write(Bytes file, const Job& job, Remarks& remarks);

 private:
  [[nodiscard]] std::vector<std::uint8_t> take_from(Bytes file, const Job& job);

  std::string path_;
  std::mutex mutex_;
  std::vector<std::uint8_t> tables_;
};

}  // namespace jfif::cli
