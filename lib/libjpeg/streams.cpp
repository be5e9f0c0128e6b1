#include "streams.hpp"

#include <cstdlib>
#include <cstring>

#include "decompress/scan_feeder.hpp"
#include "errors.hpp"
#include "markers.hpp"
#include "memory.hpp"

namespace jfif::libjpeg {
namespace {

/// Clients that go on in a file after the picture count on no more being read ahead.
constexpr std::size_t file_buffer_size = 4096;

struct FileSource : SourceManager {
  std::FILE* file;
  bool has_read;
  std::array<Byte, file_buffer_size> buffer;
};

struct FileDestination : DestinationManager {
  std::FILE* file;
  std::array<Byte, 4 * file_buffer_size> buffer;
};

struct MemoryDestination : DestinationManager {
  Byte** result;
  unsigned long* result_size;
  Byte* buffer;
  std::size_t size;
  bool is_from_malloc;
};

/// A struct may be given file after file, but keeps one kind of manager.
template <class Kind, class Manager, class Start>
Kind& manager_in(Common& info, Manager*& manager, Start Manager::*start, Start own_start) {
  if (manager == nullptr) (manager = make_in<Kind>(info, Pool::permanent))->*start = own_start;
  require(manager->*start == own_start, JERR_BUFFER_SIZE);
  return *static_cast<Kind*>(manager);
}

// What has been read of a file that is cut off can still be shown.
Boolean make_up_end(Decompress* info) {
  static constexpr std::array<Byte, 2> end{0xFF, eoi};
  warn(*info, JWRN_JPEG_EOF);
  info->src->next_input_byte = end.data();
  info->src->bytes_in_buffer = end.size();
  return 1;
}

Boolean fill_from_file(Decompress& info) {
  auto& source = *static_cast<FileSource*>(info.src);
  const std::size_t count = std::fread(source.buffer.data(), 1, source.buffer.size(), source.file);
  require(count != 0 || source.has_read, JERR_INPUT_EMPTY);
  if (count == 0) return make_up_end(&info);
  source.has_read = true;
  source.next_input_byte = source.buffer.data();
  source.bytes_in_buffer = count;
  return 1;
}

void skip_input(Decompress* info, long count) {
  SourceManager& source = *info->src;
  auto left = static_cast<std::size_t>(std::max(count, 0L));
  while (left > source.bytes_in_buffer) {
    left -= std::exchange(source.bytes_in_buffer, 0);
    if (source.fill_input_buffer(info) == 0) return;
  }
  source.next_input_byte += left;
  source.bytes_in_buffer -= left;
}

void set_source(SourceManager& source, const Byte* bytes, std::size_t size, Boolean (*fill)(Decompress*)) {
  source = {
      bytes, size, source.init_source, fill, skip_input, Entry<resynchronize>::call, [](Decompress*) {}};
}

void start_file_source(Decompress* info) {
  static_cast<FileSource*>(info->src)->has_read = false;
}

void start_memory_source(Decompress* /*info*/) {}

void start_file_destination(Compress* info) {
  auto& destination = *static_cast<FileDestination*>(info->dest);
  destination.next_output_byte = destination.buffer.data();
  destination.free_in_buffer = destination.buffer.size();
}

Boolean empty_to_file(Compress& info) {
  const auto& destination = *static_cast<FileDestination*>(info.dest);
  require(std::fwrite(destination.buffer.data(), destination.buffer.size(), 1, destination.file) == 1,
          JERR_FILE_WRITE);
  start_file_destination(&info);
  return 1;
}

void end_file(Compress& info) {
  const auto& destination = *static_cast<FileDestination*>(info.dest);
  std::fwrite(destination.buffer.data(), 1, destination.buffer.size() - destination.free_in_buffer,
              destination.file);
  std::fflush(destination.file);
  require(std::ferror(destination.file) == 0, JERR_FILE_WRITE);
}

void start_memory_destination(Compress* /*info*/) {}

Boolean grow_memory(Compress& info) {
  auto& destination = *static_cast<MemoryDestination*>(info.dest);
  const std::size_t used = destination.size;
  const std::size_t size = std::max(2 * used, file_buffer_size);
  // After an error a client frees what it has been given, so that must stay the buffer.
  const bool client_has_ours =
      used == 0 || (destination.is_from_malloc && *destination.result == destination.buffer);
  auto* const larger =
      static_cast<Byte*>(std::realloc(destination.is_from_malloc ? destination.buffer : nullptr, size));
  require(larger != nullptr, JERR_OUT_OF_MEMORY);
  if (!destination.is_from_malloc && used != 0) std::memcpy(larger, destination.buffer, used);
  if (client_has_ours) *destination.result = larger;
  destination.buffer = larger;
  destination.size = size;
  destination.is_from_malloc = true;
  destination.next_output_byte = larger + used;
  destination.free_in_buffer = size - used;
  return 1;
}

void end_memory(Compress* info) {
  const auto& destination = *static_cast<MemoryDestination*>(info->dest);
  *destination.result = destination.buffer;
  *destination.result_size = destination.size - destination.free_in_buffer;
}

}  // namespace

void read_from_file(Decompress& info, std::FILE* file) {
  auto& source = manager_in<FileSource>(info, info.src, &SourceManager::init_source, &start_file_source);
  set_source(source, nullptr, 0, Entry<fill_from_file>::call);
  source.file = file;
}

void read_from_memory(Decompress& info, const Byte* bytes, unsigned long size) {
  require(bytes != nullptr && size != 0, JERR_INPUT_EMPTY);
  set_source(manager_in<SourceManager>(info, info.src, &SourceManager::init_source, &start_memory_source),
             bytes, size, make_up_end);
}

void write_to_file(Compress& info, std::FILE* file) {
  auto& destination = manager_in<FileDestination>(info, info.dest, &DestinationManager::init_destination,
                                                  &start_file_destination);
  destination.empty_output_buffer = Entry<empty_to_file>::call;
  destination.term_destination = Entry<end_file>::call;
  destination.file = file;
}

void write_to_memory(Compress& info, Byte** buffer, unsigned long* size) {
  require(buffer != nullptr && size != nullptr, JERR_BUFFER_SIZE);
  auto& destination = manager_in<MemoryDestination>(info, info.dest, &DestinationManager::init_destination,
                                                    &start_memory_destination);
  const std::size_t given = *buffer != nullptr ? *size : 0;
  destination = {{*buffer, given, start_memory_destination, Entry<grow_memory>::call, end_memory},
                 buffer,
                 size,
                 *buffer,
                 given,
                 false};
  if (given != 0) return;
  grow_memory(info);
  *size = destination.size;
}

}  // namespace jfif::libjpeg
