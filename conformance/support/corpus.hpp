// The public test files. They live outside the repository, in JFIF_CORPUS or else ../shared/corpus.
#pragma once

#include <filesystem>

#include "support/pictures.hpp"

namespace jfif::corpus {

std::filesystem::path root();

/// The files below one of the corpus's folders, sorted. None when there is no corpus.
std::vector<std::filesystem::path> files(const std::string& folder);

/// The PNG files of `folder`, or else those of testdata/.
std::vector<std::filesystem::path> photos(const std::string& folder = "photos");

test::File read(const std::filesystem::path& path);
Image read_png(const std::filesystem::path& path);

}  // namespace jfif::corpus
