#include "codec/engine.hpp"

#include "syntax/annex_k.hpp"

namespace jfif::codec {

// Most files have annex K's tables, and most others from one source have the same as each other.
const entropy::CodeTables& Context::tables_for(const Scan& scan) {
  static const entropy::CodeTables annex_k(
      std::array{syntax::annex_k_codes(true, false), syntax::annex_k_codes(false, false),
                 syntax::annex_k_codes(true, true), syntax::annex_k_codes(false, true)});
  if (annex_k.serves(scan)) return annex_k;
  if (!tables_) tables_ = std::make_unique<entropy::CodeTables>();
  if (!tables_->serves(scan)) tables_->rebuild_for(scan);
  return *tables_;
}

}  // namespace jfif::codec
