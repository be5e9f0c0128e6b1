// The programs use the names of lib/extras, and its header-only helpers, as their own.
#pragma once

#include <jfif/extras/remarks.hpp>

#include "util/bytes.hpp"
#include "util/memory_limit.hpp"
#include "util/text.hpp"

namespace jfif::cli {

using namespace extras;

}  // namespace jfif::cli
