#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "common/extras.hpp"
#include "os/temporary_file.hpp"

namespace jfif::cli {

/// Throws a FileError about `name`.
void write_all(int descriptor, Bytes bytes, const std::string& name);

/// Whether two paths are one existing regular file. "-" is standard input for the first, output for the
/// second.
bool is_same_file(const std::string& input, const std::string& output);

/// The open descriptor that a path stands for, as "-", /dev/stdout, /dev/fd/3 and links to them do.
std::optional<int> descriptor_named(const std::string& output);

/// A file that appears whole or not at all. Devices, pipes and descriptors are written directly.
class OutputFile {
 public:
  explicit OutputFile(const std::string& path);

  void write(Bytes bytes);
  [[nodiscard]] std::function<void(Bytes)> sink() {
    return [this](Bytes bytes) { write(bytes); };
  }

  /// Puts the file in place. With `durably`, its content is on the disk first, for when it replaces the only
  /// other copy of a picture.
  void commit(bool durably = false);

  [[nodiscard]] std::uint64_t size() const { return size_; }
  /// What replacing the old file will cost.
  [[nodiscard]] const Remarks& remarks() const { return remarks_; }

 private:
  void flush();
  [[nodiscard]] int descriptor() const { return temporary_ ? temporary_->descriptor() : direct_.number(); }
  [[noreturn]] void fail(const std::string& cause) const;

  std::string name_;
  std::filesystem::path target_;
  std::unique_ptr<TemporaryFile> temporary_;
  Descriptor direct_;
  std::vector<std::uint8_t> pending_;
  std::uint64_t size_ = 0;
  Remarks remarks_;
};

/// Prints what replacing an old file costs.
void write_file(const std::string& path, Bytes content);

}  // namespace jfif::cli
