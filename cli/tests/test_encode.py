"""jfif encode and jfif compare."""
import json
import math
import os
import re
from pathlib import Path
from typing import Any

import samples
from harness import PHOTO, ROOT, ProgramTest, contents, save

PICTURE = samples.texture(40, 24)


class Encode(ProgramTest):
    def tables(self, *words: str | Path) -> list[Any]:
        segments = self.survey(self.encoded(PICTURE, *words))["segments"]
        return [table["values"] for segment in segments if segment["marker"] == "DQT" for table in segment["tables"]]

    def test_a_photo_there_and_back(self) -> None:
        source = save("Фото 写真 [1].PNG", PHOTO.read_bytes())
        self.assertEqual(self.jfif("encode", source), b"")
        self.assertRegex(self.messages, r"600x400, \d+ bytes of JPEG, [\d.]+:1, [\d.]+ bits a pixel, [\d.]+ m?s\n$")
        for name in ("back.png", "back.PPM", "back.bmp"):
            self.jfif("decode", source.with_suffix(".jpg"), "-o", name)
            self.assertAlmostEqual(json.loads(self.jfif("compare", source, name, "--json"))["psnr"], 34.15, delta=0.1)

    def test_flags_reach_the_file(self) -> None:
        survey = self.survey(self.encoded(PICTURE, "-q", "070", "--subsampling", 440, "--optimize", "--restart", 2,
                                          "--dpi", 300, "--comment", "[a,b]", "--comment", "é"))
        self.assertEqual([survey[key] for key in ("quality", "sampling", "huffman_tables", "restart_markers")],
                         [70, "4:4:0", "custom", 4])
        self.assertEqual(survey["segments"][1]["density"], [300, 300])
        self.assertEqual([s["data"] for s in survey["segments"] if s["marker"] == "COM"], ["[a,b]", "é"])
        self.assertEqual(self.survey(self.encoded(PICTURE, "--gray"))["sampling"], "gray")

    def test_linear_quantization(self) -> None:
        self.assertEqual(self.tables("--linear-quant", "3"), [[[1 + 3 * (x + y) for x in range(8)] for y in range(8)]] * 2)
        self.assertEqual(self.tables("--linear-quant", "40")[0][7][7], 255)

    def test_table_files_as_people_save_them(self) -> None:
        expected = [[list(range(64 * table + 8 * y + 1, 64 * table + 8 * y + 9)) for y in range(8)] for table in (0, 1)]
        text = "# Luma, größer\n" + "".join(" ".join(map(str, row)) + " # 1 2\n" for table in expected for row in table)
        for content in (text.encode(), text.encode("utf-8-sig"), text.encode("utf-16"), text.encode("utf-16-be"),
                        text.encode("cp1252"), text.replace("\n", "\r\n").encode(), text.replace("\n", "\r").encode(),
                        text.replace(" ", ", ").encode(), text.replace(" ", ";").encode(),
                        text.replace(" ", "\u00a0").encode(), text.replace("16 ", "1.6e+01 ").encode(),
                        ("Quality 50, 8x8\n-----\n" + text.replace("65 66", "Таблица 2\n65 66")).encode()):
            self.assertEqual(self.tables("--qtables", save("tables", content)), expected)
        self.assertEqual(self.tables("--qtables", "tables", "-q", "25")[0][0][:2], [2, 4])
        for content, cause in ((b"1 " * 63, "63 numbers"), (b"1\n2 0", "line 2: '0'"), (b"1.5", "'1.5'"), (b"-3", "'-3'"),
                               (b"1.000", "'1.000'"), (b"nan", "'nan'"), (b"l6 " + b"1 " * 127, "'l6'")):
            self.fails("encode", PHOTO, "-o", "out.jpg", "--qtables", save("tables", content), saying=cause)
            self.assertIn("tables: ", self.messages)

    def test_targets(self) -> None:
        for size, limit in (("20K", 20480), ("20kb", 20000), ("0.02M", 20971)):
            self.assertTrue(0.98 * limit <= len(self.jfif("encode", PHOTO, "-o", "-", "--target-size", size)) <= limit)
        self.jfif("encode", PHOTO, "-o", "out.jpg", "--target-psnr", 33, "--tune", "psnr")
        self.assertTrue(33 <= json.loads(self.jfif("compare", PHOTO, "out.jpg", "--json"))["psnr"] < 33.1)
        self.fails("encode", PHOTO, "-o", "out.jpg", "--target-size", 99, saying="out of reach")
        stripes = save("red.ppm", samples.ppm(16, 16, b"\xff\0\0\0\0\xff" * 128))
        self.fails("encode", stripes, "--target-psnr", 35, saying="--subsampling 444")

    def test_metadata_carries_over_and_is_stripped(self) -> None:
        first = self.encoded(samples.with_metadata(profile_size=70000))
        expected = {"profile.icc": samples.profile(70000), "exif.tiff": samples.exif(6), "xmp.xml": b"<x/>"}
        through_png = self.encoded(self.jfif("decode", "-", "--no-orient", input=first))
        for folder, file in (("png", first), ("jpeg", self.encoded(first)), ("both", through_png)):
            self.dump("-", "--extract", folder, input=file)
            self.assertEqual(contents(folder), expected)
            self.assertEqual(self.survey(file)["segments"][1]["density"], [300, 300])
        bare = self.survey(self.encoded(first, "--strip"))
        self.assertEqual((bare["exif"]["orientation"], bare["exif"]["has_location"]), (6, False))
        self.assertEqual((bare["icc_profile"]["size"], "xmp" in bare), (70000, False))
        self.assertNotIn("icc_profile", self.survey(self.encoded(first, "--gray")))

    def test_a_gray_file_keeps_the_colour_profile_that_it_came_with(self) -> None:
        gray = samples.with_segment(self.encoded(PICTURE, "--gray"), 0xE2, b"ICC_PROFILE\0\1\1" + samples.profile(200))
        again = self.survey(self.encoded(gray))
        self.assertEqual((again["sampling"], again["icc_profile"]["size"]), ("gray", 200))
        png = self.jfif("decode", "-", input=gray)
        self.assert_same_picture(png, gray)
        self.assertEqual((png[25], b"iCCP" in png), (2, True))

    def test_wrong_usage_gets_the_choices(self) -> None:
        for words, choices in ((["--subsampling", "421"], "444, 422, 440, 420, 411"),
                               (["-q", "0"], "1 to 100"), (["-q", "-5"], "1 to 100"), (["--tune", "eye"], "psnr, visual"),
                               (["--target-size", "big"], "200K"), (["--background", "mauve"], "#rrggbb"),
                               (["--linear-quant", "nan"], "0 to 255"), (["-q", "9", "--target-size", "9K"], "excludes"),
                               (["b.png", "-o", "c.jpg"], "--out-dir")):
            self.fails("encode", "a.png", *words, saying=choices, status=2)
        self.fails("shrink", saying="optimize, encode, decode, transform, compare", status=2)
        self.fails(saying="a command is missing", status=2)

    def test_a_mistyped_word_gets_the_nearest(self) -> None:
        for typed, meant in (("--qualty", "--quality"), ("--prog", "--progressive"), ("--outdir=x", "--out-dir"),
                             ("--grey", "--gray"), ("--sRGB", "--srgb"), ("--stirp", "--strip"), ("--strip-all", "--strip")):
            self.fails("encode", "a.png", typed, saying=f"not a flag of encode; did you mean {meant}?\n", status=2)
        self.fails("encode", "a.png", "--banana", saying="not a flag of encode (see --help)\n", status=2)
        self.fails("optimise", saying="did you mean optimize?\n", status=2)

    def test_the_help_groups_its_flags(self) -> None:
        groups = [group.split() for group in self.jfif("encode", "--help").decode().split("\n\n")]
        titles = {word: group[0] for group in groups if group[0] != "Examples:" for word in group}
        self.assertEqual([titles[flag] for flag in ("--progressive", "--strip", "--out-dir", "--max-pixels")],
                         ["Coding:", "Metadata:", "Output:", "Limits:"])

    def test_the_instruction_set_can_be_capped(self) -> None:
        scalar = {**os.environ, "JFIF_SIMD": "scalar"}
        self.assertIn(b"(scalar)", self.jfif("--version", env=scalar))
        for flag in ("--optimize", "--tune=psnr", "--tune=visual"):
            command = ["encode", str(ROOT / "testdata/astronaut.png"), "-o", "-", flag]
            self.assertEqual(self.jfif(*command, env=scalar), self.jfif(*command))

    def test_every_flag_is_in_the_manual(self) -> None:
        commands = ("optimize", "encode", "decode", "transform", "compare")
        helps = [("jfif", self.jfif(command, "--help").decode()) for command in commands]
        for program, text in [*helps, ("jfif-dump", self.dump("--help"))]:
            self.assertIn("Examples:", text)
            page = (ROOT / f"cli/share/{program}.1").read_text().replace("\\-", "-")
            for flag in re.findall(r"--[a-z0-9-]+", text):
                self.assertIn(flag, page)
                self.assertIn(flag, (ROOT / "docs/programs.md").read_text())


class Compare(ProgramTest):
    def test_the_figures(self) -> None:
        a, b = save("a", samples.ppm(12, 12, bytes([100] * 432))), save("b", samples.ppm(12, 12, b"\x6e\x64\x64" * 144))
        report = json.loads(self.jfif("compare", a, b, "--json", "--diff", "diff.png"))
        self.assertAlmostEqual(report["psnr"], 10 * math.log10(3 * 255**2 / 100))
        self.assertEqual(list(report["channel_psnr"].values())[1:], [None, None])
        self.assertAlmostEqual(report["ssim"], (2 + (22000 + 6.5025) / (22100 + 6.5025)) / 3)
        self.assertEqual(report["max_error"], 10)
        self.assert_same_picture(Path("diff.png").read_bytes(), samples.ppm(12, 12, bytes((255, 255, 190)) * 144))
        self.assertIn(b"identical", self.jfif("compare", a, a))
        self.fails("compare", a, PHOTO, saying="12x12")
        self.fails("compare", a, b, "--diff", a, saying="--force")
