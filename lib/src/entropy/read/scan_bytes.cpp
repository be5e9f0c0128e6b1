#include "entropy/read/scan_bytes.hpp"

namespace jfif::entropy {

ScanBytes::ScanBytes(Input& input, std::size_t capacity, std::size_t reach, const Scan& scan,
                     const Kernels& kernels, Report& report, BufferPool& buffers)
    : input_(input),
      kernels_(kernels),
      report_(report),
      capacity_(capacity),
      reach_(reach),
      padding_(scan.blocks_in_mcu() * max_unstuffed_block_bytes + kernel_slack),
      restarts_due_(scan.restart_interval != 0 ? (scan.mcu_count() - 1) / scan.restart_interval : 0),
      // Freeing a whole window makes glibc tidy its heap, which shows on icons.
      buffer_((input.bytes().size() <= small_window ? std::min(capacity, small_window) : capacity) +
                  kernel_slack + padding_,
              buffers) {
  fill();
}

bool ScanBytes::slide_to(std::uint64_t position) {
  assert(position >= start_ && position <= end());
  if (is_last() || !input_.has(2)) return false;
  position -= std::min<std::uint64_t>(position - start_, history);
  std::erase_if(fills_, [&](const Fill& fill) { return fill.position < position; });
  const auto kept = static_cast<std::size_t>(end() - position);
  std::memmove(buffer_.data(), at(position), kept);
  size_ = kept;
  start_ = position;
  boundaries_.erase(boundaries_.begin(), boundaries_.begin() + static_cast<std::ptrdiff_t>(passed_));
  passed_ = 0;
  // Unstuffed data is never longer than the input.
  if (size_ + input_.bytes().size() > small_window) buffer_.grow(capacity_ + kernel_slack + padding_, size_);
  fill();
  return true;
}

void ScanBytes::fill() {
  while (size_ + 2 <= capacity_ && !is_last() && input_.has(2)) {
    const Unstuffed done =
        follows_fill() ? Unstuffed{}
                       : kernels_.unstuff(slice(input_.bytes(), 0, capacity_ - size_), &buffer_[size_]);
    input_.skip(done.read);
    size_ += done.written;
    if (done.read == 0) take_marker();
  }
  assert(size_ + padding_ <= buffer_.size());
  std::memset(&buffer_[size_], 0xFF, padding_);
  find_zeros();
}

void ScanBytes::mask_boundary(std::uint64_t position, std::size_t mcus) {
  if (boundaries().empty() || (boundaries().front().position - position) / padding_ > mcus) return;
  std::uint8_t* const first = &buffer_[static_cast<std::size_t>(boundaries().front().position - start_)];
  masked_.assign(first, first + padding_);
  std::memset(first, 0, padding_);
}

void ScanBytes::unmask_boundary() {
  if (masked_.empty()) return;
  std::ranges::copy(masked_, &buffer_[static_cast<std::size_t>(boundaries().front().position - start_)]);
  masked_.clear();
}

// Counted from the scan's start, so that the answer does not depend on how the window has moved.
void ScanBytes::find_zeros() {
  for (; searched_ + history <= end(); searched_ += history) {
    if (searched_ < start_) continue;  // It ends in an overruled marker, so it is not zeros.
    const Bytes stretch(at(searched_), history);
    const bool is_zeros =
        load_big_endian(stretch.data()) == 0 && std::ranges::count(stretch, 0) == std::ssize(stretch);
    if (is_zeros && !is_in_zeros_) zero_ends_.push_back(searched_ + history);
    is_in_zeros_ = is_zeros;
  }
}

bool ScanBytes::pass_zeros(std::uint64_t position) {
  if (zero_ends_.empty()) return false;
  const auto passed = std::ranges::upper_bound(zero_ends_, position);
  const bool has_any = passed != zero_ends_.begin();
  zero_ends_.erase(zero_ends_.begin(), passed);
  return has_any;
}

void ScanBytes::take_marker() {
  const Bytes bytes = input_.bytes();
  if (bytes.size() < 2) {
    add_boundary(0, true);
    input_.skip(bytes.size());
  } else if (bytes[1] == 0xFF) {
    if (!follows_fill()) fills_.push_back({end(), 0});
    const std::size_t count = std::min(text_of(bytes).find_first_not_of('\xFF'), bytes.size()) - 1;
    fills_.back().size += count;
    input_.skip(count);
  } else if (bytes[1] == 0) {  // libjpeg reads this as one stuffed FF, so files with it exist.
    report_.add(rules::stuffing, input_.offset(), "fill bytes stand before a stuffed byte");
    buffer_[size_++] = 0xFF;
    input_.skip(2);
  } else {
    add_boundary(bytes[1], marker::ends_scan(bytes[1]));
  }
}

void ScanBytes::add_boundary(std::uint8_t code, bool ends_scan) {
  boundaries_.push_back({end(), input_.offset(), code, ends_scan});
  if (ends_scan) return;
  input_.skip(2);
  buffer_[size_++] = 0xFF;
  buffer_[size_++] = 0xFF;
}

std::size_t ScanBytes::distance_to(std::uint64_t file_offset) const {
  return static_cast<std::size_t>(file_offset - std::min(file_offset, input_.offset()));
}

Resumable<std::uint8_t> ScanBytes::next_code(std::uint64_t file_offset) const {
  const std::uint64_t end_offset = file_offset + (1 << 20);
  if (!boundaries().empty()) {
    co_return boundaries().front().file_offset < end_offset ? boundaries().front().code : 0;
  }
  const MarkerAhead next = co_await marker_ahead(input_, 0, distance_to(end_offset));
  co_return next.code;
}

Resumable<> ScanBytes::find_tail() {
  tail_ = RestartTail{.first = restarts_passed_, .end = restarts_passed_};
  // From the marker at hand, so that the answer does not depend on the window's size.
  const std::uint64_t end_offset = boundaries().front().file_offset + reach_;
  for (const Boundary& boundary : boundaries()) {
    if (marker::is_restart(boundary.code) && boundary.file_offset < end_offset) tail_->add(boundary.code);
  }
  return tail_->add_rest(input_, distance_to(end_offset), restarts_due_);
}

Resumable<std::uint64_t> ScanBytes::restarts_left() {
  if (!tail_) co_await find_tail();
  const bool is_in_tail = restarts_passed_ >= tail_->first && restarts_passed_ < tail_->end;
  if (!tail_->reaches_scan_end || !is_in_tail) co_return 0;
  co_return tail_->end - restarts_passed_;
}

Resumable<bool> ScanBytes::overrule_end() {
  const std::uint8_t code = boundaries_.back().code;
  if (code == 0) co_return false;
  if (!tail_) co_await find_tail();
  if (input_.offset() >= tail_->false_ends_before) {
    if (code == marker::sos) co_return false;
    constexpr std::size_t reach = 256 << 10;
    const MarkerAhead next = co_await marker_ahead(input_, 2, reach, marker::sof0);
    if (!marker::is_restart(next.code)) co_return false;
  }
  boundaries_.pop_back();
  add_boundary(code, false);
  co_return true;
}

std::uint64_t ScanBytes::file_offset(std::uint64_t position) const {
  const Boundary next = boundaries().empty() ? Boundary{end(), input_.offset()} : boundaries().front();
  const Bytes between(at(position), static_cast<std::size_t>(next.position - position));
  std::uint64_t distance = between.size() + static_cast<std::size_t>(std::ranges::count(between, 0xFF));
  for (auto fill = std::ranges::lower_bound(fills_, position, {}, &Fill::position);
       fill != fills_.end() && fill->position <= next.position; ++fill) {
    distance += fill->size;
  }
  return next.file_offset - distance;
}

}  // namespace jfif::entropy
