#pragma once

#include "context/context.hpp"

namespace jfif::bench {

/// Runs `work` on kernels that say when they are running, and prints the share of the time that a second
/// thread finds each stage busy. `rest` names what is done outside the kernels.
void print_stage_shares(const char* title, const char* rest, const std::function<void(codec::Engine)>& work);

}  // namespace jfif::bench
