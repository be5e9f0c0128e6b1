#include "libjpeg/client.hpp"

#include <dlfcn.h>

#include "base/bytes.hpp"

namespace jfif::test {
namespace {

Libjpeg load_libjpeg(const char* path) {
  void* const handle = dlopen(path, RTLD_NOW | RTLD_LOCAL);
  if (handle == nullptr) throw std::runtime_error(dlerror());
  Libjpeg library{};
#define JFIF_LOAD(name) library.name = reinterpret_cast<decltype(library.name)>(dlsym(handle, "jpeg_" #name));
  JFIF_LIBJPEG_FUNCTIONS(JFIF_LOAD)
#undef JFIF_LOAD
  return library;
}

struct Departure {};

}  // namespace

const Libjpeg& Libjpeg::stock() {
  static const Libjpeg library = load_libjpeg(JFIF_STOCK_LIBJPEG);
  return library;
}

const Libjpeg& Libjpeg::ours() {
  static const Libjpeg library = load_libjpeg(JFIF_OUR_LIBJPEG);
  return library;
}

Client::Client(const Libjpeg& library, Escape escape) : jpeg_error_mgr(), jpeg(library), escape_(escape) {
  in.err = out.err = jpeg.std_error(this);
  error_exit = [](j_common_ptr info) {
    of(info).seen.error = info->err->msg_code;
    of(info).leave();
  };
  emit_message = [](j_common_ptr info, int level) {
    if (level < 0) of(info).seen.warnings.push_back(info->err->msg_code);
    if (info->err->msg_code == JTRC_SOS_COMPONENT && of(info).in.progressive_mode == FALSE)
      of(info).seen.components_scanned.insert(info->err->msg_parm.i[0]);
    count_callback(info);
  };
  jpeg.CreateDecompress(&in, JPEG_LIB_VERSION, sizeof in);
  jpeg.CreateCompress(&out, JPEG_LIB_VERSION, sizeof out);
  progress_.progress_monitor = [](j_common_ptr info) { count_callback(info); };
  in.progress = out.progress = &progress_;
}

Client::~Client() {
  jpeg.destroy(reinterpret_cast<j_common_ptr>(&out));
  jpeg.destroy(reinterpret_cast<j_common_ptr>(&in));
}

void Client::attempt(const std::function<void()>& work) try {
  if (setjmp(landing_) == 0) work();
} catch (const Departure&) {
  // The transcript says why.
}

void Client::count_callback(void* info) {
  Client& client = of(info);
  if (client.seen.callbacks++ == client.escape_.at_callback) client.leave();
}

void Client::note_blocks(jvirt_barray_ptr* arrays, bool in_whole_mcus) {
  for (const jpeg_component_info& each :
       std::span(in.comp_info, static_cast<std::size_t>(in.num_components))) {
    if (each.quant_table != nullptr)
      seen.facts.insert(seen.facts.end(), each.quant_table->quantval, each.quant_table->quantval + DCTSIZE2);
    const auto padded = [&](JDIMENSION count, int factor) {
      return round_up(count, in_whole_mcus ? static_cast<JDIMENSION>(factor) : 1U);
    };
    const JDIMENSION width = padded(each.width_in_blocks, each.h_samp_factor);
    for (JDIMENSION y = 0; y < padded(each.height_in_blocks, each.v_samp_factor); ++y) {
      const JBLOCK* row = *in.mem->access_virt_barray(reinterpret_cast<j_common_ptr>(&in),
                                                      arrays[each.component_index], y, 1, FALSE);
      for (JDIMENSION x = 0; x < width && each.quant_table != nullptr; ++x) {
        long sum = 0;
        for (int k = 0; k < DCTSIZE2; ++k) {
          sum += long{std::abs(row[x][k])} * each.quant_table->quantval[k];
          seen.largest_coefficient = std::max(seen.largest_coefficient, std::abs(row[x][k]));
        }
        seen.largest_block_sum = std::max(seen.largest_block_sum, sum);
      }
      seen.bytes.insert(seen.bytes.end(), reinterpret_cast<const std::uint8_t*>(row),
                        reinterpret_cast<const std::uint8_t*>(row + width));
    }
  }
}

void Client::leave() {
  if (escape_.throws) throw Departure();
  std::longjmp(landing_, 1);
}

PieceSource::PieceSource(Client& client, std::span<const std::uint8_t> file, int longest, bool suspends,
                         std::uint32_t seed)
    : jpeg_source_mgr(), file_(file), longest_(longest), suspends_(suspends), random_(seed) {
  init_source = term_source = [](j_decompress_ptr info) { Client::count_callback(info); };
  resync_to_restart = client.jpeg.resync_to_restart;
  fill_input_buffer = [](j_decompress_ptr info) -> boolean {
    Client::count_callback(info);
    PieceSource& source = of(info);
    if (source.suspends_) return FALSE;
    source.bytes_in_buffer = 0;
    if (source.offered_ + source.to_skip_ >= source.file_.size()) WARNMS(info, JWRN_JPEG_EOF);
    source.offer_more();
    return TRUE;
  };
  skip_input_data = [](j_decompress_ptr info, long count) {
    Client::count_callback(info);
    PieceSource& source = of(info);
    const std::size_t at_hand = std::min(static_cast<std::size_t>(count), source.bytes_in_buffer);
    source.next_input_byte += at_hand;
    source.bytes_in_buffer -= at_hand;
    source.to_skip_ += static_cast<std::size_t>(count) - at_hand;
  };
  client.in.src = this;
}

void PieceSource::offer_more() {
  offered_ += std::exchange(to_skip_, 0);
  File next(next_input_byte, next_input_byte + bytes_in_buffer);
  // libjpeg goes through all that it has left unconsumed again.
  const std::size_t wanted = static_cast<std::size_t>(between(random_, 1, longest_)) + next.size() / 4;
  if (offered_ < file_.size()) {
    const std::span piece = file_.subspan(offered_, std::min(wanted, file_.size() - offered_));
    next.insert(next.end(), piece.begin(), piece.end());
  } else {
    for (std::size_t i = 0; i <= bytes_in_buffer / 8; ++i) next.insert(next.end(), {0xFF, JPEG_EOI});
  }
  offered_ += next.size() - bytes_in_buffer;
  piece_ = File(next.begin(), next.end());
  next_input_byte = piece_.data();
  bytes_in_buffer = piece_.size();
}

PieceDestination::PieceDestination(Client& client, std::size_t size, bool suspends)
    : jpeg_destination_mgr(), client_(client), suspends_(suspends), piece_(size) {
  init_destination = [](j_compress_ptr info) {
    Client::count_callback(info);
    of(info).take(0);
  };
  empty_output_buffer = [](j_compress_ptr info) -> boolean {
    Client::count_callback(info);
    if (of(info).suspends_) return FALSE;
    of(info).take(of(info).piece_.size());
    return TRUE;
  };
  term_destination = [](j_compress_ptr info) {
    Client::count_callback(info);
    of(info).take_all();
  };
  client.out.dest = this;
  take(0);
}

void PieceDestination::take(std::size_t count) {
  client_.seen.bytes.insert(client_.seen.bytes.end(), piece_.data(), piece_.data() + count);
  next_output_byte = piece_.data();
  free_in_buffer = piece_.size();
}

}  // namespace jfif::test
