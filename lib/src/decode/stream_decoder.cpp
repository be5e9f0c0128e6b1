// The loop over a RowDecoder for callers who bring the bytes.
#include "decode/row_decoder.hpp"

namespace jfif {

struct StreamDecoder::State {
  explicit State(const DecodeOptions& given)
      : options(given), tables(given.tables.begin(), given.tables.end()) {
    options.tables = tables;
    start(Input());
  }

  void start(Input input) {
    decoder = std::make_unique<codec::RowDecoder>(std::move(input), options, context);
    header.reset();
    picture = {};
    scan_end = {};
    decoder->file().input().keep_all(is_height_open);
  }

  template <class Work>
  void attempt(Work work) try {
    if (failure) std::rethrow_exception(failure);
    if (decoder) work();
  } catch (...) {
    failure = std::current_exception();
    throw;
  }

  /// Unless `is_eager`, it leaves a scan's data until there is much of it.
  void run(bool is_eager) {
    for (Event event = Event::segment; event != Event::input_needed;) {
      if (header && is_height_open) watch_height();
      if (is_gathering(is_eager)) return;
      event = decoder->next(rows_of(picture, decoder->rows(), picture.height - decoder->rows()));
      rows = decoder->rows();
      scans = decoder->file().scans_read();
      if (event == Event::header) take_header();
      if (event == Event::end) return finish();
    }
  }

  // The scans of a file that has several are read whole, so that the picture so far is that of whole scans.
  bool is_gathering(bool is_eager) {
    codec::FileReader& file = decoder->file();
    if (!file.is_in_scan() || file.input().is_closed()) return false;
    const syntax::AfterScan after = scan_end.look(file.input());
    if (after.has_arrived || (is_eager && file.streams_blocks())) return after.is_arriving;
    constexpr std::size_t enough_for_lanes = 384 << 10;
    const std::size_t most = file.streams_blocks() ? std::min(enough_for_lanes, file.reach()) : file.reach();
    return file.input().bytes().size() < most;
  }

  void take_header() {
    const PixelFormat format = decoder->claim_picture();
    const auto [width, height] = decoder->plan().output();
    const std::size_t row_size = checked_product(width, bytes_per_pixel(format));
    memory.push_back(Buffer<std::uint8_t>::zeroed(checked_product(row_size, height)));
    prefer_huge_pages(std::as_writable_bytes(memory.back().span()));
    picture = {memory.back().data(), width, height, static_cast<std::ptrdiff_t>(row_size), format};
    header = decoder->header();
  }

  // A DNL segment after the first scan may correct the height (T.81 B.2.5), which decode() would have seen
  // ahead. So the bytes are kept until then, to start again from.
  void watch_height() {
    codec::FileReader& file = decoder->file();
    const syntax::AfterScan after = scan_end.look(file.input());
    is_height_open = !after.has_arrived && file.input().size() < file.reach();
    if (!after.can_correct_height || after.height == file.frame().height)
      return file.input().keep_all(is_height_open);
    Input again;
    again.append(file.input().file());
    if (file.input().is_closed()) again.close();
    start(std::move(again));
    decoder->file().syntax().expect_height(after.height.value_or(0));
  }

  void finish() {
    // A crop, or a fault, ends the decoding before the picture ends.
    if (!decoder->file().syntax().skip_to_end()) return;
    size = decoder->file().offset();
    warnings = decoder->warnings();
    decoder.reset();
  }

  DecodeOptions options;
  std::vector<std::uint8_t> tables;  // For a second start.
  codec::Context context;
  std::unique_ptr<codec::RowDecoder> decoder;  // Until it is done.
  std::exception_ptr failure;
  syntax::ScanEndSearch scan_end;
  bool is_height_open = true;

  std::optional<Header> header;
  std::vector<Buffer<std::uint8_t>> memory;  // The caller may still look at the picture of a first start.
  MutableImageView picture;
  std::uint32_t rows = 0;
  std::uint32_t scans = 0;
  std::uint32_t scans_drawn = 0;
  std::uint64_t size = 0;
  std::vector<Warning> warnings;
};

StreamDecoder::StreamDecoder(const DecodeOptions& options) : state_(std::make_unique<State>(options)) {}
StreamDecoder::StreamDecoder(StreamDecoder&&) noexcept = default;
StreamDecoder& StreamDecoder::operator=(StreamDecoder&&) noexcept = default;
StreamDecoder::~StreamDecoder() = default;

std::size_t StreamDecoder::feed(Bytes bytes) {
  std::size_t taken = 0;
  state_->attempt([&] {
    const std::uint64_t before = state_->decoder->file().input().size();
    // A little at a time, since most of them may lie after the picture.
    while (taken < bytes.size() && !done()) {
      const Bytes some = slice(bytes, taken, 32 << 10);
      state_->decoder->file().input().append(some);
      taken += some.size();
      state_->run(false);
    }
    if (done()) taken = static_cast<std::size_t>(size() - std::min(size(), before));
  });
  return taken;
}

void StreamDecoder::close() {
  state_->attempt([&] {
    state_->decoder->file().input().close();
    state_->run(true);
  });
}

std::uint32_t StreamDecoder::rows() {
  state_->attempt([&] { state_->run(true); });
  return state_->rows;
}

ImageView StreamDecoder::pixels() {
  if (rows() == 0) {
    state_->attempt([&] {
      if (std::exchange(state_->scans_drawn, scans()) != scans())
        state_->decoder->draw_so_far(state_->picture);
    });
  }
  return state_->picture;
}

const std::optional<Header>& StreamDecoder::header() const noexcept {
  return state_->header;
}

std::uint32_t StreamDecoder::scans() const noexcept {
  return state_->scans;
}

bool StreamDecoder::done() const noexcept {
  return state_->decoder == nullptr;
}

std::uint64_t StreamDecoder::size() const noexcept {
  return state_->size;
}

const std::vector<Warning>& StreamDecoder::warnings() const noexcept {
  return done() ? state_->warnings : state_->decoder->warnings();
}

}  // namespace jfif
