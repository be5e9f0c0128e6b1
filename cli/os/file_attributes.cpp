#include "os/file_attributes.hpp"

#include <unistd.h>

#if defined(__linux__) || defined(__APPLE__)
#include <sys/xattr.h>
#endif
#if defined(__APPLE__)
#include <sys/acl.h>
#endif

#include <optional>
#include <string_view>
#include <tuple>

#include "os/descriptor.hpp"

namespace jfif::cli {
namespace {

constexpr mode_t group_bits = 070;

#if defined(__linux__) || defined(__APPLE__)

constexpr const char* acl_name = "system.posix_acl_access";

#if defined(__APPLE__)
// Its calls take a position and options as well.
ssize_t listxattr(const char* path, char* names, std::size_t size) {
  return ::listxattr(path, names, size, 0);
}
ssize_t getxattr(const char* path, const char* name, void* value, std::size_t size) {
  return ::getxattr(path, name, value, size, 0, 0);
}
ssize_t fgetxattr(int file, const char* name, void* value, std::size_t size) {
  return ::fgetxattr(file, name, value, size, 0, 0);
}
int fsetxattr(int file, const char* name, const void* value, std::size_t size, int options) {
  return ::fsetxattr(file, name, value, size, 0, options);
}
#endif

/// What get(room, size) gives, once it has been asked for the size. Sets errno on failure.
template <class Get>
std::optional<std::string> bytes_from(Get get) {
  const ssize_t room = get(nullptr, std::size_t{0});
  if (room < 0) return std::nullopt;
  std::string bytes(static_cast<std::size_t>(room) + 1, '\0');
  const ssize_t size = get(bytes.data(), bytes.size());
  return size < 0 ? std::nullopt : std::optional(bytes.substr(0, static_cast<std::size_t>(size)));
}

/// Sets errno on failure.
bool copy_attribute(const std::string& old_path, const char* attribute, int descriptor) {
  const auto of_old = [&](char* to, std::size_t size) {
    return getxattr(old_path.c_str(), attribute, to, size);
  };
  const auto of_new = [&](char* to, std::size_t size) { return fgetxattr(descriptor, attribute, to, size); };
  const std::optional<std::string> value = bytes_from(of_old);
  // With SELinux, every file on FAT has the label of its mount, which cannot be set.
  return value && (bytes_from(of_new) == value ||
                   fsetxattr(descriptor, attribute, value->data(), value->size(), 0) == 0);
}

/// Returns false if the old file's POSIX ACL could not be given to the new one.
bool copy_extended(const std::string& old_path, int descriptor, bool may_copy_acl, const std::string& name,
                   Remarks& remarks) {
#if defined(__APPLE__)
  if (const acl_t acl = acl_get_file(old_path.c_str(), ACL_TYPE_EXTENDED)) {
    if (acl_set_fd_np(descriptor, acl, ACL_TYPE_EXTENDED) != 0) {
      remarks.lose("attribute-lost", name + " loses its ACL: " + system_cause());
    }
    acl_free(acl);
  }
#else
  fremovexattr(descriptor, acl_name);  // What the folder's default has given it.
#endif
  const std::string names = bytes_from([&](char* to, std::size_t size) {
                              return listxattr(old_path.c_str(), to, size);
                            }).value_or("");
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
    if (copy_attribute(old_path, attribute.c_str(), descriptor)) continue;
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
