// Metadata and attachments as the C API's one list of items.
#pragma once

#include <jfif/jfif.h>

#include <jfif/contents.hpp>

namespace jfif::c_api {

/// Null gives none.
Contents contents_from(const jfif_metadata* given);

/// Contents that are lent to the caller.
class LentContents {
 public:
  /// Replaces what it has. The result points into this object.
  jfif_metadata lend(Contents contents);

 private:
  Contents contents_;
  std::vector<jfif_item> items_;
};

/// Likewise a summary.
class LentSummary {
 public:
  jfif_summary lend(Summary summary);

 private:
  Summary summary_;
  std::vector<jfif_embedded> embedded_;
};

}  // namespace jfif::c_api
