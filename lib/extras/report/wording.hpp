// An inspection in words. They may hold any text from the file, so whoever shows them must escape them.
#pragma once

#include "report/inspection.hpp"

namespace jfif::extras {

/// The fields of a part, on one line.
std::string describe(const Part& part);

/// Labels and values that explain the file as a whole.
std::vector<std::pair<std::string, std::string>> overview(const Inspection& inspection);

std::string title_of(const QuantizationTable& table);
std::string title_of(const HuffmanTable& table);

struct Code {
  std::string bits;
  std::string meaning;
};
std::vector<Code> codes_of(const HuffmanTable& table);

/// "valid, no violations", "2 violations (damaged)", ...
std::string verdict(const std::vector<Finding>& findings);

}  // namespace jfif::extras
