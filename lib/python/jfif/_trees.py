"""A folder on any of fsspec's file systems."""
from __future__ import annotations

import contextlib
import os
import posixpath
import re
import uuid
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import fsspec
from fsspec.archive import AbstractArchiveFileSystem
from fsspec.implementations.cached import CachingFileSystem
from fsspec.implementations.dirfs import DirFileSystem
from fsspec.implementations.local import LocalFileSystem
from fsspec.implementations.memory import MemoryFileSystem

from ._stores import Store, content_of, naming

_TEMPORARY_NAME = re.compile(r"\.jfif-[0-9a-f]{32}\.part")


def cause_of(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}"


class Entry(NamedTuple):
    name: str
    size: int
    is_file: bool
    is_folder: bool
    fault: str = ""  # Why it cannot be a source.


@dataclass(frozen=True)
class Tree:
    """It keeps to those calls of fsspec that do not take a name such as "a[1].jpg" for a pattern."""

    system: fsspec.AbstractFileSystem
    root: str

    @staticmethod
    @contextlib.contextmanager
    def open(store: Store, root: str) -> Iterator[Tree]:
        """The tree is for the calling thread only."""
        with store.open() as system:
            # A wrapper would hide where a folder lies, and whether a file can be renamed.
            while isinstance(system, (CachingFileSystem, DirFileSystem)):
                if isinstance(system, DirFileSystem):
                    root = posixpath.join(system.path, root.lstrip("/"))
                system = system.fs
            yield Tree(system, (os.path.realpath(root) if isinstance(system, LocalFileSystem) else root).rstrip("/"))

    def holds(self, other: Tree) -> bool:
        are_local = isinstance(self.system, LocalFileSystem) and isinstance(other.system, LocalFileSystem)
        are_alike = (type(self.system), self.system.storage_options) == (type(other.system), other.system.storage_options)
        return (are_local or are_alike) and f"{other.root}/".startswith(f"{self.root}/")

    def require_bucket(self) -> None:
        if bucket := self.root.partition("/")[0]:  # Where there are none, a path starts with a slash.
            # One's rights may begin further down.
            with contextlib.suppress(PermissionError), naming(f"the bucket or top folder {bucket!r}"):
                self.system.info(bucket)

    def walk(self) -> Iterator[Entry]:
        """Gives all but the folders that it has entered. It raises only if it cannot list the root."""
        with naming(self._path("")):
            entries = self._entries("")
        if isinstance(self.system, AbstractArchiveFileSystem):
            # Its index has the members that ls() hides, such as "/a/b.jpg".
            entries = self._files(self.system.dir_cache)
        while entries:
            entry = entries.pop()
            if entry.is_folder and not entry.fault:
                try:
                    entries += self._entries(entry.name)
                except Exception as error:
                    yield entry._replace(fault=f"the folder cannot be listed: {cause_of(error)}")
            elif {"", ".."} & set(entry.name.split("/")):
                yield entry._replace(fault="a part of its name is empty or '..', so it has no place in the destination")
            elif entry.is_file and entry.size == 0 and "sftp" in self.system.protocol:
                yield entry._replace(fault="it is empty, or a pipe or device, which SFTP lists as an empty file")
            else:
                yield entry

    def beside(self, names: Iterable[str]) -> dict[str, Entry]:
        """All that is now in the folders of these names, wherever links lead. A folder may be missing."""
        self.system.invalidate_cache()
        folders = [folder for folder in set(map(posixpath.dirname, names)) if self.system.isdir(self._path(folder))]
        return {entry.name: entry for folder in folders for entry in self._entries(folder)}

    def read(self, name: str) -> bytes:
        return content_of(self.system, self._path(name))

    def write(self, name: str, data: bytes) -> None:
        path = self._path(posixpath.normpath(name))  # An archive's names may start with "./".
        can_rename = type(self.system).mv is not fsspec.AbstractFileSystem.mv
        # An object store needs no folders, and its makedirs() would make a bucket.
        if can_rename or path.startswith("/") and not isinstance(self.system, MemoryFileSystem):
            self._make_folder(posixpath.dirname(path))
        if not can_rename:
            self.system.pipe_file(path, data)  # Such a store shows an object only when its upload is complete.
            return
        temporary = posixpath.join(posixpath.dirname(path), f".jfif-{uuid.uuid4().hex}.part")
        try:
            with self.system.open(temporary, "wb") as file:
                file.write(data)
                if isinstance(self.system, LocalFileSystem):
                    file.flush()
                    os.fsync(file.fileno())
            self.system.mv(temporary, path)
        except BaseException:
            with contextlib.suppress(OSError):
                self.system.rm_file(temporary)
            raise

    def remove_leftovers(self, names: Iterable[str]) -> None:
        """Those among the names that workers were writing when they were killed."""
        for name in names:
            if _TEMPORARY_NAME.fullmatch(posixpath.basename(name)):
                with contextlib.suppress(OSError):  # One that stays does no harm.
                    self.system.rm_file(self._path(name))

    def _make_folder(self, path: str) -> None:
        """Level by level, because other tasks make the same ones and SFTP's makedirs() then fails. Never a bucket."""
        is_bucket = "/" not in path and "sftp" not in self.system.protocol
        if not path.strip("/") or is_bucket or self.system.isdir(path):
            return
        self._make_folder(posixpath.dirname(path))
        try:
            self.system.makedirs(path, exist_ok=True)
        except Exception:
            self.system.invalidate_cache()
            if not self.system.isdir(path):
                raise

    def _entries(self, folder: str) -> list[Entry]:
        path = self._path(folder)
        entries = []
        for info in self.system.ls(path, detail=True):
            if info["name"].strip("/") != path.strip("/"):
                entries.append(self._entry(posixpath.join(folder, posixpath.basename(info["name"].rstrip("/"))), info))
            elif info["type"] == "directory":
                # It may be the folder without a name in a key such as "a//b.jpg", which ls() cannot enter.
                entries += [entry for entry in self._files(self.system.find(path, detail=True))
                            if entry.name.startswith(posixpath.join(folder, "") + "/")]
                self.system.invalidate_cache()  # s3fs has now cached listings that lack such keys.
        return entries

    def _files(self, index: dict[str, dict[str, Any]]) -> list[Entry]:
        start = f"{self.root}/" if self.root else ""
        return [Entry(path[len(start):], info["size"], True, False)
                for path, info in index.items() if info["type"] == "file" and path.startswith(start)]

    def _entry(self, name: str, info: dict[str, Any]) -> Entry:
        if not info.get("islink") and info["type"] in ("file", "directory"):
            return Entry(name, info["size"], info["type"] == "file", info["type"] == "directory")
        if self.system.isfile(self._path(name)):
            return Entry(name, self.system.size(self._path(name)), True, False)
        if self.system.isdir(self._path(name)):
            return Entry(name, 0, False, True, "it is a link to a folder, which is not followed")
        return Entry(name, 0, False, False, "it is neither a file nor a link to one")  # Reading a pipe would never end.

    def _path(self, name: str) -> str:
        return f"{self.root}/{name}".rstrip("/") if self.root else f"{self.system.root_marker}{name}"
