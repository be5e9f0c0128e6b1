#include "bindings.hpp"
#include "jobs.hpp"
#include "planes.hpp"

namespace jfif::python {
namespace {

class EncodingJob : public Job {
 public:
  /// A batch shares the options, which may hold megabytes of metadata.
  explicit EncodingJob(const EncodeOptions& options) : options_(options) {}

  bool run(Codecs& codecs, unsigned threads, ThreadPool* pool) final {
    if (threads == options_.threads) {
      file_ = encode(codecs.encoder, options_);
    } else {
      EncodeOptions own = options_;
      own.threads = threads;
      own.pool = pool;
      file_ = encode(codecs.encoder, own);
    }
    return true;
  }

  nb::tuple finish() final { return outcome(to_python(file_), warnings_); }

 protected:
  std::vector<Warning> warnings_;

 private:
  virtual std::vector<std::uint8_t> encode(Encoder& encoder, const EncodeOptions& options) = 0;

  const EncodeOptions& options_;
  std::vector<std::uint8_t> file_;
};

bool is_opaque(const ImageView& picture) {
  const std::size_t place = picture.format == PixelFormat::rgba ? 3 : 0;
  std::array<std::uint8_t, 4> common{255, 255, 255, 255};
  for (std::uint32_t y = 0; y < picture.height && common[place] == 255; ++y) {
    const Bytes row = picture.row(y);
    for (std::size_t at = 0; at < row.size(); at += 4) {
      for (std::size_t c = 0; c < 4; ++c) common[c] &= row[at + c];
    }
  }
  return common[place] == 255;
}

class FromPixels final : public EncodingJob {
 public:
  FromPixels(nb::handle pixels, std::optional<PixelFormat> format, const EncodeOptions& options)
      : EncodingJob(options),
        array_(pixels, "pixels", Access::read),
        format_(array_.unreverse(array_.format(format))),
        may_lose_alpha_(!format && array_.channels() == 4) {}

  [[nodiscard]] std::uint64_t cost() const override {
    return std::uint64_t{array_.size().width} * array_.size().height;
  }

 private:
  std::vector<std::uint8_t> encode(Encoder& encoder, const EncodeOptions& options) override {
    const Array::Rows rows = array_.to_read();
    std::vector<std::uint8_t> file = encoder.encode(rows.as(format_), options);
    if (may_lose_alpha_ && !is_opaque(rows.as(format_))) {
      warnings_.push_back({.message = "JPEG has no transparency, so the fourth channel is left out; "
                                      "pass format='rgba' if you mean that",
                           .id = "alpha-lost",
                           .is_loss = true});
    }
    return file;
  }

  Array array_;
  PixelFormat format_;
  bool may_lose_alpha_;
};

class FromPlanes final : public EncodingJob {
 public:
  FromPlanes(Planes planes, const EncodeOptions& options)
      : EncodingJob(options), planes_(std::move(planes)) {}

 private:
  std::vector<std::uint8_t> encode(Encoder& encoder, const EncodeOptions& options) override {
    return encoder.encode_yuv(planes_.view(), options);
  }

  Planes planes_;
};

nb::tuple encode_pixels(nb::handle pixels, nb::handle format, nb::handle keywords) {
  const EncodeOptions options = encode_options(keywords);
  FromPixels job(pixels, from_python<std::optional<PixelFormat>>(format, "format"), options);
  return run_job(job, options.threads);
}

nb::list encode_many(const nb::tuple& arrays, nb::handle named_format, bool goes_on, nb::handle keywords) {
  EncodeOptions options = encode_options(keywords, 0);
  const unsigned threads = std::exchange(options.threads, 1);
  const auto format = from_python<std::optional<PixelFormat>>(named_format, "format");
  const auto make = [&](std::size_t index) {
    return std::make_unique<FromPixels>(arrays[index], format, options);
  };
  return run_batch(arrays.size(), make, threads, goes_on);
}

nb::tuple encode_planes(const nb::tuple& arrays, nb::handle layout, nb::handle range, nb::handle keywords) {
  const EncodeOptions options = encode_options(keywords);
  FromPlanes job(Planes(arrays, from_python<YuvLayout>(layout, "layout"),
                        from_python<YuvRange>(range, "range"), options.subsampling),
                 options);
  return run_job(job, options.threads);
}

}  // namespace

void bind_encoding(nb::module_& core) {
  define(core, "encode", encode_pixels);
  define(core, "encode_many", encode_many);
  define(core, "encode_yuv", encode_planes);
  define(
      core, "readable_view", +[](nb::handle arrays) { return numpy_view(arrays, "arrays", Access::read); });
  core.attr("max_side") = max_side;
}

}  // namespace jfif::python
