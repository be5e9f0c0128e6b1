// The bytes that are hashed here are defined in docs/archive.md, and may never change.
#include "base/sha256.hpp"
#include "decode/file_reader.hpp"

namespace jfif {
namespace codec {
namespace {

std::vector<std::uint8_t> description_of(const FileReader& reader) {
  const Frame& frame = reader.frame();
  std::vector<std::uint8_t> bytes;
  const auto put = [&bytes](std::initializer_list<std::size_t> numbers) {
    for (const std::size_t number : numbers) append_u16(bytes, number);
  };
  put({frame.width, frame.height, reader.precision(), reader.syntax().frame_state().is_lossless() ? 1U : 0U,
       frame.components.size()});
  // Only the ratios of the factors bear on the picture.
  const Sampling common = frame.common_sampling();
  for (const Component& each : frame.components)
    put({each.sampling.horizontal / common.horizontal, each.sampling.vertical / common.vertical});
  return bytes;
}

/// A bit for each.
std::uint64_t nonzero_places(const Block& block) {
  std::array<std::uint8_t, 64> flags;
  JFIF_UNROLL(1)
  for (std::size_t k = 0; k < 64; ++k) flags[k] = block[k] != 0 ? 1 : 0;
  std::uint64_t places = 0;
  for (std::size_t k = 0; k < 64; k += 8) places |= bits_from_flags(&flags[k]) << k;
  return places;
}

void add_blocks(Sha256& hash, const Frame& frame, std::size_t component, std::span<const Block> blocks,
                const ZigzagSteps& steps, const Workspace& workspace) {
  constexpr std::uint8_t end_mark = 64;
  constexpr std::size_t entry_size = 5;
  const Component& shape = frame.components[component];
  // Eight bytes are stored for each entry.
  std::vector<std::uint8_t> row(shape.blocks_across() * (64 * entry_size + 1) + 8);
  for (std::uint32_t y = 0; y < shape.blocks_down(); ++y) {
    workspace.throw_if_cancelled();
    std::size_t size = 0;
    for (std::uint32_t x = 0; x < shape.blocks_across(); ++x) {
      const Block& block = blocks[frame.block_index(component, x, y)];
      for (std::uint64_t rest = nonzero_places(block); rest != 0; rest &= rest - 1) {
        const auto k = static_cast<std::size_t>(std::countr_zero(rest));
        const auto value = static_cast<std::uint32_t>(block[k] * steps[k]);
        store_big_endian(&row[size], std::uint64_t{k} << 56 | std::uint64_t{value} << 24);
        size += value != 0 ? entry_size : 0;
      }
      row[size++] = end_mark;
    }
    hash.add(slice(row, 0, size));
  }
}

void add_samples(Sha256& hash, const Image16& plane, const Workspace& workspace) {
  for (std::uint32_t y = 0; y < plane.height; ++y) {
    workspace.throw_if_cancelled();
    std::vector<std::uint8_t> row;
    for (const std::uint16_t sample : plane.row(y)) append_u16(row, sample);
    hash.add(row);
  }
}

}  // namespace
}  // namespace codec

std::string fingerprint(Bytes file, const DecodeOptions& options) {
  codec::Context context;
  // What is recovered of a damaged picture may change from one release to the next.
  const Report report(options.strict ? Report::Mode::strict : Report::Mode::failing_on_damage);
  codec::FileReader reader(file, report, options.limits, context, options.tables);
  const Frame& frame = reader.frame();
  context.workspace.begin(Execution::of(options), frame.pixels());
  reader.keep_all();
  reader.read_to_end();

  Sha256 hash;
  hash.add(codec::description_of(reader));
  for (std::size_t c = 0; c < frame.components.size(); ++c) {
    if (reader.samples().empty()) {
      codec::add_blocks(hash, frame, c, reader.blocks().held(), reader.syntax().frame_state().steps()[c],
                        context.workspace);
    } else {
      codec::add_samples(hash, reader.samples()[c], context.workspace);
    }
  }
  return std::move(hash).digits();
}

}  // namespace jfif
