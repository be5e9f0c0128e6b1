// What jfif-dump does with one file.
#pragma once

#include "common/jpeg_input.hpp"
#include "dump/audit.hpp"

namespace jfif::cli {

struct DumpOptions {
  bool as_json = false;
  bool as_csv = false;
  /// --check itself, which fails on any violation.
  bool checks = false;
  /// Each file gets a verdict, and only damage is a failure.
  bool audits = false;
  bool fingerprints = false;
  bool quiet = false;
  bool shows_tables = false;
  bool force = false;
  std::string html_path;
  std::string extract_folder;
  Limits limits;
  GivenTables tables;
};

/// It is printed later, so that the files stay in their order.
struct Dumped {
  std::string data{};
  std::vector<std::string> messages{};
  jfif::Verdict verdict = jfif::Verdict::valid;
  bool has_failed = false;
};

/// Of the file with this index among `count`. With an obstacle, that is its failure.
Dumped dump_file(const std::string& path, const std::string& obstacle, std::size_t index, std::size_t count,
                 const DumpOptions& options);

}  // namespace jfif::cli
