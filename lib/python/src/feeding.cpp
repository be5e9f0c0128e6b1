// The classes that are fed bytes as they arrive.
#include "bindings.hpp"
#include "input.hpp"
#include "pixels.hpp"

namespace jfif::python {
namespace {

Buffer chunk_from(nb::handle chunk) {
  if (nb::isinstance<nb::str>(chunk)) throw WrongType("the file must be open in binary mode, 'rb'");
  if (!Buffer::is_offered_by(chunk)) throw WrongType("a chunk", "a bytes-like object", chunk);
  return Buffer(chunk);
}

class FedDecoder {
 public:
  explicit FedDecoder(nb::handle keywords)
      : stream_(std::make_shared<StreamDecoder>(from_python<DecodeOptions>(keywords, "options"))) {}

  nb::tuple feed(nb::handle chunk) {
    const Buffer bytes = chunk_from(chunk);
    return with_warnings(to_python(use([&] { return stream_->feed(bytes.bytes()); })));
  }

  nb::tuple close() {
    use([&] { stream_->close(); });
    return with_warnings(nb::none());
  }

  std::uint32_t rows() {
    return use([&] { return stream_->rows(); });
  }

  nb::object pixels() {
    const ImageView view = use([&] { return stream_->pixels(); });
    return view.height != 0 ? Pixels(view, stream_).to_numpy() : nb::none();
  }

  [[nodiscard]] nb::object header() const {
    return idle().header() ? to_python(*idle().header()) : nb::none();
  }
  [[nodiscard]] std::uint32_t scans() const { return idle().scans(); }
  [[nodiscard]] bool done() const { return idle().done(); }
  [[nodiscard]] std::uint64_t size() const { return idle().size(); }

 private:
  [[nodiscard]] const StreamDecoder& idle() const {
    if (is_busy_) throw Error(ErrorCode::invalid_argument, "it is in use by another call");
    return *stream_;
  }

  template <class Work>
  std::invoke_result_t<Work> use(Work work) {
    static_cast<void>(idle());
    is_busy_ = true;
    const std::unique_ptr<bool, void (*)(bool*)> until_return(&is_busy_, [](bool* flag) { *flag = false; });
    return without_gil(work);
  }

  nb::tuple with_warnings(const nb::object& value) {
    if (!stream_->done() || std::exchange(has_warned_, true)) return outcome(value);
    return outcome(value, stream_->warnings());
  }

  std::shared_ptr<StreamDecoder> stream_;  // Arrays of its pixels share it.
  bool is_busy_ = false;
  bool has_warned_ = false;
};

}  // namespace

void bind_feeding(nb::module_& core) {
  nb::class_<FedDecoder>(core, "StreamDecoder")
      .def(nb::init<nb::handle>(), anything<>, nb::keep_alive<1, 2>())
      .def("feed", &FedDecoder::feed, anything<>)
      .def("close", &FedDecoder::close)
      .def("rows", &FedDecoder::rows)
      .def("pixels", &FedDecoder::pixels)
      .def("header", &FedDecoder::header)
      .def("scans", &FedDecoder::scans)
      .def("done", &FedDecoder::done)
      .def("size", &FedDecoder::size);
  nb::class_<FrameSplitter>(core, "FrameSplitter")
      .def(
          "__init__",
          [](FrameSplitter* self, nb::handle keywords) {
            new (self) FrameSplitter(from_python<DecodeOptions>(keywords, "options").limits);
          },
          anything<>)
      .def(
          "feed", [](FrameSplitter& self, nb::handle chunk) { self.feed(chunk_from(chunk).bytes()); },
          anything<>)
      .def("close", &FrameSplitter::close)
      .def("next", [](FrameSplitter& self) {
        const Bytes frame = self.next();
        return nb::bytes(frame.data(), frame.size());
      });
}

}  // namespace jfif::python
