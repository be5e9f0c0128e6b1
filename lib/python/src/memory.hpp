#pragma once

#include <cstdint>
#include <memory>

namespace jfif::python {

/// Memory for pixels, not cleared. The first touch of a fresh page can take longer than decoding the pixels
/// in it, and malloc gives large blocks back to the system. So up to 256 MiB of what has been freed here is
/// kept and used again. It needs no GIL.
[[nodiscard]] std::shared_ptr<std::uint8_t[]> allocate(std::size_t size);

}  // namespace jfif::python
