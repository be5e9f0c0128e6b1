#include "bindings.hpp"
#include "input.hpp"
#include "jobs.hpp"

namespace jfif::python {
namespace {

class DecodingJob : public Job {
 public:
  DecodingJob(nb::handle data, const DecodeOptions& options)
      : input_(data, options.limits), options_(options) {}

  bool run(Codecs& codecs, unsigned threads, ThreadPool* pool) final {
    try {
      if (!input_.load()) return false;
      options_.limits = input_.limits();
      options_.threads = threads;
      options_.pool = pool;
      warnings_ = decode(codecs.decoder, input_.bytes(), options_);
    } catch (...) {
      input_.unload();
      throw;
    }
    input_.unload();  // A batch would otherwise hold all its files until it ends.
    return true;
  }

  [[nodiscard]] std::uint64_t cost() const final { return input_.bytes().size(); }
  nb::tuple finish() final { return outcome(value(), warnings_); }

 private:
  virtual std::vector<Warning> decode(Decoder& decoder, Bytes file, DecodeOptions& options) = 0;
  virtual nb::object value() = 0;

  Input input_;
  DecodeOptions options_;
  std::vector<Warning> warnings_;
};

class ToHeader final : public DecodingJob {
 public:
  using DecodingJob::DecodingJob;

 private:
  std::vector<Warning> decode(Decoder& decoder, Bytes file, DecodeOptions& options) override {
    header_ = decoder.read_header(file, options);
    return {};
  }
  nb::object value() override { return to_python(header_); }

  Header header_;
};

class ToNewArray final : public DecodingJob {
 public:
  using DecodingJob::DecodingJob;

 private:
  std::vector<Warning> decode(Decoder& decoder, Bytes file, DecodeOptions& options) override {
    // Image clears its memory, which for a small picture takes less time than reading the header twice.
    constexpr std::size_t small_file_size = 16 << 10;
    if (file.size() <= small_file_size) {
      Decoded decoded = decoder.decode(file, options);
      pixels_ = Pixels(std::move(decoded.image));
      return std::move(decoded.warnings);
    }
    const Header header = decoder.read_header(file, options);
    const bool is_gray = header.colour_space == ColourSpace::gray;
    const PixelFormat format = options.format.value_or(is_gray ? PixelFormat::gray : PixelFormat::rgb);
    pixels_ = Pixels({header.width, header.height}, bytes_per_pixel(format), options.limits);
    return decoder.decode_into(file, pixels_.view(format), options);
  }
  nb::object value() override { return pixels_.to_numpy(); }

  Pixels pixels_;
};

class ToGivenArray final : public DecodingJob {
 public:
  ToGivenArray(nb::handle data, nb::handle out, const DecodeOptions& options)
      : DecodingJob(data, options),
        out_(nb::borrow(out)),
        array_(out, "out", Access::write),
        format_(array_.unreverse(array_.format(options.format))) {}

 private:
  std::vector<Warning> decode(Decoder& decoder, Bytes file, DecodeOptions& options) override {
    array_.require_apart_from(file);
    try {
      const Array::Rows rows = array_.to_write();
      std::vector<Warning> warnings = decoder.decode_into(file, rows.as(format_), options);
      array_.commit(rows);
      return warnings;
    } catch (const Error&) {
      // If the size was wrong, say so as a shape.
      const Header header = decoder.read_header(file, options);
      array_.require_shape({header.width, header.height}, array_.channels());
      throw;
    }
  }
  nb::object value() override { return out_; }

  nb::object out_;
  Array array_;
  PixelFormat format_;
};

nb::object arrays_of(Decoded16 decoded) {
  return to_numpy(std::move(decoded.image));
}

nb::object arrays_of(DecodedPlanes decoded) {
  nb::list planes;
  for (Image16& plane : decoded.planes) planes.append(to_numpy(std::move(plane)));
  return nb::make_tuple(planes, decoded.precision);
}

/// The arrays take over the library's memory.
template <class Result, Result (Decoder::*Decode)(Bytes, const DecodeOptions&)>
class ToDeep final : public DecodingJob {
 public:
  using DecodingJob::DecodingJob;

 private:
  std::vector<Warning> decode(Decoder& decoder, Bytes file, DecodeOptions& options) override {
    decoded_ = (decoder.*Decode)(file, options);
    return std::move(decoded_.warnings);
  }
  nb::object value() override { return arrays_of(std::move(decoded_)); }

  Result decoded_;
};

using ToDeepArray = ToDeep<Decoded16, &Decoder::decode16>;
using ToComponents = ToDeep<DecodedPlanes, &Decoder::decode_planes>;

MutablePlane plane_of(const MutableImageView& view) {
  return {view.data, view.width, view.height, view.stride};
}

class ToNewPlanes final : public DecodingJob {
 public:
  using DecodingJob::DecodingJob;

