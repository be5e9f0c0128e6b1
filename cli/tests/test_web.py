"""A site's pictures in one command."""
import json
import os
from pathlib import Path
from typing import Any

import samples
from harness import ProgramTest, Word, contents, save

PICTURE = samples.texture(120, 80)
SECRET = b"xmlns:e='http://ns.adobe.com/exif/1.0/' e:GPSLatitude='secret'"


class WebTest(ProgramTest):
    def lines(self, *words: Word, status: int = 0) -> list[Any]:
        found = map(json.loads, self.jfif(*words, "--json", status=status).splitlines())
        return sorted(found, key=lambda line: line["file"])

    def located(self) -> bytes:
        return samples.with_xmp(self.encoded(PICTURE), SECRET)


class Widths(WebTest):
    def test_a_set_and_its_json(self) -> None:
        save("in/a.ppm", PICTURE)
        save("in/sub/b.jpg", samples.with_segment(self.encoded(PICTURE), 0xE1, b"Exif\0\0" + samples.exif(6)))
        command = ("encode", "in", "--out-dir", "web", "--widths", "100, 30,200,300")
        expected = [("web/a-30.jpg", 30, 20), ("web/a-100.jpg", 100, 67), ("web/a-120.jpg", 120, 80),
                    ("web/sub/b-30.jpg", 30, 45), ("web/sub/b-80.jpg", 80, 120)]
        for status in ("written", "skipped"):
            lines = self.lines(*command)
            self.assertEqual([(line["output"], line["width"], line["height"]) for line in lines], expected)
            self.assertEqual({line["status"] for line in lines}, {status})
            self.assertEqual({line["output"][4:]: line["bytes"] for line in lines},
                             {name: len(file) for name, file in contents("web").items()})
        before = contents("web")
        os.remove("web/sub/b-30.jpg")
        self.jfif(*command)
        self.assertIn("2 files, 5 outputs: 1 written, 4 skipped", self.messages)
        self.assertEqual(contents("web"), before)

    def test_names(self) -> None:
        for name in ("in/{width}.ppm", "in/x.ppm", "in/x.pnm", "in/...ppm"):
            save(name, PICTURE)
        self.jfif("encode", "in", "--out-dir", "web", "--widths", 60, "--name", "{stem}/{width}x{height}")
        self.assertEqual(set(contents("web")), {f"{stem}/60x40.jpg" for stem in ("{width}", "x.ppm", "x.pnm", "...")})
        for flags, words in ((("--name", "{size}.jpg"), "other fields"), (("--name", "../{stem}"), "within"),
                             (("--name", "{stem}.webp"), "another format"), (("--widths", "1,,2"), "list of widths"),
                             (("--widths", "1,2", "--name", "{stem}"), "needs {width}"), (("--keep", "rights"), "--strip"),
                             (("--widths", 9, "-o", "a.jpg"), "excludes"), (("-o", "-", "--json"), "standard output")):
            self.fails("encode", "in/x.ppm", *flags, saying=words, status=2)

    def test_no_output_replaces_an_input_or_another_output(self) -> None:
        other = self.encoded(PICTURE)
        self.jfif("encode", save("a.ppm", PICTURE), save("a-60.jpg", other), "--widths", 60, "--force", status=1)
        self.assertIn("a-60.jpg is another of the inputs", self.messages)
        self.assertEqual(Path("a-60.jpg").read_bytes(), other)
        self.jfif("encode", "a.ppm", save("a1.ppm", PICTURE), "--widths", "10,110", "--name", "{stem}{width}", status=1)
        self.assertIn("a110.jpg would also be that of", self.messages)

    def test_crop_and_fill_are_the_same_for_any_format(self) -> None:
        jpeg = samples.with_segment(self.encoded(PICTURE), 0xE1, b"Exif\0\0" + samples.exif(8))
        png = self.jfif("decode", "-", "--no-orient", input=jpeg)
        for flags, size in ((("--crop", "50x70+3+9"), [50, 70]), (("--fill", "80x40"), [80, 40]),
                            (("--crop", "60x90+1+2", "--fill", 60), [60, 60])):
            ours = self.encoded(png, *flags)
            self.assert_same_picture(ours, self.encoded(jpeg, *flags))
            self.assertEqual([self.survey(ours)[side] for side in ("width", "height")], size)
        wide = self.encoded(png, "--fill", "300x20")
        self.assertIn("enlarged", self.messages)
        self.assertEqual(self.survey(wide)["width"], 300)
        self.fails("encode", save("a.png", png), "--crop", "81x1", saying="within the 80x120 picture")


