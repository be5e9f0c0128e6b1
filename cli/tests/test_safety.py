"""No lost file, no partial file, and no more memory than is due."""
import os
import resource
import signal
import subprocess
import time
import unittest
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
                process.stdin.write(b"P6 1000 1000 255\n" + bytes(500_000))
                process.stdin.flush()
                deadline = time.monotonic() + 30
                while len(contents()) < 2 and time.monotonic() < deadline:
                    time.sleep(0.01)
                self.assertEqual(len(contents()), 2)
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

    def test_memory_follows_the_width(self) -> None:
        """250 megapixels through both programs, by pipes, on threads."""
        width, height = 20000, 12500
        rows = samples.texture(width, 5)[-15 * width:]
        encoder = subprocess.Popen([BIN / "jfif", "encode", "-", "--threads", "4", "--quiet"], stdin=subprocess.PIPE,
                                   stdout=subprocess.PIPE)
        decoder = subprocess.Popen([BIN / "jfif", "decode", "-", "--threads", "4", "--format", "ppm", "--quiet"],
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