 private:
  std::vector<Warning> decode(Decoder& decoder, Bytes file, DecodeOptions& options) override {
    const std::array<Size, 3> sizes = decoder.read_header(file, options).plane_sizes;
    MutablePlanes planes{};
    for (std::size_t c = 0; c < sizes.size() && sizes[c] != Size{}; ++c) {
      planes_[c] = Pixels(sizes[c], 1, options.limits);
      planes[c] = plane_of(planes_[c].view(PixelFormat::gray));
    }
    return decoder.decode_yuv_into(file, planes, options);
  }
  nb::object value() override {
    return nb::make_tuple(planes_[0].to_numpy(), planes_[1].to_numpy(), planes_[2].to_numpy());
  }

  std::array<Pixels, 3> planes_;
};

class ToGivenPlanes final : public DecodingJob {
 public:
  ToGivenPlanes(nb::handle data, nb::handle out, const DecodeOptions& options)
      : DecodingJob(data, options), out_(take_items(out, "out", 3)) {
    const bool has_chroma = !out_[1].is_none() || !out_[2].is_none();
    for (const char* name : {"out[0]", "out[1]", "out[2]"}) {
      if (arrays_.empty() || has_chroma) arrays_.emplace_back(out_[arrays_.size()], name, Access::write);
    }
  }

 private:
  std::vector<Warning> decode(Decoder& decoder, Bytes file, DecodeOptions& options) override {
    const std::array<Size, 3> sizes = decoder.read_header(file, options).plane_sizes;
    std::vector<Array::Rows> rows;
    MutablePlanes planes{};
    for (std::size_t c = 0; c < arrays_.size(); ++c) {
      arrays_[c].require_shape(sizes[c] == Size{} ? arrays_[c].size() : sizes[c], 1);
      arrays_[c].require_apart_from(file);
      planes[c] = plane_of(rows.emplace_back(arrays_[c].to_write()).as(PixelFormat::gray));
    }
    std::vector<Warning> warnings = decoder.decode_yuv_into(file, planes, options);
    for (std::size_t c = 0; c < arrays_.size(); ++c) arrays_[c].commit(rows[c]);
    return warnings;
  }
  nb::object value() override { return out_; }

  nb::tuple out_;
  std::vector<Array> arrays_;
};

template <class ToNew, class ToGiven>
std::unique_ptr<Job> make_job(nb::handle data, nb::handle out, const DecodeOptions& options) {
  if (out.is_none()) return std::make_unique<ToNew>(data, options);
  return std::make_unique<ToGiven>(data, out, options);
}

template <class ToNew, class ToGiven>
nb::tuple decode_one(nb::handle data, nb::handle out, nb::handle keywords) {
  const auto options = from_python<DecodeOptions>(keywords, "options");
  return run_job(*make_job<ToNew, ToGiven>(data, out, options), options.threads);
}

nb::list decode_many(const nb::tuple& files, const nb::tuple& outs, const nb::tuple& crops,
                     const nb::tuple& flips, bool is_deep, bool goes_on, nb::handle keywords) {
  const auto shared = from_python<DecodeOptions>(keywords, "options", {.threads = 0});
  const auto make = [&](std::size_t index) -> std::unique_ptr<Job> {
    DecodeOptions options = shared;
    take(crops[index], "crop", options.crop);
    if (!flips[index].is_none()) take(flips[index], "flip", options.flip);
    if (is_deep) return std::make_unique<ToDeepArray>(files[index], options);
    return make_job<ToNewArray, ToGivenArray>(files[index], outs[index], options);
  };
  return run_batch(files.size(), make, shared.threads, goes_on);
}

template <class To>
nb::tuple decode_to(nb::handle data, nb::handle keywords) {
  const auto options = from_python<DecodeOptions>(keywords, "options");
  To job(data, options);
  return run_job(job, std::is_same_v<To, ToHeader> ? 1 : options.threads);
}

}  // namespace

void bind_decoding(nb::module_& core) {
  define(core, "decode", decode_one<ToNewArray, ToGivenArray>);
  define(core, "decode_yuv", decode_one<ToNewPlanes, ToGivenPlanes>);
  define(core, "decode_many", decode_many);
  define(core, "decode16", decode_to<ToDeepArray>);
  define(core, "decode_planes", decode_to<ToComponents>);
  define(core, "read_header", decode_to<ToHeader>);
  define(
      core, "check_decode_options",
      +[](nb::handle keywords) { std::ignore = from_python<DecodeOptions>(keywords, "options"); });
  define(
      core, "writable_view", +[](nb::handle out) { return numpy_view(out, "out", Access::write); });
}

}  // namespace jfif::python