class Reruns(WebTest):
    def test_outputs_that_are_older_than_their_input(self) -> None:
        for name in ("in/a.jpg", "in/b.jpg"):
            save(name, self.encoded(PICTURE))
        for number, command in enumerate((["encode"], ["encode", "--widths", "20,40"], ["decode"], ["transform"],
                                          ["optimize"])):
            words = [*command, "in", "--out-dir", f"out{number}"]
            self.jfif(*words)
            outputs = sorted(Path(f"out{number}").iterdir())
            os.utime(outputs[0], (1, 1))
            self.jfif(*words, "--quiet")
            self.assertIn("(1 stale, which --update would redo)", self.messages)
            dates = [path.stat().st_mtime_ns for path in outputs]
            self.jfif(*words, "--update")
            self.assertEqual([path.stat().st_mtime_ns != date for path, date in zip(outputs, dates)],
                             [True] + [False] * (len(outputs) - 1))
            self.jfif(*words, "--quiet")
            self.assertEqual(self.messages, "")

    def test_outputs_that_hold_what_should_go(self) -> None:
        save("in/a.jpg", self.located())
        for flags in (["--strip"], ["--strip", "--keep", "rights"], ["--strip-location"]):
            for command in (["encode", "--comment", "ours"], ["decode"], ["transform"], ["optimize"]):
                words = [*command, "in", "--out-dir", "".join(flags + command)[2:]]
                self.jfif(*words)
                self.jfif(*words, *flags)
                self.assertIn("1 stale", self.messages)
                self.assertIn(b"secret", *contents(words[-1]).values())
                self.jfif(*words, *flags, "--update")
                self.assertNotIn(b"secret", *contents(words[-1]).values())
                self.jfif(*words, *flags)
                self.assertNotIn("stale", self.messages)

    def test_an_original_beside_the_input_is_not_updated(self) -> None:
        save("IMG.ppm", PICTURE)
        os.utime(save("IMG.jpg", samples.with_metadata()), (1, 1))
        self.fails("encode", "IMG.ppm", "--update", saying="may be an original")
        os.utime(save("IMG.jpg", self.encoded(PICTURE, "-q", 5)), (1, 1))
        self.jfif("encode", "IMG.ppm", "--update")
        self.assertEqual(Path("IMG.jpg").read_bytes(), self.encoded(PICTURE))

    def test_an_output_that_is_too_wide_now_is_named(self) -> None:
        words = ("encode", save("a.ppm", PICTURE), "--widths", "30,100", "--update", "--quiet")
        self.jfif(*words)
        os.utime("a-30.jpg", (1, 1))
        save("a.ppm", samples.texture(50, 50))
        self.jfif(*words)
        self.assertIn("too narrow for a-100.jpg", self.messages)

    def test_exclusions(self) -> None:
        for name in ("old/a.ppm", "old/older/b.ppm", "old/x/drafts/c.ppm", "old/x/d.ppm"):
            save(name, PICTURE)
        save("old/logo.svg", b'<svg xmlns="http://www.w3.org/2000/svg"/>')
        self.jfif("encode", "old", "--out-dir", "all", status=1)
        self.jfif("encode", "old", "--out-dir", "some", "--exclude", "*.svg", "--exclude", "*er/", "--exclude", "drafts/*")
        self.assertEqual(set(contents("some")), {"a.jpg", "x/d.jpg"})
        self.assertIn("excluded 3", self.messages)

    def test_a_dry_run_of_transform(self) -> None:
        save("in/a.jpg", self.encoded(samples.texture(32, 16)))
        save("in/b.jpg", self.encoded(samples.texture(32, 20)))
        words = ("transform", "in", "--out-dir", "out", "--rotate", 90)
        planned = self.lines(*words, "--dry-run", status=1)
        self.assertFalse(Path("out").exists())
        self.assertEqual(planned, self.lines(*words, status=1))
        self.assertEqual((planned[0]["width"], planned[1]["error_id"]), (16, "needs-trim"))
