#include "bindings.hpp"
#include "input.hpp"

namespace jfif::python {
namespace {

/// The library's Reader and Writer serve one thread at a time, and none after an exception. So one is taken
/// out for the length of a call, and put back only if that succeeds.
template <class Stream>
class Exclusive {
 public:
  template <class... Arguments>
  void open(Arguments&&... arguments) {
    stream_ = without_gil([&] { return std::make_unique<Stream>(std::forward<Arguments>(arguments)...); });
  }

  /// Runs work(stream) without the GIL.
  template <class Work>
  void use(Work work) {
    std::unique_ptr<Stream> stream = std::move(stream_);
    if (!stream)
      throw Error(ErrorCode::invalid_argument, "it is in use by another call, or an earlier call has failed");
    without_gil([&] { work(*stream); });
    stream_ = std::move(stream);
  }

 private:
  std::unique_ptr<Stream> stream_;
};

class RowReader {
 public:
  RowReader(nb::handle data, nb::handle keywords)
      : options_(from_python<DecodeOptions>(keywords, "options")) {
    if (is_stream(data)) {
      static_cast<void>(read_from(data, 0));
      stream_ = nb::borrow(data);
      reader_.open(Source([this](std::span<std::uint8_t> buffer) { return fill(buffer); }), options_);
    } else {
      input_.emplace(data, options_.limits).wait();
      reader_.open(input_->bytes(), options_);
    }
    reader_.use([this](const Reader& reader) { header_ = reader.header(); });
  }

  [[nodiscard]] nb::object header() const { return to_python(header_); }

  /// Gives the number of rows that are left.
  nb::tuple read_into(nb::handle out) {
    const Array array(out, "out", Access::write);
    const PixelFormat format = array.format(options_.format);
    array.require_shape({header_.width, array.size().height}, array.channels());
    if (input_) array.require_apart_from(input_->bytes());
    if (array.size().height > header_.height - rows_read_) {
      throw array.wrong_shape("within the " + std::to_string(header_.height - rows_read_) +
                              " rows that are left");
    }
    std::vector<Warning> warnings;
    reader_.use([&](Reader& reader) {
      const Array::Rows rows = array.to_write();
      reader.read_rows(rows.as(format));
      array.commit(rows);
      warnings = reader.warnings();
    });
    if (array.size().height != 0) warnings_ = std::move(warnings);
    rows_read_ += array.size().height;
    return outcome(to_python(header_.height - rows_read_));
  }

  nb::tuple read_contents() {
    Contents contents;
    reader_.use([&](Reader& reader) { contents = reader.read_contents(); });
    return outcome(to_python(contents));
  }

  nb::tuple take_warnings() { return outcome(nb::none(), std::exchange(warnings_, {})); }

 private:
  std::size_t fill(std::span<std::uint8_t> buffer) {
    return with_gil([&] {
      check_signals();
      const Buffer chunk = read_from(stream_, buffer.size());
      if (chunk.bytes().size() > buffer.size()) {
        throw Error(ErrorCode::invalid_argument, "the file's read() has given more than it was asked for");
      }
      std::ranges::copy(chunk.bytes(), buffer.begin());
      return chunk.bytes().size();
    });
  }

  DecodeOptions options_;
  nb::object stream_;
  std::optional<Input> input_;
  Exclusive<Reader> reader_;
  Header header_;
  std::uint32_t rows_read_ = 0;
  std::vector<Warning> warnings_;
};

/// Each call returns the next bytes of the file, for Python to write.
class RowWriter {
 public:
  RowWriter(nb::handle size, nb::handle format, nb::handle keywords)
      : size_(from_python<Size>(size, "size")), format_(from_python<PixelFormat>(format, "format")) {
    const auto keep = [this](Bytes bytes) { ready_.insert(ready_.end(), bytes.begin(), bytes.end()); };
    writer_.open(keep, size_.width, size_.height, format_, encode_options(keywords));
  }

  nb::object write(nb::handle rows) {
    const Array array(rows, "rows", Access::read);
    array.require_shape({size_.width, array.size().height}, bytes_per_pixel(format_));
    return bytes_from([&](Writer& writer) { writer.write_rows(array.to_read().as(format_)); });
  }

  nb::object finish() {
    return bytes_from([](Writer& writer) { writer.finish(); });
  }

 private:
  template <class Work>
  nb::object bytes_from(Work work) {
    writer_.use(work);
    return to_python(std::exchange(ready_, {}));
  }

  Size size_;
  PixelFormat format_;
  std::vector<std::uint8_t> ready_;
  Exclusive<Writer> writer_;
};

}  // namespace

void bind_streams(nb::module_& core) {
  nb::class_<RowReader>(core, "Reader")
      .def(nb::init<nb::handle, nb::handle>(), anything<>, anything<>, nb::keep_alive<1, 3>())
      .def("header", &RowReader::header)
      .def("read_into", &RowReader::read_into, anything<>)
      .def("read_contents", &RowReader::read_contents)
      .def("take_warnings", &RowReader::take_warnings);
  nb::class_<RowWriter>(core, "Writer")
      .def(nb::init<nb::handle, nb::handle, nb::handle>(), anything<>, anything<>, anything<>,
           nb::keep_alive<1, 4>())
      .def("write", &RowWriter::write, anything<>)
      .def("finish", &RowWriter::finish);
}

}  // namespace jfif::python
