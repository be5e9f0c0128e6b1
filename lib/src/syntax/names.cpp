// The standard's names for markers and coding processes.
#include <jfif/segments.hpp>

#include "base/text.hpp"
#include "model/markers.hpp"

namespace jfif {

std::string marker_name(std::uint8_t code) {
  switch (code) {
    case marker::tem: return "TEM";
    case marker::dht: return "DHT";
    case marker::jpg: return "JPG";
    case marker::dac: return "DAC";
    case marker::soi: return "SOI";
    case marker::eoi: return "EOI";
    case marker::sos: return "SOS";
    case marker::dqt: return "DQT";
    case marker::dnl: return "DNL";
    case marker::dri: return "DRI";
    case marker::dhp: return "DHP";
    case marker::exp: return "EXP";
    case marker::lse: return "LSE";
    case marker::com: return "COM";
    default: break;
  }
  if (marker::starts_frame(code)) return text("SOF", code - marker::sof0);
  if (marker::is_restart(code)) return text("RST", code - marker::rst0);
  if (marker::is_application(code)) return text("APP", code - marker::app0);
  return code >= marker::jpg0 ? text("JPG", code - marker::jpg0) : "RES";
}

std::string coding_process(std::uint8_t code) {
  if (code == marker::sof0) return "baseline";
  if (code == marker::sof55) return "JPEG-LS";
  const char* mode = "extended sequential";
  if (marker::is_progressive(code)) mode = "progressive";
  if (marker::is_lossless(code)) mode = "lossless";
  return text(marker::is_differential(code) ? "hierarchical " : "", mode,
              marker::is_arithmetic(code) ? ", arithmetic" : ", Huffman");
}

}  // namespace jfif
