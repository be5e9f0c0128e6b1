// Decoding bytes as they arrive: from a socket, a camera or a download.
#pragma once

#include <jfif/decode.hpp>

namespace jfif {

/// Is fed a file in pieces of any size, and gives the pixels and warnings of decode(). It never blocks. It
/// holds the whole picture; a Reader holds only a band. Once a call has thrown, all later work throws the
/// same.
class JFIF_API StreamDecoder {
 public:
  explicit StreamDecoder(const DecodeOptions& options = {});
  StreamDecoder(StreamDecoder&&) noexcept;
  StreamDecoder& operator=(StreamDecoder&&) noexcept;
  ~StreamDecoder();

  /// Returns how many of the bytes it has taken: all, or those up to the picture's EOI.
  std::size_t feed(std::span<const std::uint8_t> bytes);
  /// No more will come, so what is missing is damage. Throws if that is the whole picture.
  void close();

  /// Nothing until it has arrived. If a DNL segment corrects the height, this, rows() and pixels() start
  /// anew.
  [[nodiscard]] const std::optional<Header>& header() const noexcept;
  /// How many have been read in full.
  [[nodiscard]] std::uint32_t scans() const noexcept;
  [[nodiscard]] bool done() const noexcept;
  /// Once it is done, the picture's length in bytes. feed() has taken more only if it had to see what comes
  /// after a damaged or unfinished picture.
  [[nodiscard]] std::uint64_t size() const noexcept;
  /// Complete once it is done.
  [[nodiscard]] const std::vector<Warning>& warnings() const noexcept;

  // feed() lets bytes gather, as they then decode faster. These two catch up with it.

  /// How many rows of pixels() are final. Only a file of one 8-bit Huffman scan has any before the end, and
  /// not if it is turned.
  [[nodiscard]] std::uint32_t rows();
  /// The whole picture, empty before the header. Rows to come are zeros, and a file of several scans shows
  /// what scans() have made of it. The memory lasts as long as the decoder.
  [[nodiscard]] ImageView pixels();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Splits Motion JPEG into JPEG files. Whatever lies between frames is passed over, such as the boundaries
/// and headers of HTTP multipart. A frame without Huffman tables gets those of annex K, which it implies.
class JFIF_API FrameSplitter {
 public:
  /// A frame is cut off at Limits::max_memory_bytes, or at 256 MiB if that is less.
  explicit FrameSplitter(const Limits& limits = {});
  FrameSplitter(FrameSplitter&&) noexcept;
  FrameSplitter& operator=(FrameSplitter&&) noexcept;
  ~FrameSplitter();

  /// Takes all of the bytes.
  void feed(std::span<const std::uint8_t> bytes);
  /// No more will come, so a frame that has begun is cut off.
  void close();
  /// The next frame, valid until the next call, or nothing if none is complete. A damaged one is given as it
  /// is, for the decoder to recover or refuse. For one that has lost its start, that is only its EOI.
  [[nodiscard]] std::span<const std::uint8_t> next();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace jfif
