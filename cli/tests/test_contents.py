"""Metadata, attachments and colour, from one format to another."""
import json
import random
import struct
import zlib
from pathlib import Path

import samples
from harness import PHOTO, ProgramTest, contents, save
from samples import RGB, chunk, with_xmp, xmp

PICTURE = samples.texture(48, 32)
ROWS = [RGB[:15], RGB[15:]]
VIDEO = b"\0\0\0\x10ftypmp42" + bytes(range(256)) * 40


def motion_photo(jpeg: bytes) -> bytes:
    return with_xmp(jpeg, b"xmlns:G='http://ns.google.com/photos/1.0/camera/' G:MicroVideoOffset='%d'" % len(VIDEO)) + VIDEO


class ContentsTest(ProgramTest):
    def extracted(self, file: bytes) -> dict[str, bytes]:
        folder = f"extracted-{len(list(Path().glob('extracted-*')))}"
        self.dump("-", "--extract", folder, input=file)
        return contents(folder)


class Attachments(ContentsTest):
    def test_they_survive_and_are_named(self) -> None:
        source = save("in.jpg", motion_photo(self.encoded(PICTURE)))
        self.assertIn(f"video: {len(VIDEO)} bytes", self.dump(source))
        for words in (["encode"], ["transform", "--rotate", "90"]):
            self.jfif(*words, source, "-o", source, "--force", "--strict")
            self.assertEqual([each["kind"] for each in self.survey(source.read_bytes())["attachments"]], ["video"])
            self.assertEqual(self.extracted(source.read_bytes())["attachment-1.mp4"], VIDEO)

    def test_a_loss_gets_past_quiet_and_fails_strict_unless_it_was_asked_for(self) -> None:
        source = save("in.jpg", motion_photo(self.encoded(PICTURE)))
        for words in (["transform", "--crop", "16x16"], ["encode", "--target-size", "3K"], ["decode"]):
            self.fails(*words, source, "-o", "out", "--strict", saying="video")
            self.assertNotIn(b"MicroVideo", self.jfif(*words, source, "-o", "-", "--quiet"))
            self.assertRegex(self.messages, "^jfif: in.jpg: warning: dropped a video .*\n$")
            self.jfif(*words, source, "-o", "-", "--quiet", "--strict", "--strip")
            self.assertEqual(self.messages, "")

    def test_a_gain_map_that_android_would_not_apply_is_said(self) -> None:
        gain_map = with_xmp(self.encoded(PICTURE), b"xmlns:g='http://ns.adobe.com/hdr-gain-map/1.0/' g:GainMapMax='2'")
        linear = samples.png(ROWS, before=chunk(b"gAMA", struct.pack(">I", 100000)))  # It gives the picture a profile.
        for source in (self.encoded(PICTURE) + gain_map, self.encoded(linear) + gain_map):
            for flags in (["--gray"], ["--subsampling", "411"], ["--subsampling", "440"]):
                self.encoded(source, *flags, "--quiet")
                self.assertIn("[gain-map-unusable]", self.messages)
            self.encoded(source, "--subsampling", "422", "--strict")

    def test_large_files_and_long_pipes(self) -> None:
        large = self.encoded(samples.ppm(2500, 2500, random.Random(1).randbytes(2500 * 2500)), "-q", 100)
        self.assertGreater(len(large), 8 << 20)
        late = large[:-2] + samples.segment(0xFE, b"late") + large[-2:] + VIDEO
        from_file = self.jfif("encode", save("large.jpg", late), "-o", "-", "--strict")
        self.assertTrue(from_file.endswith(VIDEO) and b"late" in from_file)
        self.assertTrue(self.jfif("encode", "large.jpg", "-o", "-", "--max-metadata", 999).endswith(VIDEO))
        self.assertTrue(self.encoded(motion_photo(large), "--strict").endswith(VIDEO))
        self.encoded(late, "--quiet")
        self.assertRegex(self.messages, "dropped what follows the picture.*\n.*dropped metadata")
        self.encoded(large, "--strict")


