#pragma once

#include <jfif/metadata.hpp>

namespace jfif::metadata {

/// jfif::stripped(), perhaps with the creator, the copyright and the credit. Stripping that again changes
/// nothing.
Metadata stripped(const Metadata& source, bool keeps_rights);

/// Whether that would take nothing away.
bool is_stripped(const Metadata& metadata, bool keeps_rights);

/// Whether rights may be lost with XMP that cannot be read.
bool has_unreadable_xmp(const Metadata& metadata);

}  // namespace jfif::metadata
