// The ICC profile.
#pragma once

#include <jfif/decode.hpp>

#include "metadata/signatures.hpp"

namespace jfif::metadata {

/// Joins chunks by their numbers (ICC.1 B.4). Nothing if any is missing, repeated or misnumbered.
std::optional<std::vector<std::uint8_t>> join_profile(std::span<const ApplicationSegment> chunks);

/// Makes the profile of chunks that were not understood, if their only fault is that they come twice.
void adopt_repeated_profile(Metadata& metadata);

/// With any chunks that were not understood.
void drop_profile(Metadata& metadata);

/// Drops a profile that does not suit the output's kind of colour. Returns why, if it did.
std::optional<std::string> drop_unfit_profile(Metadata& metadata, ColourSpace from, ColourSpace to);

}  // namespace jfif::metadata