class Metadata(ContentsTest):
    def test_density_in_exif_alone(self) -> None:
        tiff = struct.pack("<2sHIH HHII HHII I 4I", b"II", 42, 8, 2, 0x11A, 5, 1, 38, 0x11B, 5, 1, 46, 0, 300, 1, 150, 1)
        camera = b"\xff\xd8" + samples.segment(0xE1, b"Exif\0\0" + tiff) + self.encoded(PICTURE)[20:]
        self.assertEqual(self.survey(self.encoded(camera, "--strip"))["density"], [300, 150])
        self.assertIn(chunk(b"pHYs", struct.pack(">IIB", 11811, 5906, 1)), self.jfif("decode", "-", input=camera))
        set_anew = self.encoded(camera, "--dpi", 72)
        self.assertEqual(self.extracted(set_anew)["exif.tiff"][38:], struct.pack("<4I", 72, 1, 72, 1))

    def test_cmyk_keeps_its_density(self) -> None:
        jfif = samples.segment(0xE0, b"JFIF\0\1\2\1" + struct.pack(">HH2x", 300, 300))
        copy = self.jfif("transform", "-", "--strip", input=samples.cmyk_jpeg((1, 2, 3, 4), first=jfif))
        self.assertEqual(self.survey(copy)["density"], [300, 300])
        self.dump("--check", "-", input=copy)

    def test_raw_profiles_in_png(self) -> None:
        expected = {"exif.tiff": samples.exif(6), "xmp.xml": b"<x/>", "profile.icc": samples.profile(200)}
        raw = b"".join(map(samples.raw_profile, (b"APP1", b"xmp", b"icc", b"iptc"),
                           (b"Exif\0\0" + samples.exif(6), b"<x/>", samples.profile(200), b"\x1c\2\5\0\1A")))
        file = self.encoded(samples.png(ROWS, after=raw + chunk(b"tEXt", b"Title\0A")), "--strict")
        self.assertIn("text is left out: Title", self.messages)
        self.assertEqual(self.extracted(file), expected)
        self.assertIn(b"Photoshop 3.0\x008BIM\4\4\0\0\0\0\0\6\x1c\2\5\0\1A", file)

    def test_large_xmp_goes_there_and_back(self) -> None:
        large = b"d:description='" + b"word " * 30000 + b"'"
        text = zlib.compress(xmp(b"xmlns:d='http://purl.org/dc/elements/1.1/' d:title='small' " + large))
        file = self.encoded(samples.png(ROWS, before=chunk(b"iTXt", b"XML:com.adobe.xmp\0\1\0\0\0" + text)), "--strict")
        self.assertIn(large, self.extracted(file)["xmp-extended.xml"])
        back = self.jfif("decode", "-", "--strict", input=file)
        self.assertEqual((back.count(large), back.count(b"'small'"), back.count(b"HasExtendedXMP")), (1, 1, 0))

    def test_metadata_after_the_scan(self) -> None:
        file = self.encoded(PICTURE)
        late = file[:-2] + samples.segment(0xE1, b"Exif\0\0" + samples.exif(6)) + file[-2:]
        self.assertEqual(self.survey(self.encoded(late))["exif"]["orientation"], 6)
        self.assertTrue(self.jfif("decode", "-", "--format", "ppm", input=late).startswith(b"P6\n32 48"))
        self.assertIn("left out of the .ppm file: Exif", self.messages)


