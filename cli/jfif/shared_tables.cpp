#include "jfif/shared_tables.hpp"

#include <jfif/segments.hpp>

#include "common/jpeg_input.hpp"

namespace jfif::cli {

void SharedTables::add_flag_to(Command& command) {
  command.text("--tables-to", "FILE", "Write abbreviated files, whose tables are in this one", path_);
}

std::uint64_t SharedTables::write(Bytes file, const Job& job, Remarks& remarks) {
  OutputFile output(job.output);
  output.write(is_wanted() ? Bytes(take_from(file, job)) : file);
  job.commit(output, remarks);
  return output.size();
}

std::vector<std::uint8_t> SharedTables::take_from(Bytes file, const Job& job) {
  namespace fs = std::filesystem;
  if (fs::weakly_canonical(fs::absolute(path_)) == fs::weakly_canonical(fs::absolute(job.output))) {
    throw std::runtime_error("--tables-to names the output itself");
  }
  const std::lock_guard lock(mutex_);
  if (tables_.empty() && path_ != "-" && fs::is_regular_file(path_)) tables_ = read_tables(path_);
  Abbreviated parts = abbreviate(file, tables_);
  if (tables_.empty()) {
    OutputFile output(path_);
    output.write(parts.tables);
    output.commit(true);
    tables_ = std::move(parts.tables);
  }
  return std::move(parts.picture);
}

}  // namespace jfif::cli
