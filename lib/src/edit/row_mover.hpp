#pragma once

#include <jfif/reencode.hpp>

namespace jfif::codec {

/// A file that is made of a picture's rows.
struct RowOutput {
  EncodeOptions encoding;
  Sink sink;
};

/// The most that either side may use.
unsigned threads_of(const ReencodeOptions& options);

/// Takes a picture's rows to the encoders, which differ only in their sizes and contents. Unless the size
/// `is_credible`, it may be a header's lie, and memory must only grow as rows come.
void move_rows(const PictureRows& picture, std::span<const RowOutput> outputs, const ReencodeOptions& options,
               bool is_credible);

}  // namespace jfif::codec
