"""No lost file, no partial file, and no more memory than is due."""
import os
import random
import resource
import signal
import struct
import subprocess
import unittest
import zlib
from collections.abc import Callable
from pathlib import Path

import samples
from harness import BIN, IS_SANITIZED, PHOTO, ProgramTest, contents, save

PICTURE = samples.texture(16, 16)


def capped(*limits: tuple[int, int]) -> Callable[[], None]:
    def apply() -> None:
        for kind, value in limits:
            resource.setrlimit(kind, (value, value))
    return apply


class Outputs(ProgramTest):
    def test_what_may_be_replaced(self) -> None:
        source, old = save("a.ppm", PICTURE), save("a.jpg", b"old")
        old.chmod(0o640)
        Path("alias").symlink_to(source)
        Path("link.jpg").symlink_to(old)
        self.fails("encode", source, saying="a.jpg: exists already")
        self.fails("encode", source, "-o", "alias", saying="the input itself")
        self.jfif("encode", source, "-o", "link.jpg")
        self.assertTrue(Path("link.jpg").is_symlink())
        self.assertEqual((old.read_bytes(), old.stat().st_mode & 0o777), (self.encoded(PICTURE), 0o640))

    def test_a_replaced_file_keeps_its_acl_and_attributes_and_gains_none(self) -> None:
        def acl(user: int) -> bytes:
            entries = ((1, 6, -1), (2, 6, user), (4, 0, -1), (16, 6, -1), (32, 0, -1))  # The group has no rights.
            return struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)

        def attributes(path: Path) -> tuple[int, dict[str, bytes]]:
            return path.stat().st_mode, {name: os.getxattr(path, name) for name in os.listxattr(path)}

        marked, plain = save("marked.jpg", b"old"), save("plain.jpg", b"old")
        try:
            os.setxattr(marked, "user.rating", b"5")
            os.setxattr(marked, "system.posix_acl_access", acl(1234))
            os.setxattr(".", "system.posix_acl_default", acl(4321))
        except (AttributeError, OSError):
            self.skipTest("the file system has no ACLs or extended attributes")
        for path in (marked, plain):
            before = attributes(path)
            self.jfif("encode", PHOTO, "-o", path, "--strict")
            self.assertEqual(attributes(path), before)

    def test_splitting_a_hard_link_is_said(self) -> None:
        os.link(save("a.jpg", b"old"), "b.jpg")
        self.fails("encode", PHOTO, "-o", "a.jpg", "--strict", saying="hard link")
        self.jfif("encode", PHOTO, "-o", "a.jpg", "--quiet")
        self.assertIn("hard link", self.messages)

    def test_a_descriptor_is_written_to_as_it_was_opened(self) -> None:
        source, file = save("in.ppm", PICTURE), self.encoded(PICTURE)
        with open(save("log", b"earlier"), "ab") as log:
            Path("link").symlink_to(f"/dev/fd/{log.fileno()}")
            for name in (f"/dev/fd/{log.fileno()}", f"/proc/self/fd/{log.fileno()}", "link"):
                self.jfif("encode", source, "-o", name, pass_fds=[log.fileno()])
        self.assertEqual(Path("log").read_bytes(), b"earlier" + 3 * file)
        Path("link").unlink()
        self.fails("encode", source, "-o", "/dev/fd/3", "--force", saying="not open")

    def test_unwritable_outputs(self) -> None:
        Path("folder").mkdir()
        for output in ("absent/a.jpg", "folder", "/dev/full"):
            self.fails("encode", PHOTO, "-o", output, saying=f"{output}: cannot be written")

    def test_a_full_disk_leaves_the_old_file(self) -> None:
        source = save("in.jpg", self.jfif("encode", PHOTO, "-o", "-"))
        for command in ("encode", "decode", "transform"):
            self.fails(command, source, "-o", save("old", b"old"), saying="old: cannot be written",
                       preexec_fn=capped((resource.RLIMIT_FSIZE, 5000)))

    def test_a_closed_pipe_is_an_error(self) -> None:
        reader, writer = os.pipe()
        os.close(reader)
        self.fails("encode", PHOTO, "-o", "-", saying="standard output: cannot be written", stdout=writer)
        os.close(writer)

    def test_an_interruption_leaves_the_old_file(self) -> None:
        save("old.jpg", b"old")
        for number in (signal.SIGINT, signal.SIGTERM):
            with subprocess.Popen([BIN / "jfif", "encode", "-", "-o", "old.jpg"], stdin=subprocess.PIPE,
                                  preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
                assert process.stdin
                process.stdin.write(b"P6 1000 1000 255\n" + bytes(1_000_000))
                process.stdin.flush()  # That is far more than a pipe holds, so the output has been begun.
                process.send_signal(number)
                self.assertEqual(process.wait(), -number)
            self.assertEqual(contents(), {"old.jpg": b"old"})


@unittest.skipIf(IS_SANITIZED, "sanitizers need far more memory than the programs")
class Memory(ProgramTest):
    def test_a_tiny_file_with_a_huge_frame_is_refused_before_any_large_allocation(self) -> None:
        jpeg = self.encoded(PICTURE)
        at = jpeg.index(b"\xff\xc0") + 5
        for side in (20000, 65000):
            size = (side, side)
            huge = jpeg[:at] + side.to_bytes(2, "big") * 2 + jpeg[at + 4:]
            for content in (huge, b"P6 %d %d 255\n" % size, samples.png([bytes(9)], size=size), samples.gif(size=size),
                            samples.bmp(24, bytes(9), size=size), samples.bmp(8, b"\0\1", 1, bytes(4), size),
                            samples.tga(10, 24, b"\xff\0\0\0", size=size)):
                with self.subTest(content[:4], side=side):
                    self.fails("encode", save("huge", content), "--threads", 1, "--optimize", saying="huge: ",
                               preexec_fn=capped((resource.RLIMIT_AS, 64 << 20), (resource.RLIMIT_CPU, 2)))
                    self.assertRegex(self.messages, "--max-pixels" if side == 65000 else "too short|cut off")

    def test_small_files_buy_little_work(self) -> None:
        little = capped((resource.RLIMIT_AS, 64 << 20), (resource.RLIMIT_CPU, 1))
        jpeg = self.encoded(PICTURE)
        tables = jpeg[:20] + samples.segment(0xC4, bytes(17) * 3850) * 32 + jpeg[20:]
        for flags in (["--json"], ["--tables"], ["--check"]):
            self.dump("-", *flags, input=tables, preexec_fn=little)
        at = jpeg.index(b"\xff\xc0") + 5
        waiting = jpeg[:at] + b"\0\0\xff\xff" + jpeg[at + 4:jpeg.index(b"\xff\xda") + 14]
        for command in ("decode", "transform"):
            self.fails(command, "-", "--max-pixels", "1M", saying="[too-many-pixels]", input=waiting + bytes(100 << 20),
                       preexec_fn=little)
        self.fails("decode", "-", saying="--max-metadata", input=jpeg[:20] + samples.segment(0xE5, b"") * 500_000,
                   preexec_fn=little)
        bomb = samples.chunk(b"iTXt", b"XML:com.adobe.xmp\0\1\0\0\0" + zlib.compress(b"<a/>" * (15 << 20)))
        self.jfif("encode", "-", "--threads", 1, input=samples.png(samples.ROWS, 0, before=bomb), preexec_fn=little)
        self.assertIn("absurd size", self.messages)

    def test_reading_and_writing_at_once(self) -> None:
        """Only a picture of 6 megapixels has its rows taken by another thread."""
        source = samples.ppm(3000, 2010, random.Random(1).randbytes(9000 * 67) * 30)
        jpeg = self.encoded(source, "-q", 10, "--threads", 1)
        pixels = self.jfif("decode", "-", "--format", "ppm", "--threads", 1, input=jpeg)
        for threads in (2, 5):
            self.assertTrue(self.encoded(source, "-q", 10, "--threads", threads) == jpeg)
            self.assertTrue(self.jfif("decode", "-", "--format", "ppm", "--threads", threads, input=jpeg) == pixels)
        self.fails("encode", "-", "-o", "out.jpg", "--threads", 2, saying="cut off", input=source[:-1_000_000])
        for size in (100_000, len(pixels) - 1):
            self.fails("decode", "-", "-o", "out.ppm", "--threads", 2, saying="out.ppm: cannot be written", input=jpeg,
                       preexec_fn=capped((resource.RLIMIT_FSIZE, size)))

    def test_the_memory_limit(self) -> None:
        source = save("in.ppm", samples.ppm(1000, 1000, bytes(3_000_000)))
        self.jfif("encode", source, "--max-memory", "1M")
        self.jfif("decode", "in.jpg", "--max-memory", "1M")
        for words in (["encode", "in.ppm", "--optimize", "-o", "out"], ["transform", "in.jpg", "-o", "out"],
                      ["compare", "in.ppm", "in.ppm"]):
            self.fails(*words, "--max-memory", "1M", saying="--max-memory raises it")

    def test_memory_follows_the_width(self) -> None:
        """250 megapixels through both programs, and the widest noise."""
        self.require_little_memory(20000, 12500, samples.texture(20000, 5)[-15 * 20000:])
        self.require_little_memory(65500, 400, random.Random(1).randbytes(15 * 65500), "-q", "100", "--subsampling", "444")

    def require_little_memory(self, width: int, height: int, rows: bytes, *flags: str) -> None:
        """Five rows over and over, by pipes, on as many threads as a large server has."""
        encoder = subprocess.Popen([BIN / "jfif", "encode", "-", "--threads", "64", "--quiet", *flags],
                                   stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        decoder = subprocess.Popen([BIN / "jfif", "decode", "-", "--threads", "64", "--format", "ppm", "--quiet"],
                                   stdin=encoder.stdout, stdout=subprocess.DEVNULL)
        assert encoder.stdin and encoder.stdout
        encoder.stdout.close()
        with encoder.stdin as pipe:
            pipe.write(b"P6 %d %d 255\n" % (width, height))
            for _ in range(height // 5):
                pipe.write(rows)
        for process in (encoder, decoder):
            _, process.returncode, usage = os.wait4(process.pid, 0)
            self.assertEqual(process.returncode, 0)
            self.assertLess(usage.ru_maxrss, 64 << 10)
