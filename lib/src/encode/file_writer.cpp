#include "encode/file_writer.hpp"

namespace jfif::codec {

FileWriter::FileWriter(const Frame& frame, std::span<const ZigzagSteps> steps, ColourSpace colour_space,
                       const syntax::Surroundings& surroundings, const Coding& coding, Context& context,
                       Sink sink)
    : surroundings_(surroundings),
      sink_(std::move(sink)),
      frame_(preamble_for(colour_space), frame, steps, coding, context,
             [this](Bytes bytes) { emit(bytes); }) {}

std::vector<std::uint8_t> FileWriter::preamble_for(ColourSpace colour_space) {
  std::vector<std::uint8_t> preamble;
  preamble.reserve(1024);
  index_at_ = syntax::write_preamble(preamble, colour_space, surroundings_);
  return preamble;
}

void FileWriter::emit(Bytes bytes) {
  index_at_ ? append(held_, bytes) : sink_(bytes);
}

void FileWriter::finish() {
  emit(std::array<std::uint8_t, 2>{0xFF, marker::eoi});
  if (index_at_) {
    syntax::complete_index(held_, *index_at_, surroundings_);
    sink_(held_);
  }
  for (const Attachment& attachment : surroundings_.attachments) {
    if (!attachment.bytes.empty()) sink_(attachment.bytes);
  }
}

}  // namespace jfif::codec
