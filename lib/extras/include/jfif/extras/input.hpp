#pragma once

#include <jfif/decode.hpp>

namespace jfif::extras {

class InputBuffer;

/// Fills some of the buffer from an offset on, and returns the count: 0 only at the end.
using RandomAccessSource = std::function<std::size_t(std::uint64_t offset, std::span<std::uint8_t> buffer)>;

/// The bytes of one file, wherever they come from. What a source throws passes through.
class Input {
 public:
  /// The bytes must outlive it.
  JFIF_API explicit Input(std::span<const std::uint8_t> file);
  /// A stream, which is read once. TIFF is then held whole, and a long JPEG file loses what comes late.
  JFIF_API explicit Input(Source source);
  JFIF_API Input(RandomAccessSource source, std::uint64_t size);
  JFIF_API Input(Input&&) noexcept;
  JFIF_API Input& operator=(Input&&) noexcept;
  JFIF_API ~Input();

  /// The next bytes, left unread: at least `count` unless the file ends first. They last until the next call.
  JFIF_API std::span<const std::uint8_t> peek(std::size_t count);
  /// Fills the buffer unless the file ends first, and returns the count.
  JFIF_API std::size_t read(std::span<std::uint8_t> buffer);
  JFIF_API std::vector<std::uint8_t> read_rest(const Limits& limits = {});

  /// A stream has none.
  [[nodiscard]] JFIF_API std::optional<std::uint64_t> size() const;
  [[nodiscard]] JFIF_API std::uint64_t bytes_read() const;

 private:
  friend class InputBuffer;
  std::unique_ptr<InputBuffer> buffer_;
};

}  // namespace jfif::extras
