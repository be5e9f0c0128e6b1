#include "jfif/name_template.hpp"

#include "common/folder_walk.hpp"

namespace jfif::cli {

namespace fs = std::filesystem;

void refuse_other_formats_name(const fs::path& output) {
  if (has_other_readable_name(output) ||
      has_extension(output, {".apng", ".arw", ".avifs", ".cr2", ".cr3", ".dib",  ".dng", ".eps",
                             ".exr",  ".hdr", ".heics", ".hif", ".ico", ".j2c",  ".j2k", ".jls",
                             ".jp2",  ".jpf", ".jpx",   ".jxl", ".jxr", ".nef",  ".pcx", ".pdf",
                             ".pfm",  ".psd", ".qoi",   ".sgi", ".svg", ".wbmp", ".xpm"})) {
    throw UsageError(output.string() + ": this command writes JPEG, and " + output.extension().string() +
                     " is another format's extension; use .jpg");
  }
}

NameTemplate::NameTemplate(std::string text) : text_(std::move(text)) {
  const fs::path example = filled("a", Size{1, 1});
  if (example.native().find_first_of("{}") != std::string::npos)
    throw UsageError("'" + text_ + "' has other fields than {stem}, {width} and {height}");
  if (example.is_absolute() || !example.has_filename() || std::ranges::count(example, "..") != 0)
    throw UsageError("'" + text_ + "' is not the name of a file within the output's folder");
  refuse_other_formats_name(text_);
  if (!has_jpeg_name(example)) text_ += ".jpg";
}

std::string NameTemplate::path_for(const fs::path& stem, std::optional<Size> size) const {
  const std::string name = stem.filename();
  // The stem of "...jpg" would lead out of the folder.
  return stem.parent_path() / filled(name == ".." ? "..." : name, size);
}

std::string NameTemplate::filled(const std::string& stem, std::optional<Size> size) const {
  Choices<std::string> fields{{"{stem}", stem}};
  if (size) {
    fields.emplace_back("{width}", std::to_string(size->width));
    fields.emplace_back("{height}", std::to_string(size->height));
  }
  std::string name;
  for (std::string_view rest = text_; !rest.empty();) {
    const auto field =
        std::ranges::find_if(fields, [&](const auto& each) { return rest.starts_with(each.first); });
    name += field != fields.end() ? field->second : rest.substr(0, 1);
    rest.remove_prefix(field != fields.end() ? field->first.size() : 1);
  }
  return name;
}

}  // namespace jfif::cli
