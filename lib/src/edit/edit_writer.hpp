#pragma once

#include "decode/file_reader.hpp"
#include "edit/edit_plan.hpp"
#include "encode/frame_writer.hpp"

namespace jfif::codec {

struct EditedFile {
  std::vector<std::uint8_t> bytes{};
  bool has_clamped = false;  // Some coefficients were too large for a code.
};

/// What an edit starts from.
struct EditSource {
  /// Reads all of a file. Throws unless its blocks are of a kind that is written.
  static EditSource read_from(FileReader& reader);

  const Frame& frame;
  std::span<const ZigzagSteps> steps;
  FrameBlocks& blocks;
  MemoryBudget& budget;
  /// A guess at the bytes that they take in a file.
  std::uint64_t size;
};

/// "it is lossless", or the like, for a file that is_deep().
std::string why_deep(const FileReader& reader);

/// The quantization tables that go with the edited blocks.
std::vector<ZigzagSteps> steps_for(std::span<const ZigzagSteps> source, const EditPlan& plan);

/// Writes the blocks, moved as planned, and returns whether any value had to be clamped. It may blank those
/// that lie outside the picture.
bool write_edited_scans(FrameWriter& writer, const EditSource& source, const EditPlan& plan,
                        const Engine& engine);

/// Likewise, as a whole file.
EditedFile write_edited(const EditSource& source, const EditPlan& plan, ColourSpace colour_space,
                        const syntax::Surroundings& surroundings, const Coding& coding, Context& context);

}  // namespace jfif::codec
