#include "arrays.hpp"

#include "values.hpp"

namespace jfif::python {
namespace {

constexpr std::string_view any_picture = "(height, width) or (height, width, 3 or 4)";

std::string name_of(nb::dlpack::dtype type) {
  using Code = nb::dlpack::dtype_code;
  const std::string bits = std::to_string(type.bits);
  switch (static_cast<Code>(type.code)) {
    case Code::Bool: return "bool";
    case Code::Int: return "int" + bits;
    case Code::UInt: return "uint" + bits;
    case Code::Complex: return "complex" + bits;
    default: return "float" + bits;
  }
}

bool is_in_main_memory(int device) {
  return device == nb::device::cpu::value || device == nb::device::cuda_host::value ||
         device == nb::device::rocm_host::value;
}

[[noreturn]] void refuse_as_array(nb::handle object, const std::string& name) {
  if (nb::hasattr(object, "dtype")) {
    throw WrongType(name + " must have the dtype uint8 and lend its memory, and this " +
                    Py_TYPE(object.ptr())->tp_name + " of " + repr_of(object.attr("dtype")) +
                    " does not: try numpy.asarray()");
  }
  // numpy.asarray() alone would give a palette's indices or CMYK, and so a wrong picture.
  const bool is_pillows = nb::hasattr(object, "getbands");
  throw WrongType(name,
                  is_pillows ? "an array, such as numpy.asarray(image.convert('RGB'))" : "an array of uint8",
                  object);
}

/// ctypes lends its arrays without strides, which nanobind reads all the same. A memoryview fills them in.
nb::object with_strides(nb::handle object) {
  if (!Buffer::is_offered_by(object)) return nb::borrow(object);
  if (PyObject* view = PyMemoryView_FromObject(object.ptr())) return nb::steal(view);
  PyErr_Clear();
  return nb::borrow(object);
}

nb::ndarray<nb::ro> borrow_array(nb::handle object, const char* name, Access access) {
  nb::ndarray<nb::ro> array;
  nb::ndarray<> writable;
  if (object.is_none()) refuse_as_array(object, name);
  const nb::object lender = with_strides(object);
  if (access == Access::write && nb::try_cast(lender, writable, false)) {
    array = nb::ndarray<nb::ro>(writable);
  } else if (!nb::try_cast(lender, array, false)) {
    refuse_as_array(object, name);
  } else if (access == Access::write) {
    throw wrong_value(name, "writable", "read-only");
  }
  if (array.dtype() != nb::dtype<std::uint8_t>()) {
    throw WrongType(std::string(name) + " must have the dtype uint8, not " + name_of(array.dtype()));
  }
  if (!is_in_main_memory(array.device_type())) throw wrong_value(name, "in main memory", "on another device");
  return array;
}

std::uint8_t* data_of(const nb::ndarray<nb::ro>& array) {
  return static_cast<std::uint8_t*>(const_cast<void*>(array.data()));
}

std::optional<PixelFormat> reversed(PixelFormat format) {
  using enum PixelFormat;
  for (const auto& [one, other] : {std::pair{rgb, bgr}, {rgba, abgr}, {bgra, argb}}) {
    if (format == one || format == other) return format == one ? other : one;
  }
  return std::nullopt;
}

}  // namespace

bool Buffer::is_offered_by(nb::handle object) {
  // NumPy's strings have buffers too.
  return PyObject_CheckBuffer(object.ptr()) != 0 && !PyUnicode_Check(object.ptr());
}

Buffer::Buffer(nb::handle object)
    : view_(checked(PyMemoryView_GetContiguous(object.ptr(), PyBUF_READ, 'C'))) {
  const Py_buffer& buffer = *PyMemoryView_GET_BUFFER(view_.ptr());
  bytes_ = {static_cast<const std::uint8_t*>(buffer.buf), static_cast<std::size_t>(buffer.len)};
}

nb::object numpy_view(nb::handle object, const char* name, Access access) {
  const nb::ndarray<nb::ro> array = borrow_array(object, name, access);
  const std::vector<std::size_t> shape(array.shape_ptr(), array.shape_ptr() + array.ndim());
  const nb::object owner = nb::cast(nb::ndarray<nb::ro, nb::array_api>(array), nb::rv_policy::reference);
  return nb::cast(nb::ndarray<nb::numpy, std::uint8_t>(data_of(array), shape.size(), shape.data(), owner,
                                                       array.stride_ptr()));
}

Array::Array(nb::handle object, const char* name, Access access)
    : name_(name), array_(borrow_array(object, name, access)) {
  if (array_.ndim() != 2 && array_.ndim() != 3) throw wrong_shape(any_picture);
  if (std::max(array_.shape(0), array_.shape(1)) > INT32_MAX) throw wrong_shape("of a picture");
  size_ = {static_cast<std::uint32_t>(array_.shape(1)), static_cast<std::uint32_t>(array_.shape(0))};
  if (array_.ndim() == 3) channels_ = array_.shape(2);
  // The stride along a side of one means nothing, and libraries fill it in as they like.
  const auto stride = [this](std::size_t axis, std::size_t usual) {
    const bool is_real = axis < array_.ndim() && array_.shape(axis) > 1;
    return is_real ? static_cast<std::ptrdiff_t>(array_.stride(axis)) : static_cast<std::ptrdiff_t>(usual);
  };
  layout_ = {data_of(array_), stride(0, size_.width * channels_), stride(1, channels_), stride(2, 1)};
}

PixelFormat Array::format(std::optional<PixelFormat> named) const {
  if (named) {
    if (channels_ == bytes_per_pixel(*named)) return *named;
    const std::string channels = std::to_string(bytes_per_pixel(*named));
    throw wrong_shape((channels == "1" ? "(height, width)" : "(height, width, " + channels + ")") +
                      " for the format '" + std::string(word_for(*named)) + "'");
  }
  for (const PixelFormat format : {PixelFormat::gray, PixelFormat::rgb, PixelFormat::rgba}) {
    if (channels_ == bytes_per_pixel(format)) return format;
  }
  throw wrong_shape(any_picture);
}

PixelFormat Array::unreverse(PixelFormat format) {
  if (layout_.channel != -1 || !reversed(format)) return format;
  layout_.data -= channels_ - 1;
  layout_.channel = 1;
  return *reversed(format);
}

void Array::require_shape(Size size, std::size_t channels) const {
  if (size == size_ && channels == channels_) return;
  throw wrong_shape("(" + std::to_string(size.height) + ", " + std::to_string(size.width) +
                    (channels == 1 ? "" : ", " + std::to_string(channels)) + ")");
}

Error Array::wrong_shape(std::string_view expected) const {
  std::string shape;
  for (std::size_t axis = 0; axis < array_.ndim(); ++axis) {
    shape += (axis == 0 ? "" : ", ") + std::to_string(array_.shape(axis));
  }
  return wrong_value(std::string("the shape of ") + name_, expected,
                     "(" + shape + (array_.ndim() == 1 ? ",)" : ")"));
}

void Array::require_apart_from(std::span<const std::uint8_t> file) const {
  const std::uint8_t* first = data_of(array_);
  const std::uint8_t* last = first;
  for (std::size_t axis = 0; axis < array_.ndim(); ++axis) {
    if (array_.shape(axis) == 0) return;
    const auto reach = static_cast<std::ptrdiff_t>(array_.stride(axis) * (array_.shape_ptr()[axis] - 1));
    (reach < 0 ? first : last) += reach;
  }
  if (std::less()(first, file.data() + file.size()) && std::less_equal()(file.data(), last)) {
    throw Error(ErrorCode::invalid_argument, std::string(name_) + " overlaps the file that is being decoded");
  }
}

Array::Rows Array::to_read() const {
  Rows rows = to_write();
  if (!has_plain_rows()) copy(layout_, layout_of(rows));
  return rows;
}

Array::Rows Array::to_write() const {
  if (has_plain_rows()) return {layout_.data, size_, layout_.row};
  Pixels pixels(size_, channels_);
  return {pixels.data(), size_, pixels.stride(), std::move(pixels)};
}

void Array::commit(const Rows& rows) const {
  if (!has_plain_rows()) copy(layout_of(rows), layout_);
}

bool Array::has_plain_rows() const {
  return layout_.channel == 1 && std::cmp_equal(layout_.pixel, channels_) &&
         std::cmp_greater_equal(std::abs(layout_.row), size_.width * channels_);
}

Array::Layout Array::layout_of(const Rows& rows) const {
  return {rows.data, rows.stride, static_cast<std::ptrdiff_t>(channels_), 1};
}

// In tiles, so that a transposed array is not read a cache line for each byte.
void Array::copy(const Layout& from, const Layout& to) const {
  constexpr std::ptrdiff_t tile_width = 128;
  const std::ptrdiff_t width = size_.width, height = size_.height;
  const std::ptrdiff_t from_step = from.pixel, to_step = to.pixel;
  const bool is_transposed = std::abs(layout_.pixel) > std::abs(layout_.row);
  const std::ptrdiff_t run = is_transposed ? tile_width : width;
  for (std::ptrdiff_t left = 0; left < width; left += run) {
    const std::ptrdiff_t right = std::min(left + run, width);
    for (std::ptrdiff_t y = 0; y < height; ++y) {
      for (std::ptrdiff_t c = 0; std::cmp_less(c, channels_); ++c) {
        const std::uint8_t* source = from.data + y * from.row + c * from.channel;
        std::uint8_t* target = to.data + y * to.row + c * to.channel;
        for (std::ptrdiff_t x = left; x < right; ++x) target[x * to_step] = source[x * from_step];
      }
    }
  }
}

}  // namespace jfif::python
