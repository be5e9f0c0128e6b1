#pragma once

#include "entropy/write/scan_coder.hpp"
#include "entropy/write/scan_script.hpp"

namespace jfif::entropy {

/// Codes a frame in the scans that suit it (T.81 G.1), in the order for the file. DC comes whole and first,
/// in one scan of all the components: some viewers, Photoshop among them, open no other kind of file.
std::vector<CodedScan> code_progressively(const WholeFrame& whole, std::size_t restart_interval);

}  // namespace jfif::entropy
