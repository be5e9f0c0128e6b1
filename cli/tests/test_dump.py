"""jfif-dump."""
import json
import struct
import unittest
from pathlib import Path

import samples
from harness import BIN, CORPUS, PHOTO, ProgramTest, contents, on_terminal, save

HOSTILE = b"<script>\x1b[31m\"\xff\xc2\x9b\xe2\x80\xae"


class Dump(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        self.file = self.encoded(samples.texture(40, 32), "-q", 97, "--restart", 2)

    def test_every_byte_is_accounted_for(self) -> None:
        file = self.file[:20] + b"junk\xff" + self.file[20:] + b"more"
        segments = self.survey(file)["segments"]
        self.assertEqual([segment["marker"] for segment in segments],
                         ["SOI", "APP0", "stray", "fill", "DQT", "SOF0", "DHT", "DRI", "SOS", "EOI", "trailing"])
        self.assertEqual([s["offset"] + s["size"] for s in segments], [s["offset"] for s in segments[1:]] + [len(file)])
        scan = segments[8]
        self.assertEqual((scan["stuffed_bytes"], scan["restart_markers"]), (file[scan["data_offset"]:].count(b"\xff\0"), 2))

    def test_the_explanation(self) -> None:
        text = self.dump("-", "--tables", input=self.encoded(samples.with_metadata()))
        for words in ("baseline", "4:2:0", "85 (exact", "standard tables", "300x300 dpi", "orientation 6", "GPS",
                      '"Test profile"', "XMP", "     5     3     3     5", "1010             end of block"):
            self.assertIn(words, text)
        self.assertIn("estimate", self.dump("-", input=self.encoded(self.file, "--tune", "psnr")))

    def test_check_gates_many_files(self) -> None:
        good, bad = save("good.jpg", self.file), save("bad.jpg", self.file[:-2])
        self.assertEqual(self.dump("--check", good), "good.jpg: valid, no violations\n")
        self.assertRegex(self.dump("--check", bad, good, status=1), rf"{len(self.file) - 2} +violation +T.81 B.2.1")
        lines = self.dump("--check", "--json", good, bad, PHOTO, "absent", status=1).splitlines()
        self.assertEqual([json.loads(line)["valid"] for line in lines], [True, False, False, False])
        self.dump(bad)
        self.dump(save("head.jpg", self.file[:100]), status=1)
        self.assertIn("head.jpg: the file is cut off", self.messages)

    def test_extraction(self) -> None:
        entries = struct.pack(">4xII4x4xII4x", 0, 0, 4, len(self.file) + 78 - 28)
        listing = b"MPF\0MM\0*" + struct.pack(">IHHHIII", 8, 1, 0xB002, 7, 32, 26, 0) + entries
        file = samples.with_segment(samples.with_segment(self.file, 0xE0, b"JFXX\0\x10\xff\xd8"), 0xE2, listing)
        source = save("in.jpg", file + b"\xff\xd8\xff\xd9")
        self.dump(source, "--extract", "out")
        self.assertEqual(sorted(contents("out")), ["jfxx-thumbnail.jpg", "picture-2.jpg", "trailing.bin"])
        self.assertEqual(contents("out")["picture-2.jpg"], b"\xff\xd8\xff\xd9")
        self.dump(source, "--extract", "out", status=1)
        self.dump(source, "--extract", "out", "--force")

    def test_the_page_gives_a_position_only_if_there_is_one(self) -> None:
        def notice(north: bytes, degrees: int, status: bytes = b"A") -> str:
            texts = [struct.pack(">HHI4s", tag, 2, 2, text) for tag, text in ((1, north), (3, b"W"), (9, status))]
            angles = [struct.pack(">HHII", tag, 5, 3, 92) for tag in (2, 4)]
            exif = b"Exif\0\0MM\0*" + struct.pack(">IHHHIIIH", 8, 1, 0x8825, 4, 1, 26, 0, 5)
            exif += b"".join(sorted(texts + angles)) + struct.pack(">7I", 0, degrees, 1, degrees, 1, 0, 0)
            self.dump(save("gps.jpg", samples.with_segment(self.file, 0xE1, exif)), "--html", "page.html")
            return Path("page.html").read_text().partition("notice location'><b>")[2].partition("</p>")[0]

        self.assertEqual(notice(b"S", 30), "It tells where it was taken:</b> 30.50000 S, 30.50000 W.")
        for vague in (notice(b"N", 0), notice(b"", 30), notice(b"N", 30, b"V"), notice(b"N", 99)):
            self.assertRegex(vague, "^It may tell")

    def test_text_from_a_file_stays_text(self) -> None:
        file = samples.with_segment(self.file, 0xFE, HOSTILE)
        file = samples.with_segment(file, 0xE2, b"ICC_PROFILE\0\1\1" + samples.profile(200, name=HOSTILE))
        source = save("<i>\x1b\udcff.jpg", file)
        self.dump(source, "--html", "page.html")
        for output in (self.dump(source), self.dump(source, "--json"), Path("page.html").read_text(), self.messages):
            self.assertNotRegex(output, "[\x1b\x9b\u202e]")
        self.assertNotRegex(Path("page.html").read_text(), "<script|<i>")
        self.assertEqual(json.loads(self.dump(source, "--json"))["icc_profile"]["name"], HOSTILE.decode(errors="replace"))

    def test_colour_only_on_a_terminal(self) -> None:
        source = save("in.jpg", self.file)
        self.assertIn(b"\x1b[", on_terminal([BIN / "jfif-dump", source]))
        self.assertNotIn(b"\x1b", on_terminal([BIN / "jfif-dump", source], NO_COLOR="1"))


@unittest.skipUnless(CORPUS.is_dir(), "there is no corpus")
class DumpCorpus(ProgramTest):
    def test_fields_agree_with_the_suite(self) -> None:
        references = sorted(CORPUS.glob("jpeg/suite/baseline/*.json"))
        lines = self.dump("--json", "--check", *(path.with_suffix(".jpg") for path in references)).splitlines()
        self.assertEqual(len(lines), len(references))
        for path, line in zip(references, lines):
            ours, theirs = json.loads(line), json.loads(path.read_text())
            self.assertEqual((ours["width"], ours["height"]), (theirs["width"], theirs["height"]))
            expected = [s for s in theirs["segments"] if not s["type"].startswith(("DCT", "RST"))]
            self.assertEqual([s["marker"] for s in ours["segments"]], [s["type"] for s in expected])
            for segment, reference in zip(ours["segments"], expected):
                for table in segment.get("tables", []):
                    table.pop("standard", None)
                for key in reference.keys() - {"type", "aspect-ratio", "color-space"}:
                    self.assertEqual(segment[key], reference[key], (path.name, key))

    def test_files_that_cannot_be_decoded_are_walked(self) -> None:
        for line in self.dump("--json", *CORPUS.glob("jpeg/suite/*/*.jpg")).splitlines():
            survey = json.loads(line)
            self.assertEqual(survey["segments"][-1], {"marker": "EOI", "offset": survey["size"] - 2, "size": 2})
