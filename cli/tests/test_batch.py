"""Many files at once."""
import re
import shlex
import subprocess
import unittest
from pathlib import Path

import samples
from harness import BIN, IS_SANITIZED, ProgramTest, Word, contents, on_terminal, save

PICTURE = samples.texture(16, 16)


class Batch(ProgramTest):
    def test_a_tree_is_mirrored_and_a_second_run_continues(self) -> None:
        for name in ("in/a.ppm", "in/deep/er/b.PPM", "in/no extension", "in/z.png"):
            save(name, PICTURE)
        save("in/broken.png", b"\x89PNG")
        save("in/notes.txt", b"not a picture")
        Path("in/loop").symlink_to(".")
        self.jfif("encode", "in", "--out-dir", "in/out", status=1)
        self.assertIn("in/broken.png: ", self.messages)
        self.assertRegex(self.messages, "5 files: 4 written, 0 skipped, 1 failed.* 2 other files\n$")
        expected = dict.fromkeys(("a.jpg", "deep/er/b.jpg", "no extension.jpg", "z.jpg"), self.encoded(PICTURE))
        self.assertEqual(contents("in/out"), expected)

        save("in/broken.png", PICTURE)
        save("in/out/a.jpg", b"kept")
        self.jfif("encode", "in", "--out-dir", "in/out")
        self.assertIn("1 written, 4 skipped, 0 failed", self.messages)
        self.assertEqual(Path("in/out/a.jpg").read_bytes(), b"kept")
        save("in/out/z.jpg", b"")  # As a power cut leaves them.
        save("in/out/broken.jpg", bytes(700))
        self.jfif("encode", "in", "--out-dir", "in/out")
        self.assertIn("2 written, 3 skipped, 0 failed", self.messages)
        self.jfif("encode", "in", "--out-dir", "in/out", "--force", "--quiet")
        self.assertEqual((self.messages, Path("in/out/a.jpg").read_bytes()), ("", expected["a.jpg"]))

        self.jfif("transform", "in/out", "--rotate", 90, "--out-dir", "turned")
        self.jfif("decode", "turned", "--format", "bmp", "--out-dir", "back")
        self.assertIn("deep/er/b.bmp", contents("back"))

    def test_a_folder_needs_an_out_dir(self) -> None:
        self.fails("encode", ".", saying="--out-dir", status=2)

    def test_a_progress_bar_shows_on_a_terminal_only(self) -> None:
        source = save("in.ppm", PICTURE)
        slowly = f"(sleep 1; cat {source}) | {shlex.quote(str(BIN / 'jfif'))} encode - -o out.jpg"
        self.assertTrue(re.search(rb"\[ +\] +0%", on_terminal(["sh", "-c", slowly])))
        self.assertNotIn(b"%", on_terminal(["sh", "-c", slowly + " 2>&1 | cat"]))
        self.assertIn(b"not written to a terminal", on_terminal([BIN / "jfif", "encode", source, "-o", "-"]))


@unittest.skipIf(IS_SANITIZED or not Path("/proc/self/task").is_dir(), "only Linux lists threads, and sanitizers add some")
class Threads(ProgramTest):
    def threads_of(self, *words: Word) -> int:
        """How many different ones are seen in the whole run. A pool's stay until the end, so they are hard to miss."""
        seen: set[str] = set()
        with subprocess.Popen([str(word) for word in (BIN / "jfif", *words, "--quiet")]) as process:
            while not seen or process.poll() is None:
                seen.update(task.name for task in Path(f"/proc/{process.pid}/task").iterdir())
        self.assertEqual(process.returncode, 0)
        return len(seen)

    def test_no_more_are_started_than_were_asked_for(self) -> None:
        large = samples.ppm(3000, 2100, (bytes(range(251)) * 76_000)[:3 * 3000 * 2100])
        for name, picture in (("a", large), ("b", PICTURE), ("c", large)):
            save(f"ppm/{name}.ppm", picture)
            save(f"jpeg/{name}.jpg", self.encoded(picture))
        jobs: list[list[Word]] = [
            ["encode", "ppm", "--progressive"], ["encode", "ppm/a.ppm", "--fit", 2000], ["encode", "jpeg", "--optimize"],
            ["decode", "jpeg"], ["decode", "jpeg/a.jpg", "--fit", 2500], ["transform", "jpeg", "--progressive"],
            ["optimize", "jpeg"]]
        for index, job in enumerate(jobs):
            with self.subTest(job):
                counts = [self.threads_of(*job, "--threads", most, "--out-dir", f"out/{index}/{most}") for most in (1, 3)]
                self.assertEqual(counts[0], 1)
                self.assertLessEqual(counts[1], 3)
                self.assertEqual(contents(f"out/{index}/1"), contents(f"out/{index}/3"))
