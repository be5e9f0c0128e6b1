"""jfif optimize: smaller files, and nothing else about them changed."""
import itertools
import json
import mmap
import os
import resource
import shutil
import signal
import struct
import subprocess
import threading
import time
import unittest
from collections.abc import Callable
from pathlib import Path
from typing import Any

import samples
from harness import BIN, PHOTO, ProgramTest, Word, contents, save

DATES = (1_000_000_000_123_456_789, 900_000_000_987_654_321)


def identity(path: Path | str) -> tuple[int, ...]:
    status = os.stat(path)
    return status.st_mode, status.st_uid, status.st_gid, status.st_mtime_ns, status.st_nlink


class OptimizeTest(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        self.plain = self.jfif("encode", PHOTO, "-o", "-")
        self.small = self.jfif("optimize", "-", input=self.plain)

    def lines(self, *words: Word, status: int = 0, **options: Any) -> dict[str, Any]:
        output = self.jfif("optimize", "--json", *words, status=status, **options)
        return {line["file"]: line for line in map(json.loads, output.splitlines())}


class Optimize(OptimizeTest):
    def test_a_tree_shrinks_once_and_the_rest_is_left(self) -> None:
        left = {"best.jpg": self.small, "cut.jpg": self.plain[:9000], "notes.txt": b"text", "a.png": PHOTO.read_bytes(),
                "a.jpg.bak": self.plain, "clip.mjpeg": self.plain * 2, ".git/objects/a.jpg": self.plain}
        for name, content in (left | {"a.jpg": self.plain, "deep/b c.JPE": self.plain}).items():
            save("in/" + name, content)
        self.jfif("optimize", "in", status=3)
        self.assertLess(len(self.small), len(self.plain))
        self.assertEqual(contents("in"), left | {"a.jpg": self.small, "deep/b c.JPE": self.small})
        saved, after = 2 * (len(self.plain) - len(self.small)), 3 * len(self.small) + 9000
        self.assertIn("in/cut.jpg: it is damaged", self.messages)
        self.assertIn("4 files: 2 optimized, 1 unchanged, 1 damaged", self.messages)
        self.assertIn(f"{after + saved} bytes before, {after} after, {saved} saved", self.messages.splitlines()[-1])

        os.unlink("in/cut.jpg")
        inodes = {path: path.stat().st_ino for path in Path("in").rglob("*")}
        self.jfif("optimize", "in", "--quiet")
        self.assertEqual((self.messages, inodes), ("", {path: path.stat().st_ino for path in inodes}))

    def test_json_has_a_line_for_each_file(self) -> None:
        odd = os.fsdecode(b'"\\\n\x1b\xff.jpg')
        for name, content in {odd: self.plain, "junk.jpg": b"junk", "cut.jpg": self.plain[:9000]}.items():
            save(name, content)
        lines = self.lines(".", "--progressive", status=1)
        size = os.path.getsize(odd)
        self.assertEqual(lines['./"\\\n\x1b\ufffd.jpg'] | {"file": ""}, {
            "file": "", "status": "optimized", "bytes_before": len(self.plain), "bytes_after": size,
            "bytes_saved": len(self.plain) - size, "progressive": True, "warnings": [], "notes": []})
        self.assertEqual((lines["./junk.jpg"]["status"], lines["./junk.jpg"]["error_id"]), ("failed", "not-jpeg"))
        self.assertEqual((lines["./cut.jpg"]["status"], lines["./cut.jpg"]["warnings"][0]["id"]), ("damaged", "short-data"))

    def test_a_dry_run_writes_nothing_and_says_the_same(self) -> None:
        save("in/a.jpg", self.plain)
        for flags in (["--out-dir", "out"], []):
            before = sorted(Path().rglob("*")), contents()
            foreseen = self.lines("in", "--dry-run", *flags)
            self.assertEqual((sorted(Path().rglob("*")), contents()), before)
            self.assertEqual(self.lines("in", *flags), foreseen)

    def test_out_dir_gets_every_whole_file_with_its_dates(self) -> None:
        located = samples.with_segment(self.small, 0xE1, b"Exif\0\0" + samples.exif(1))
        files = {"a.JPEG": self.plain, "deep/best": self.small, "here.jpg": located, "cut.jpg": located[:9000]}
        for name, content in files.items():
            save("in/" + name, content).chmod(0o640)
            os.utime("in/" + name, ns=DATES)
        self.jfif("optimize", "in", "--out-dir", "out", "--strip", status=1)
        self.assertEqual(identity("out/deep/best"), identity("in/deep/best"))
        self.assertEqual((contents("in"), contents("out")), (files, dict.fromkeys(list(files)[:3], self.small)))
        self.assertEqual(self.lines("in/a.JPEG", "--out-dir", "out")["in/a.JPEG"]["status"], "skipped")

    def test_out_dir_never_changes_an_input(self) -> None:
        source = save("in/a.jpg", self.plain)
        for folder, link in (("soft", os.symlink), ("hard", os.link)):
            os.mkdir(folder)
            link(source.absolute(), f"{folder}/a.jpg")
            self.jfif("optimize", "in", "--out-dir", folder, "--force")
            self.assertEqual(contents(folder), {"a.jpg": self.small})
        self.jfif("optimize", "in", "--out-dir", "in/../in", "--force", status=1)
        self.assertIn("leave out --out-dir", self.messages)
        self.assertEqual(contents("in"), {"a.jpg": self.plain})

    def test_the_process_changes_only_on_request(self) -> None:
        path = save("a.jpg", self.jfif("encode", PHOTO, "-o", "-", "--progressive", "--restart", "1"))
        copy = Path(shutil.copy(path, "b.jpg"))
        self.assertTrue(self.lines(path)["a.jpg"]["progressive"])
        self.assertEqual(path.read_bytes(), self.jfif("transform", "-", "--progressive", input=self.plain))
        self.jfif("optimize", path, copy, "--baseline")
        self.assertIn("a.jpg: note: it is not made baseline", self.messages)
        self.assertEqual(copy.read_bytes(), self.small)
        self.fails("optimize", path, "--baseline", "--progressive", saying="excludes", status=2)


class Replacing(OptimizeTest):
    def test_dates_mode_and_owner_stay(self) -> None:
        path = save("a.jpg", self.plain)
        if os.geteuid() == 0:
            os.chown(path, 1234, 5678)
        path.chmod(0o2750)
        os.utime(path, ns=DATES)
        before = identity(path)
        self.jfif("optimize", path, "--dry-run")
        self.jfif("optimize", path)
        self.assertEqual((identity(path), path.stat().st_atime_ns), (before, DATES[0]))
        self.assertEqual(path.read_bytes(), self.small)

    def test_the_acl_and_extended_attributes_stay(self) -> None:
        entries = ((1, 6, -1), (2, 4, 1234), (4, 0, -1), (16, 4, -1), (32, 0, -1))
        attributes = {"user.rating": b"5",
                      "system.posix_acl_access": struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *e) for e in entries)}
        path = save("a.jpg", self.plain)
        try:
            for name, value in attributes.items():
                os.setxattr(path, name, value)
        except (AttributeError, OSError):
            self.skipTest("the file system has no ACLs or extended attributes")
        self.jfif("optimize", path)
        self.assertEqual({name: os.getxattr(path, name) for name in attributes}, attributes)
        self.assertEqual(path.read_bytes(), self.small)

    def test_links_stay(self) -> None:
        outside = save("outside.jpg", self.plain)
        os.link(save("in/a.jpg", self.plain), save("in/deep/b.txt", b"").with_name("b.jpg"))
        os.link(save("in/shared.jpg", self.plain), "backup.jpg")
        Path("in/link.jpg").symlink_to("../outside.jpg")
        lines = self.lines("in", "in/a.jpg")
        self.assertEqual({name: line["status"] for name, line in lines.items()},
                         {"in/a.jpg": "optimized", "in/shared.jpg": "unchanged"})
        self.assertEqual(lines["in/shared.jpg"]["notes"][0]["id"], "links-elsewhere")
        self.assertTrue(os.path.samefile("in/a.jpg", "in/deep/b.jpg") and os.path.samefile("in/shared.jpg", "backup.jpg"))
        self.assertEqual((Path("in/deep/b.jpg").read_bytes(), outside.read_bytes()), (self.small, self.plain))
        self.jfif("optimize", "in/shared.jpg", "--strip", status=1)
        self.jfif("optimize", "in/link.jpg")
        self.assertEqual((Path("in/link.jpg").is_symlink(), outside.read_bytes()), (True, self.small))

    @unittest.skipUnless(os.geteuid() == 0, "only root can make a file that another user owns")
    def test_a_file_is_left_if_it_is_protected_or_would_change_hands(self) -> None:
        os.chmod(".", 0o777)
        program = shutil.copy(BIN / "jfif", "jfif")
        save("theirs.jpg", self.plain).chmod(0o666)
        save("locked.jpg", self.plain).chmod(0o444)
        os.chown("locked.jpg", 1234, 1234)
        before = contents()
        result = subprocess.run([f"./{program}", "optimize", "."], user=1234, group=1234, capture_output=True, text=True)
        self.assertIn("theirs.jpg: it is kept as it was: a new file cannot be given its owner", result.stderr)
        self.assertIn("locked.jpg: cannot be written: Permission denied", result.stderr)
        self.assertEqual((result.returncode, contents()), (1, before))

    def test_a_full_disk_leaves_the_old_file(self) -> None:
        save("a.jpg", self.plain)
        self.jfif("optimize", "a.jpg", status=1, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (999, 999)))
        self.assertIn("a.jpg: cannot be written", self.messages)
        self.assertEqual(contents(), {"a.jpg": self.plain})

    def test_the_old_file_is_never_written_to(self) -> None:
        with open(save("a.jpg", self.plain), "rb") as old:
            self.jfif("optimize", "a.jpg")
            self.assertEqual((old.read(), contents()), (self.plain, {"a.jpg": self.small}))

    def test_a_kill_leaves_the_old_file_or_the_new(self) -> None:
        paths = [save(f"{number:03}.jpg", self.plain) for number in range(100)]
        with subprocess.Popen([BIN / "jfif", "optimize", "."], stderr=subprocess.PIPE) as process:
            assert process.stderr
            process.stderr.readline()
            process.send_signal(signal.SIGKILL)
        self.assertLessEqual({path.read_bytes() for path in paths}, {self.plain, self.small})
        self.assertIn(self.small, contents().values())

    def assert_is_left_during(self, path: Path, change: Callable[[int], object]) -> None:
        done = threading.Event()

        def keep_changing() -> None:
            for count in itertools.takewhile(lambda _: not done.is_set(), itertools.count()):
                change(count)
                time.sleep(0.0005)

        writer = threading.Thread(target=keep_changing)
        writer.start()
        inode = path.stat().st_ino
        try:
            line = self.lines(path, "--progressive", "--threads", "1", status=1)[str(path)]
        finally:
            done.set()
            writer.join()
        self.assertEqual((line["error_id"], path.stat().st_ino), ("file-changed", inode))

    def test_a_file_that_changes_meanwhile_is_left(self) -> None:
        large = self.encoded(samples.ppm(256, 16384, samples.texture(256, 64)[-3 * 256 * 64:] * 256), "-q", "95")
        path = save("a.jpg", large + b"a trailer")
        self.assert_is_left_during(path, lambda count: os.utime(path, (count, count)))
        # After the first, writes through a mapping change no date.
        with open(path, "r+b") as file, mmap.mmap(file.fileno(), 0) as mapped:
            self.assert_is_left_during(path, lambda count: struct.pack_into("<I", mapped, len(large), count))
