"""Makes a folder act as FAT does under SELinux, for the programs alone. Tests cannot mount a disk."""
import os
import shutil
import subprocess
import unittest
from pathlib import Path

from harness import IS_SANITIZED

# Below any folder named "fat" names have no case. Every file has a label, which is LABEL for a new one and cannot be set.
SOURCE = r"""
#define _GNU_SOURCE
#include <ctype.h>
#include <dlfcn.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/types.h>

static const char* folded(const char* path, char* room) {
  char* at = strstr(strcpy(room, path), "fat/");
  for (; at && *at; ++at) *at = tolower(*at);
  return room;
}

#define NEXT(name) ((int (*)())dlsym(RTLD_NEXT, #name))
#define FOLD(name) int name(const char* path, long a, long b) { char room[4096]; \
  return NEXT(name)(folded(path, room), a, b); }
FOLD(open) FOLD(open64) FOLD(stat) FOLD(stat64) FOLD(lstat) FOLD(lstat64) FOLD(access) FOLD(mkdir)
int rename(const char* from, const char* to) { char room[4096]; return NEXT(rename)(from, folded(to, room)); }

static ssize_t give(const char* text, void* to, size_t size) {
  if (size) strcpy(to, text);
  return strlen(text) + 1;
}
ssize_t listxattr(const char* path, char* to, size_t size) { return give("security.selinux", to, size); }
ssize_t getxattr(const char* path, const char* name, void* to, size_t size) { return give("dosfs_t", to, size); }
ssize_t fgetxattr(int file, const char* name, void* to, size_t size) { return give(getenv("LABEL"), to, size); }
int fsetxattr() { return errno = ENOTSUP, -1; }
"""


def environment(label: str = "dosfs_t") -> dict[str, str]:
    compiler = shutil.which("gcc")
    if IS_SANITIZED or not compiler or os.uname().sysname != "Linux":
        raise unittest.SkipTest("it needs Linux, GCC and programs without sanitizers")
    library = Path("fat.so").absolute()
    subprocess.run([compiler, "-std=gnu11", "-w", "-shared", "-fPIC", "-xc", "-", "-o", library], input=SOURCE.encode(),
                   check=True)
    return {**os.environ, "LD_PRELOAD": str(library), "LABEL": label}
