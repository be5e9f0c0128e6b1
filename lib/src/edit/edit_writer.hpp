#pragma once

#include "decode/file_reader.hpp"
#include "edit/edit_plan.hpp"
#include "encode/frame_writer.hpp"

namespace jfif::codec {

struct EditedFile {
  std::vector<std::uint8_t> bytes{};
  bool has_clamped = false;  // Some coefficients were too large for a code.
};

/// Writes the blocks that `reader` has read, moved as planned, and returns whether any value had to be
/// clamped. It may blank those that lie outside the picture.
bool write_edited_scans(FrameWriter& writer, FileReader& reader, Coefficients& blocks, const EditPlan& plan,
                        const Engine& engine);

/// Likewise, as a whole file.
EditedFile write_edited(FileReader& reader, Coefficients& blocks, const EditPlan& plan,
                        ColourSpace colour_space, const syntax::Surroundings& surroundings,
                        const Coding& coding, Context& context);

}  // namespace jfif::codec
