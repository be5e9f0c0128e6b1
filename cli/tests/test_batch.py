"""Many files at once."""
import re
import shlex
from pathlib import Path

import samples
from harness import BIN, ProgramTest, contents, on_terminal, save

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