class Colour(ContentsTest):
    def profile_from(self, picture: bytes, *words: str) -> bytes:
        return self.extracted(self.encoded(picture, *words)).get("profile.icc", b"")

    def test_png_colour_chunks_become_a_profile_unless_they_mean_srgb(self) -> None:
        def gamma(value: int) -> bytes:
            return chunk(b"gAMA", struct.pack(">I", value))

        srgb = chunk(b"cHRM", struct.pack(">8I", 31270, 32900, 64000, 33000, 30000, 60000, 15000, 6000))
        wide = chunk(b"cHRM", struct.pack(">8I", 31270, 32900, 64000, 33000, 21000, 71000, 15000, 6000))
        for chunks in (gamma(45455), gamma(45455) + srgb, gamma(100000) + chunk(b"sRGB", b"\0"),
                       chunk(b"cICP", b"\1\r\0\1") + gamma(100000)):
            self.assertEqual(self.profile_from(samples.png(ROWS, before=chunks)), b"")
        for chunks in (gamma(100000), gamma(45455) + wide, chunk(b"cICP", b"\x0c\r\0\1")):
            self.assertEqual(self.profile_from(samples.png(ROWS, before=chunks))[16:20], b"RGB ")
        linear = samples.png(ROWS, before=gamma(100000))
        for picture in (samples.png(samples.ROWS, 0, before=gamma(100000)), linear, self.encoded(linear)):
            self.assertEqual(self.profile_from(picture, "--gray")[16:20], b"GRAY")
        self.assertEqual(self.profile_from(samples.png(ROWS, after=gamma(100000))), b"")
        unreadable = chunk(b"iCCP", b"name\0\0" + zlib.compress(b"nonsense"))
        self.assertEqual(self.profile_from(samples.png(ROWS, before=unreadable + gamma(100000))), self.profile_from(linear))
        as_bmp = self.jfif("decode", "-", "--format", "bmp", input=self.encoded(linear, "--gray"))
        self.assertEqual(self.profile_from(as_bmp)[16:20], b"RGB ")
        self.assertEqual(self.profile_from(linear)[24:36], struct.pack(">3H6x", 2000, 1, 1))

    def test_hdr_is_refused(self) -> None:
        for curve, name in ((16, "PQ"), (18, "HLG")):
            source = save("in.png", samples.png(ROWS, before=chunk(b"cICP", bytes((9, curve, 0, 1)))))
            self.fails("encode", source, saying=f"HDR ({name})")

    def test_bmp_carries_a_profile_both_ways(self) -> None:
        file = self.encoded(samples.bmp_v5(b"abc\xff" * 4, (2, 2), b"DEBM", icc=samples.profile(300)))
        back = self.jfif("decode", "-", "--format", "bmp", input=file)
        self.assert_same_picture(back, file)
        self.assertEqual(self.profile_from(back), samples.profile(300))

    def test_cmyk_goes_through_its_profile(self) -> None:
        def colour(icc: bytes) -> bytes:
            return self.jfif("decode", "-", "--format", "ppm", input=samples.cmyk_jpeg((255, 0, 0, 0), icc))[-3:]

        self.assertEqual(colour(b""), b"\0\xff\xff")
        for ours, expected in zip(colour(samples.cmyk_profile()), (232, 106, 97)):  # L* 60.8, a* 50, b* 30 in sRGB
            self.assertAlmostEqual(ours, expected, delta=2)
        self.assertEqual(colour(samples.profile(200, b"CMYK")), b"\0\xff\xff")
        self.assertIn("warning", self.messages)
        self.assertEqual(self.profile_from(samples.cmyk_jpeg((0, 0, 0, 0), samples.cmyk_profile())), b"")

    def test_no_output_gets_a_profile_of_the_wrong_kind(self) -> None:
        file = samples.with_segment(self.encoded(PICTURE), 0xE2, b"ICC_PROFILE\0\1\1" + samples.profile(200, b"GRAY"))
        for command in ("encode", "decode", "transform"):
            self.assertNotRegex(self.jfif(command, "-", input=file), b"ICC_PROFILE|iCCP")
            self.assertIn("profile is for gray", self.messages)


class Identifiers(ProgramTest):
    def test_a_failure_has_one_in_json(self) -> None:
        file = save("in.jpg", self.encoded(PICTURE, "--comment", "x" * 999))
        lines = self.dump("--json", "--max-metadata", 99, file, PHOTO, "absent", status=1).splitlines()
        self.assertEqual([json.loads(line)["error_id"] for line in lines], ["too-much-metadata", "not-jpeg", "failed"])
