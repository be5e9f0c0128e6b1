#pragma once

#include "decode/file_reader.hpp"
#include "model/turn.hpp"

namespace jfif::codec {

/// Whether two files, read whole, have the same coefficients or samples but for this turn. It shares no code
/// with what turns them.
bool is_same_picture(FileReader& before, FileReader& after, Turn turn, const Workspace& workspace);

}  // namespace jfif::codec
