#pragma once

#include <jfif/encode.hpp>

namespace jfif::extras {

/// What lies behind a PictureWriter: the writer of one format.
class RowSink {
 public:
  explicit RowSink(const ImageView& shape) : rest(shape) {}
  RowSink(const RowSink&) = delete;
  RowSink& operator=(const RowSink&) = delete;
  virtual ~RowSink() = default;

  virtual void write(const ImageView& rows) = 0;

  /// The shape of what is still to come after the rows that are being written.
  ImageView rest;
};

/// `shape` needs no pixels. With a `precision`, the rows that are written hold two bytes a sample, high
/// first.
std::unique_ptr<RowSink> open_png_writer(Sink sink, const ImageView& shape, const Metadata& metadata,
                                         unsigned threads, ThreadPool* pool,
                                         std::optional<int> precision = {});

}  // namespace jfif::extras
