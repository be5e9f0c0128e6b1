#include "codec/tuned_encoder.hpp"

void jfif::codec::encode_tuned(const ImageView&, const EncodeOptions&, const Sink&, Engine) {
  throw Error(ErrorCode::unsupported, "tuning is not supported");
}
