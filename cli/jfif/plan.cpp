#include "jfif/plan.hpp"

#include <jfif/extras/formats.hpp>
#include <unordered_map>

#include "jfif/output_names.hpp"
#include "os/input_file.hpp"

namespace jfif::cli {
namespace {

namespace fs = std::filesystem;

bool has_extension(const fs::path& path, std::initializer_list<std::string_view> extensions) {
  return std::ranges::count(extensions, lowercase(path.extension())) != 0;
}

bool has_jpeg_name(const fs::path& path) {
  return has_extension(path, {".jpg", ".jpeg", ".jpe", ".jfif"});
}

bool has_other_readable_name(const fs::path& path) {
  return has_extension(path, {".png", ".bmp", ".gif", ".tga", ".ppm", ".pgm", ".pbm", ".pnm", ".pam", ".tif",
                              ".tiff", ".webp", ".heic", ".heif", ".avif"});
}

/// Whoever names a JPEG file so has expected a conversion.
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

/// A file that is named as a picture counts as one, so that a broken one is reported and not passed over.
bool is_wanted(const fs::path& path, bool only_jpeg) {
  const std::string name = path.filename();
  if (name.starts_with(TemporaryFile::prefix) || name.starts_with("._")) {
    return false;  // The second is macOS's clutter.
  }
  if (has_jpeg_name(path)) return true;
  if (!only_jpeg && has_other_readable_name(path)) return true;
  try {
    InputFile file(path);
    const std::optional<Format> format = detect_format(file);
    return format && (format == Format::jpeg || !only_jpeg);
  } catch (const std::runtime_error&) {
    return true;
  }
}

fs::path renamed(fs::path path, const Conversion& conversion) {
  if (conversion.works_in_place) return path;
  if (!conversion.extension.empty()) return path.replace_extension(conversion.extension);
  return has_jpeg_name(path) ? path : path.replace_extension(".jpg");
}

fs::file_type type_of(const fs::directory_entry& entry, bool follows_links_to_files) {
  std::error_code ignored;
  const bool is_link = entry.is_symlink(ignored);
  if (!is_link && entry.is_directory(ignored)) return fs::file_type::directory;
  return (!is_link || follows_links_to_files) && entry.is_regular_file(ignored) ? fs::file_type::regular
                                                                                : fs::file_type::unknown;
}

/// Links to folders are not followed, and the output folder is left out, so the walk always ends.
void add_folder(Plan& plan, const fs::path& folder, const fs::path& mirror, const fs::path& out_dir,
                const Conversion& conversion) {
  // In place, only what is plainly one of the folder's pictures may change. A link leads out of it, a hidden
  // folder is some program's store, and a video or a backup can start as JPEG does.
  const bool is_in_place = out_dir.empty();
  std::error_code error;
  std::vector<std::pair<std::string, fs::file_type>>
      entries;  // Much smaller than paths, and quicker to sort.
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    entries.emplace_back(entry->path().filename(), type_of(*entry, !is_in_place));
  }
  if (error) plan.jobs.push_back({folder, mirror, "cannot be listed: " + error.message()});
  std::ranges::sort(entries);
  for (const auto& [name, type] : entries) {
    const fs::path path = folder / name;
    if (type == fs::file_type::directory && !(is_in_place && name.starts_with('.'))) {
      if (!fs::equivalent(path, out_dir, error)) add_folder(plan, path, mirror / name, out_dir, conversion);
    } else if (type == fs::file_type::regular && (!is_in_place || has_jpeg_name(path)) &&
               is_wanted(path, conversion.takes_only_jpeg)) {
      plan.jobs.push_back({path, renamed(mirror / name, conversion)});
    } else {
      ++plan.passed_over;
    }
  }
}

}  // namespace

Plan::Plan(const CommonOptions& options, const Conversion& conversion)
    : is_batch(options.inputs.size() > 1 || !options.out_dir.empty()) {
  if (is_batch && !options.output.empty()) throw UsageError("-o takes one input; use --out-dir for several");
  // A JPEG file that is misnamed already may be edited in place.
  if (conversion.extension == ".jpg" ||
      (conversion.extension.empty() && !is_same_file(options.inputs[0], options.output))) {
    refuse_other_formats_name(options.output);
  }
  const bool is_in_place = conversion.works_in_place && options.out_dir.empty();
  for (const std::string& input : options.inputs) {
    std::error_code error;
    if (input == "-") {
      if (is_batch) throw UsageError("standard input cannot be one of a batch, as it has no name");
      jobs.push_back({input, options.output.empty() ? "-" : options.output});
    } else if (fs::is_directory(input, error)) {
      if (options.out_dir.empty() && !is_in_place)
        throw UsageError(input + " is a folder, which needs --out-dir");
      add_folder(*this, input, is_in_place ? input : options.out_dir, options.out_dir, conversion);
    } else if (!options.output.empty()) {
      jobs.push_back({input, options.output});
    } else {
      jobs.push_back({input, renamed(options.out_dir.empty() ? fs::path(input)
                                                             : options.out_dir / fs::path(input).filename(),
                                     conversion)});
    }
  }
  if (is_batch && !is_in_place)
    mark_collisions(jobs, conversion, {.limits = options.limits, .tables = options.tables.bytes});
}

void Plan::remove_leftovers() const {
  std::unordered_map<std::string, std::size_t> outputs_in;
  for (const Job& job : jobs) {
    if (job.output != "-") ++outputs_in[fs::path(job.output).parent_path()];
  }
  // Listing a huge folder for each of its files, one run at a time, would take longer than the work.
  constexpr std::size_t entries_for_output = 4096;
  for (const auto& [folder, count] : outputs_in)
    TemporaryFile::remove_leftovers(folder, count * entries_for_output);
}

}  // namespace jfif::cli
