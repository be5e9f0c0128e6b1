#pragma once

#include "codec/edit_plan.hpp"
#include "codec/file_reader.hpp"
#include "syntax/segment_writer.hpp"

namespace jfif::codec {

struct EditedFile {
  std::vector<std::uint8_t> bytes{};
  bool has_clamped = false;  // Some coefficients were too large for a code.
};

/// Writes the blocks that `reader` has read, moved as planned.
EditedFile write_edited(FileReader& reader, std::span<const Block> blocks, const EditPlan& plan,
                        ColourSpace colour_space, const syntax::Surroundings& surroundings, bool optimize,
                        Context& context);

}  // namespace jfif::codec
