// Byte stuffing in both directions: copy a vector, and go back to just after its first FF if it has one.

#include "entropy/kernels.hpp"
#include "simd/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace jfif::entropy::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

inline std::size_t stuff(const std::uint8_t* bytes, std::size_t count, unsigned shift, std::uint8_t* out) {
  const auto right = static_cast<int>(shift);
  std::size_t written = 0;
  for (std::size_t read = 0; read < count;) {
    // Two shifts to the left, because a shift of all 8 bits is not defined.
    const U8 before = hn::ShiftLeftSame(hn::LoadU(u8, bytes + read - 1), 7 - right);
    const U8 shifted = (before + before) | hn::ShiftRightSame(hn::LoadU(u8, bytes + read), right);
    hn::StoreU(shifted, u8, out + written);
    std::size_t taken = std::min(vector_bytes, count - read);
    const std::intptr_t ff = find_ff(shifted);
    if (static_cast<std::size_t>(ff) < taken) {
      taken = static_cast<std::size_t>(ff) + 1;
      out[written++ + taken] = 0;
    }
    read += taken;
    written += taken;
  }
  return written;
}

inline Unstuffed unstuff(Bytes bytes, std::uint8_t* out) {
  Unstuffed done;
  while (done.read + vector_bytes < bytes.size()) {
    const U8 chunk = hn::LoadU(u8, &bytes[done.read]);
    hn::StoreU(chunk, u8, out + done.written);
    const std::intptr_t ff = find_ff(chunk);
    if (ff < 0) {
      done = {done.read + vector_bytes, done.written + vector_bytes};
      continue;
    }
    done = {done.read + static_cast<std::size_t>(ff), done.written + static_cast<std::size_t>(ff)};
    if (bytes[done.read + 1] != 0) return done;
    done = {done.read + 2, done.written + 1};
  }
  const Unstuffed tail = plain_kernels.unstuff(bytes.subspan(done.read), out + done.written);
  return {done.read + tail.read, done.written + tail.written};
}

}  // namespace jfif::entropy::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
