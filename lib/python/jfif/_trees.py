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
from fsspec.implementations.cached import CachingFileSystem
from fsspec.implementations.dirfs import DirFileSystem
from fsspec.implementations.local import LocalFileSystem

_TEMPORARY_NAME = re.compile(r"\.jfif-[0-9a-f]{32}\.part")


def locate(url: str | os.PathLike[str], storage_options: dict[str, Any] | None) -> tuple[fsspec.AbstractFileSystem, str]:
    """The file system and the path in it."""
    if "://" not in (url := os.fspath(url)):
        return LocalFileSystem(), os.path.abspath(os.path.expanduser(url))  # fsspec would split "a::b.jpg".
    system, path = fsspec.core.url_to_fs(url, **storage_options or {})
    return system, path


def content_of(system: fsspec.AbstractFileSystem, path: str) -> bytes:
    with system.open(path, "rb") as file:
        return bytes(file.read())


class Entry(NamedTuple):
    name: str
    size: int
    is_file: bool
    is_folder: bool
    is_link: bool


@dataclass(frozen=True)
class Tree:
    """It keeps to those calls of fsspec that do not take a name such as "a[1].jpg" for a pattern."""

    system: fsspec.AbstractFileSystem
    root: str

    @staticmethod
    def at(url: str | os.PathLike[str], storage_options: dict[str, Any] | None) -> Tree:
        system, root = locate(url, storage_options)
        # A wrapper would hide where a folder lies, and whether a file can be renamed.
        while isinstance(system, (CachingFileSystem, DirFileSystem)):
            if isinstance(system, DirFileSystem):
                root = posixpath.join(system.path, root.lstrip("/"))
            system = system.fs
        return Tree(system, (os.path.realpath(root) if isinstance(system, LocalFileSystem) else root).rstrip("/"))

    def holds(self, other: Tree) -> bool:
        are_local = isinstance(self.system, LocalFileSystem) and isinstance(other.system, LocalFileSystem)
        return (are_local or self.system == other.system) and f"{other.root}/".startswith(f"{self.root}/")

    def walk(self, folder: str = "") -> Iterator[Entry]:
        """Gives a link to a folder in place of what is in it, and raises if it cannot list a folder."""
        for entry in self._entries(folder):
            if entry.is_folder and not entry.is_link:
                yield from self.walk(entry.name)
            elif entry.is_file or entry.is_link:
                yield entry

    def beside(self, names: Iterable[str]) -> dict[str, Entry]:
        """All that is now in the folders of these names, wherever links lead. A folder may be missing."""
        self.system.invalidate_cache()
        folders = [folder for folder in set(map(posixpath.dirname, names)) if self.system.isdir(self._path(folder))]
        return {entry.name: entry for folder in folders for entry in self._entries(folder)}

    def read(self, name: str) -> bytes:
        return content_of(self.system, self._path(name))

    def write(self, name: str, data: bytes) -> None:
        path = self._path(name)
        self.system.makedirs(posixpath.dirname(path), exist_ok=True)
        if type(self.system).mv is fsspec.AbstractFileSystem.mv:
            # A store without a rename of its own shows an object only when its upload is complete.
            self.system.pipe_file(path, data)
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
                self.system.rm_file(self._path(name))

    def _entries(self, folder: str) -> Iterator[Entry]:
        path = self._path(folder)
        for entry in self.system.ls(path, detail=True):
            if entry["name"].strip("/") != path.strip("/"):
                name = posixpath.join(folder, posixpath.basename(entry["name"].rstrip("/")))
                if entry.get("islink"):
                    link = self._path(name)
                    yield Entry(name, entry["size"], self.system.isfile(link), self.system.isdir(link), True)
                else:
                    yield Entry(name, entry["size"], entry["type"] == "file", entry["type"] == "directory", False)

    def _path(self, name: str) -> str:
        return f"{self.root}/{name}".rstrip("/") if self.root else f"{self.system.root_marker}{name}"
