#include "common/file_attributes.hpp"

#include <unistd.h>

#if defined(__linux__)
#include <sys/xattr.h>
#endif

#include <string_view>
#include <tuple>

#include "common/descriptor.hpp"

namespace jfif::cli {
namespace {

constexpr mode_t group_bits = 070;

#if defined(__linux__)

constexpr const char* acl_name = "system.posix_acl_access";

/// Returns false if the old file's ACL could not be given to the new one.
bool copy_extended(const std::string& old_path, int descriptor, bool may_copy_acl, const std::string& name,
                   Remarks& remarks) {
  constexpr std::size_t largest = 64 << 10;  // Of the list, and of a value.
  fremovexattr(descriptor, acl_name);        // What the folder's default has given it.
  std::string names(largest, '\0');
  std::string value(largest, '\0');
  names.resize(static_cast<std::size_t>(
      std::max<ssize_t>(listxattr(old_path.c_str(), names.data(), names.size()), 0)));
  bool has_kept_acl = true;
  for (std::size_t at = 0; at < names.size(); at = names.find('\0', at) + 1) {
    const std::string attribute = &names[at];
    // These vouch for the old content, and writing to the file would void them too.
    if (attribute == "security.capability" || attribute == "security.ima" || attribute == "security.evm") {
      continue;
    }
    if (attribute == acl_name && !may_copy_acl) {
      has_kept_acl = false;
      continue;
    }
    const ssize_t size = getxattr(old_path.c_str(), attribute.c_str(), value.data(), value.size());
    if (size >= 0 &&
        fsetxattr(descriptor, attribute.c_str(), value.data(), static_cast<std::size_t>(size), 0) == 0) {
      continue;
    }
    has_kept_acl = has_kept_acl && attribute != acl_name;
    remarks.lose("attribute-lost", std::string(name)
                                       .append(" loses its attribute ")
                                       .append(attribute)
                                       .append(": ")
                                       .append(system_cause()));
  }
  return has_kept_acl;
}

#else

bool copy_extended(const std::string&, int, bool, const std::string&, Remarks&) {
  return true;
}

#endif

}  // namespace

void copy_attributes(const std::string& old_path, const struct stat& old, int descriptor,
                     const std::string& name, Remarks& remarks) {
  // Not every user can give a file away, and not every file system has owners or modes.
  const bool has_owner = fchown(descriptor, old.st_uid, old.st_gid) == 0;
  struct stat now {};
  const bool has_group = has_owner || fchown(descriptor, static_cast<uid_t>(-1), old.st_gid) == 0 ||
                         (fstat(descriptor, &now) == 0 && now.st_gid == old.st_gid);
  const bool has_acl = copy_extended(old_path, descriptor, has_group, name, remarks);

  // The group's bits are the ACL's mask if there is one, and mean something else without it or for another
  // group.
  mode_t mode = old.st_mode & 0777;
  if (!has_acl) mode &= ~group_bits;
  if (!has_group) mode &= ~group_bits | (mode & 07) << 3;
  std::ignore = fchmod(descriptor, mode);
  if (!has_group && (!has_acl || mode != (old.st_mode & 0777))) {
    remarks.lose("attribute-lost",
                 name + " cannot keep its group, so that group's rights, and any ACL, are gone");
  }
}

}  // namespace jfif::cli
