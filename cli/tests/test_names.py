"""Which output gets which name, and what a run leaves in a folder."""
import fcntl
import os
import subprocess
from pathlib import Path

import fat_disk
import samples
from harness import ProgramTest, contents, save

PICTURE = samples.texture(16, 16)
OTHER = samples.texture(24, 16)


class Names(ProgramTest):
    def test_jpeg_is_not_written_under_another_format_s_name(self) -> None:
        source = save("in.jpg", self.encoded(PICTURE))
        for command in ("encode", "transform"):
            for name in ("x.webp", "x.PNG", "x.avif", "x.jxl", "x.pdf"):
                self.fails(command, source, "-o", name, saying=f"{name}: this command writes JPEG", status=2)
            for name in ("x.tmp", "x.png.jpg", "x.mpo", "x"):
                self.jfif(command, source, "-o", name)
                self.assertEqual(self.survey(Path(name).read_bytes())["width"], 16)
        self.jfif("transform", save("misnamed.png", source.read_bytes()), "-o", "misnamed.png", "--force")

    def test_pictures_with_one_stem_keep_their_extensions(self) -> None:
        save("in/IMG.JPG", self.encoded(OTHER))
        for name in ("in/IMG.ppm", "in/alone.ppm", "in/bare", "in/bare.ppm"):
            save(name, PICTURE)
        self.jfif("encode", "in", "--out-dir", "out")
        self.assertIn("out/IMG.jpg would also be that of in/IMG.ppm, so it is named out/IMG.JPG.jpg", self.messages)
        self.assertEqual({name: self.survey(file)["width"] for name, file in contents("out").items()},
                         {"IMG.JPG.jpg": 24, "IMG.ppm.jpg": 16, "alone.jpg": 16, "bare.jpg": 16, "bare.ppm.jpg": 16})
        self.jfif("encode", "in", "--out-dir", "out")
        self.assertIn("0 written, 5 skipped, 0 failed", self.messages)

    def test_a_file_that_cannot_be_read_claims_no_name(self) -> None:
        save("in/a.JPG", self.encoded(PICTURE))
        save("in/a.tif", b"II*\0\0\0\0\0")
        save("in/b.ppm", PICTURE[:-9])
        save("in/b.pnm", PICTURE)
        for summary in ("2 written, 0 skipped, 2 failed", "0 written, 2 skipped, 2 failed"):
            self.jfif("encode", "in", "--out-dir", "out", status=1)
            self.assertIn(summary, self.messages)
            self.assertIn("in/b.ppm: the file is cut off", self.messages)
            self.assertEqual(sorted(contents("out")), ["a.jpg", "b.jpg"])

    def test_no_name_is_given_twice(self) -> None:
        inputs = [save(name, PICTURE) for name in ("a.png", "a.ppm", "a.png.ppm", "b.ppm", "other/b.ppm")]
        self.jfif("encode", *inputs, "--out-dir", "out", "--force", status=1)
        self.assertIn("a.png: its output out/a.jpg would also be that of a.ppm\n", self.messages)
        self.assertIn("other/b.ppm: its output out/b.jpg would also be that of b.ppm\n", self.messages)
        self.assertEqual(sorted(contents("out")), ["a.png.jpg", "a.ppm.jpg"])

    def test_an_input_is_not_replaced_by_another_s_output(self) -> None:
        for content, status, names in ((b"broken", 1, ["a.ppm.jpg"]), (self.encoded(OTHER), 0, ["a.jpg.jpg", "a.ppm.jpg"])):
            self.jfif("encode", save("a.ppm", PICTURE), save("a.jpg", content), "--force", status=status)
            self.assertEqual((Path("a.jpg").read_bytes(), sorted(contents())), (content, sorted(["a.jpg", "a.ppm", *names])))

    def test_what_a_killed_run_left_is_removed_by_the_next(self) -> None:
        with subprocess.Popen(["true"]) as ended:
            pass
        source = save("in/a.jpg", self.encoded(PICTURE))
        kept = [save(f"in/.jfif-{name}", b"") for name in (f"{os.getpid()}-0", f"{ended.pid}-1", f"{ended.pid}-notes")]
        with open(kept[1], "wb") as in_use_elsewhere:
            fcntl.flock(in_use_elsewhere, fcntl.LOCK_EX)
            for words in (["optimize", "in"], ["decode", source], ["optimize", "in", "--dry-run"]):
                leftover = save(f"in/.jfif-{ended.pid}-0", b"half a file")
                self.jfif(*words)
                self.assertEqual(leftover.exists(), "--dry-run" in words)
        self.assertTrue(all(path.exists() for path in kept))
        tried_name = save(f"in/.jfif-{ended.pid}-2/x.jpg", b"")
        self.jfif("optimize", "in")
        self.assertFalse(tried_name.parent.exists())


class FatDisk(ProgramTest):
    def test_names_that_differ_only_in_case(self) -> None:
        on_fat = fat_disk.environment()
        for name, picture in (("x.ppm", PICTURE), ("X.pnm", OTHER), ("y.ppm", PICTURE), ("Y.ppm", OTHER)):
            save(f"in/{name}", picture)
        self.jfif("encode", "in", "--out-dir", "plain", env=on_fat)
        self.assertEqual(sorted(contents("plain")), ["X.jpg", "Y.jpg", "x.jpg", "y.jpg"])
        Path("fat").mkdir()
        self.jfif("encode", "in", "--out-dir", "fat", "--force", env=on_fat, status=1)
        self.assertIn("its output fat/Y.jpg would also be that of in/y.ppm", self.messages)
        self.assertEqual(contents("fat"), {"x.ppm.jpg": self.encoded(PICTURE), "x.pnm.jpg": self.encoded(OTHER)})
        self.assertEqual(len(os.listdir("fat")), 2)

    def test_a_label_that_cannot_be_set_is_no_loss_if_it_is_right_already(self) -> None:
        before = self.encoded(PICTURE)
        source = save("a.jpg", before)
        self.jfif("optimize", source, env=fat_disk.environment("other_t"), status=1)
        self.assertIn("loses its attribute security.selinux", self.messages)
        self.jfif("optimize", source, env=fat_disk.environment())
        self.assertLess(len(source.read_bytes()), len(before))
        self.jfif("transform", source, "--rotate", 90, "--force", "--strict", env=fat_disk.environment())
