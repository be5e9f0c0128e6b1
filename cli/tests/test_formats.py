"""Reading TIFF, WebP, HEIC and AVIF."""
import json
import os
import random
import re
import struct
import subprocess
import zlib
from collections.abc import Sequence
from pathlib import Path

import samples
from containers import (BLOCKS, TESTDATA, Fields, Item, box, coded, crop, extent, from_bits, full_box, grid, heif, nclx,
                        page, riff_chunk, sharing, tiff, webp, webp_frame, webp_pixels)
from harness import BIN, IS_SANITIZED, PHOTO, ProgramTest, Word, contents, save
from samples import ppm

SIZE = (37, 21)
PIXELS = SIZE[0] * SIZE[1]
RGB = random.Random(1).randbytes(3 * PIXELS)
GRAY = RGB[:PIXELS]
XMP = b"<x:xmpmeta xmlns:x='adobe:ns:meta/'/>"
ALPHA = full_box(b"auxC", b"urn:mpeg:mpegB:cicp:systems:auxiliary:alpha\0")


def blocks(*rows: Sequence[int], colours: Sequence[Sequence[int]] = BLOCKS) -> bytes:
    """A picture of squares in these colours."""
    rows = rows or ((0, 1, 2), (3, 4, 5))
    data = b"".join(b"".join(bytes(colours[index]) * 32 for index in row) * 32 for row in rows)
    return ppm(32 * len(rows[0]), 32 * len(rows), data)


class FormatTest(ProgramTest):
    def assert_shows(self, file: bytes, picture: bytes, least_psnr: float = 0) -> None:
        """Exactly, unless a PSNR is given."""
        report = json.loads(self.jfif("compare", save("a", file), save("b", picture), "--json"))
        self.assertTrue(report["max_error"] == 0 or 0 < least_psnr <= report["psnr"], report)

    def refuses(self, file: bytes, saying: str, *words: Word) -> None:
        self.fails("encode", save("bad", file), *words, saying=saying)

    def kept(self, file: bytes) -> dict[str, bytes]:
        """The metadata that comes through."""
        folder = f"kept-{len(os.listdir())}"
        self.dump("-", "--extract", folder, input=self.encoded(file))
        return contents(folder)

    def assert_loses(self, file: bytes, saying: str) -> None:
        self.encoded(file, "--quiet")
        self.assertIn(saying, self.messages)
        self.refuses(file, saying, "--strict")

    def assert_obeys_limits(self, file: bytes, pixels: int) -> None:
        self.encoded(file, "--max-pixels", pixels)
        self.refuses(file, "too-many-pixels", "--max-pixels", pixels - 1)
        self.refuses(file, "too-much-memory", "--max-memory", len(file) + 100)


class Tiff(FormatTest):
    def test_every_layout_gives_the_same_pixels(self) -> None:
        for i, (compression, planar, rows, tiled) in enumerate((
            (1, False, 0, False), (1, True, 4, False), (5, False, 8, False), (8, True, 0, False),
            (1, False, 0, True), (8, False, 0, True), (32773, True, 0, True),
        )):
            with self.subTest(i):
                order = "<>"[i % 2]
                layout = page(SIZE, RGB, 2, compression=compression, planar=planar, rows=rows, tiled=tiled)
                self.assert_shows(tiff(layout, order=order, big=i % 3 == 0), ppm(*SIZE, RGB))
                self.assertEqual(self.messages, "")
        self.assertEqual(self.encoded(tiff(layout)), self.encoded(ppm(*SIZE, RGB)))  # From a pipe.

    def test_samples_of_any_size_are_rounded(self) -> None:
        generator = random.Random(2)
        for bits, order, photometric in ((1, "<", 0), (2, ">", 1), (3, "<", 2), (4, "<", 0), (12, ">", 2), (15, "<", 1),
                                         (16, "<", 2), (16, ">", 0)):
            top = (1 << bits) - 1
            values = [generator.randint(0, top) for _ in range(PIXELS * (3 if photometric == 2 else 1))]
            levels = bytes(round(255 * (value if photometric else top - value) / top) for value in values)
            with self.subTest(bits):
                layout = page(SIZE, values, photometric, bits=bits, order=order, tiled=bits % 3 != 0)
                self.assert_shows(tiff(layout, order=order), ppm(*SIZE, levels))

    def test_a_long_strip_is_read_by_rows(self) -> None:
        plane = bytes(range(250)) * 6400
        fields, _ = page((1, 1), (0, 0, 0), 2, {256: 1000, 257: 1600, 278: 1600}, compression=8, planar=True)
        file = save("long.tif", tiff((fields, [zlib.compress(plane)] * 3)))
        expected = bytes(level for level in range(250) for _ in range(3)) * 6400
        self.assertEqual(self.jfif("encode", file, "-o", "-", "--max-memory", "4M"), self.encoded(ppm(1000, 1600, expected)))

    def test_palettes_of_16_and_8_bits(self) -> None:
        indices = [value % 4 for value in GRAY]
        expected = ppm(*SIZE, b"".join(bytes(BLOCKS[index]) for index in indices))
        for scale in (257, 1):
            colour_map = [colour[channel] * scale for channel in range(3) for colour in BLOCKS[:4]]
            self.assert_shows(tiff(page(SIZE, indices, 3, {320: colour_map}, bits=2)), expected)
        self.refuses(tiff(page(SIZE, GRAY, 3)), "palette is missing")

    def test_extra_samples_are_what_the_file_says(self) -> None:
        for photometric, pixel, extras, expected in (
            (2, (200, 40, 40, 0), [0], (200, 40, 40)),
            (2, (0, 0, 0, 51), [2], (204, 204, 204)),
            (2, (100, 20, 20, 128), [1], (227, 147, 147)),
            (1, (0, 9, 51), [0, 2], (204,)),
            (0, (51, 51), [1], (204,)),
            (5, (255, 0, 255, 0, 51), [2], (204, 255, 204)),
        ):
            for planar in (False, True):
                self.assert_shows(tiff(page((2, 2), pixel * 4, photometric, {338: extras}, planar=planar)),
                                  ppm(2, 2, bytes(expected) * 4))
                self.assertEqual("not alpha" in self.messages, 0 in extras)

    def test_a_fourth_sample_of_rgb_is_alpha_unless_the_file_says_otherwise(self) -> None:
        for planar in (False, True):
            self.assert_shows(tiff(page((2, 2), (255, 0, 0, 51) * 4, 2, planar=planar)), ppm(2, 2, b"\xff\xcc\xcc" * 4))

    def test_byte_counts_that_are_too_large(self) -> None:
        for compression in (1, 5, 8, 32773):
            for rows, tiled in ((0, False), (4, False), (0, True)):
                fields, pieces = page(SIZE, RGB, 2, compression=compression, rows=rows, tiled=tiled)
                file = tiff((fields | {325 if tiled else 279: [1 << 30] * len(pieces)}, pieces))
                with self.subTest(compression=compression, rows=rows, tiled=tiled):
                    self.assert_shows(file, ppm(*SIZE, RGB))
                    self.assertIn("[tiff-byte-count]", self.messages)
                    self.refuses(file[:-9], "the file is cut off")
                    self.assert_shows(file + bytes(2 << 20), ppm(*SIZE, RGB))

    def test_a_sparse_file_has_zeros_for_what_it_leaves_out(self) -> None:
        fields, (tile, _) = page((32, 16), [9] * 512, 1, compression=8, tiled=True)
        for more in ({}, {42113: "0"}):
            self.assert_shows(sharing({**fields, **more}, tile, (0, 0), (len(tile), 0)),
                              ppm(32, 16, (b"\t" * 16 + bytes(16)) * 16))
            self.assertIn("[tiff-sparse]", self.messages)
        strips, rows = page((4, 4), [9] * 16, 1, rows=1)
        self.assert_shows(sharing(strips, b"".join(rows), (0, 0, 4, 8), (0, 4, 4, 4)), ppm(4, 4, bytes(4) + b"\t" * 12))
        self.refuses(sharing(fields | {42113: "255"}, tile, (0, 0), (len(tile), 0)), "no-data value")
        self.refuses(sharing(fields, tile, (0, 0), (0, 0)), "are missing")

    def test_old_style_lzw_is_read_unless_it_ends_too_soon(self) -> None:
        def old_file(*codes: int) -> bytes:
            data = sum(code << 9 * at for at, code in enumerate(codes)).to_bytes((9 * len(codes) + 7) // 8, "little")
            return tiff((page((4, 2), GRAY[:8], 1)[0] | {259: 5}, [data]))

        self.assert_shows(old_file(256, *GRAY[:8], 257), ppm(4, 2, GRAY[:8]))
        self.refuses(old_file(256, *GRAY[:6]), "TIFF file is corrupt")

    def test_deflate_is_checked_in_either_bit_order(self) -> None:
        def reversed_file(data: bytes) -> bytes:
            return tiff((page(SIZE, GRAY, 1)[0] | {259: 8, 266: 2}, [bytes(int(f"{byte:08b}"[::-1], 2) for byte in data)]))

        self.assert_shows(reversed_file(zlib.compress(GRAY)), ppm(*SIZE, GRAY))
        self.refuses(reversed_file(zlib.compress(GRAY + b"more")[:-1] + b"?"), "TIFF file is corrupt")

    def test_a_fax_goes_on_after_a_bad_line(self) -> None:
        def fax(*lines: str, rows: int = 4) -> bytes:
            strips = [from_bits("".join("000000000001" + line for line in lines[top:top + rows]) + "000000000001" * 6)
                      for top in range(0, 4, rows)]
            return tiff(({256: 8, 257: 4, 259: 3, 262: 0, 278: rows}, strips))

        # T.4: runs of 2 white, 3 black and 3 white. The bad line has only the first two.
        good, bad, row = "0111 10 1000", "0111 10", b"\xff\xff\0\0\0\xff\xff\xff"
        expected = self.encoded(ppm(8, 4, row * 4))
        self.assertEqual(self.encoded(fax(*[good] * 4), "--strict"), expected)
        for rows in (4, 2):
            file = fax(good, good, bad, good, rows=rows)
            self.assertEqual(self.jfif("encode", "-", "--quiet", input=file, status=3), expected)
            self.assertIn("1 bad line, first noticed in row 2", self.messages)
            self.refuses(file, "[tiff-bad-lines]", "--strict")
        tile = from_bits("".join("000000000001" + line for line in (good, good, good, bad)) + "000000000001" * 6)
        self.jfif("encode", "-", input=tiff(({256: 8, 257: 3, 259: 3, 262: 0, 322: 8, 323: 4}, [tile])), status=3)
        self.refuses(fax(good, bad, bad, bad), "most of its lines")
        self.refuses(fax(*[good] * 4)[:-12], "the file is cut off")

    def test_cmyk_is_converted_as_in_jpeg(self) -> None:
        inks = (200, 30, 60, 20)
        for profile in (b"", samples.cmyk_profile()):
            file = tiff(page((8, 8), inks * 64, 5, {34675: profile} if profile else {}))
            self.assert_shows(file, samples.cmyk_jpeg(inks, profile))
            self.assertEqual(self.kept(file), {})

    def test_fax(self) -> None:
        def fax(bits: str) -> bytes:
            return tiff(({256: 8, 257: 2, 259: 4, 262: 0}, [from_bits(bits + "000000000001" * 2)]))

        # T.6: runs of 2 white and 3 black, and then each change right below the last row's.
        self.assert_shows(fax("001 0111 10 1 111"), ppm(8, 2, b"\xff\xff\0\0\0\xff\xff\xff" * 2))
        self.refuses(fax("001 10100 10 1 111"), "TIFF file is corrupt")  # A run of 9.

    def test_jpeg_with_shared_tables(self) -> None:
        def split(jpeg: bytes) -> tuple[bytes, bytes]:
            start, end = jpeg.index(b"\xff\xdb"), jpeg.index(b"\xff\xc0")
            return b"\xff\xd8" + jpeg[start:end] + b"\xff\xd9", jpeg[:start] + jpeg[end:]

        def jpeg_tiff(photometric: int, count: int, size: tuple[int, int], more: Fields, pieces: list[bytes]) -> bytes:
            return tiff((page((1, 1), [0] * count, photometric)[0] | {256: size[0], 257: size[1], 259: 7} | more, pieces))

        jpeg = self.encoded(samples.texture(32, 16))
        tables, piece = split(jpeg)
        pixels = self.jfif("decode", save("piece.jpg", jpeg), "-o", "piece.ppm") + Path("piece.ppm").read_bytes()[-1536:]
        strips: Fields = {278: 16, 347: tables}
        self.assert_shows(jpeg_tiff(6, 3, (32, 20), strips, [piece] * 2), ppm(32, 20, (pixels * 2)[:1920]))
        rows = b"".join((pixels[96 * y:96 * y + 96] * 2)[:120] for y in range(10))
        self.assert_shows(jpeg_tiff(6, 3, (40, 10), {322: 32, 323: 16, 347: tables}, [piece] * 2), ppm(40, 10, rows))
        # Gray's Y, Cb and Cr, when the file says that they are RGB.
        gray = self.encoded(ppm(8, 8, bytes([50] * 192)), "-q", 100, "--subsampling", 444)
        self.assert_shows(jpeg_tiff(2, 3, (8, 8), {278: 8}, [gray]), ppm(8, 8, bytes((50, 128, 128)) * 64))
        self.assert_shows(jpeg_tiff(5, 4, (8, 8), {278: 8}, [samples.cmyk_jpeg((0, 255, 255, 255))]),
                          ppm(8, 8, bytes((0, 255, 255)) * 64))
        self.refuses(jpeg_tiff(6, 3, (32, 16), strips, [piece[:-40]]), "corrupt: in its JPEG data")
        self.refuses(jpeg_tiff(6, 3, (31, 16), strips, [piece]), "another size")

    def test_metadata_is_kept(self) -> None:
        iptc = b"\x1c\2\5\0\5Title"
        fields: Fields = {271: "Maker", 274: 6, 282: 118.11, 283: 59.06, 296: 3, 700: XMP, 33723: iptc,
                          34665: {36867: "2020:01:02 03:04:05"}, 34675: samples.profile(200), 34853: {2: 51.5}}
        for order, big in (("<", False), (">", True)):
            file = tiff(page(SIZE, RGB, 2, fields), order=order, big=big)
            kept = self.kept(file)
            self.assertEqual((kept["profile.icc"], kept["xmp.xml"]), (samples.profile(200), XMP))
            for value in (b"Maker\0", b"2020:01:02 03:04:05\0", struct.pack(order + "2I", 5150, 100)):
                self.assertIn(value, kept["exif.tiff"])
            jpeg = self.encoded(file, "--strict")
            self.assertEqual(jpeg[13:18], struct.pack(">BHH", 1, 300, 150))
            self.assertIn(b"8BIM\4\4\0\0\0\0\0\x0a" + iptc, jpeg)
            self.assertRegex(self.dump("-", input=jpeg), "(?i)orientation 6")
            self.assertRegex(self.dump("-", input=jpeg), "GPS|location")
        self.refuses(file, "too-much-metadata", "--max-metadata", 199)
        self.assert_loses(tiff(page(SIZE, RGB, 2, {270: "x" * 70000})), "too large for Exif")

    def test_orientation_is_applied_once(self) -> None:
        file = tiff(page((3, 2), range(0, 240, 40), 1, {274: 6}))
        upright = ppm(2, 3, bytes((120, 0, 160, 40, 200, 80)))
        self.assert_shows(file, upright)
        self.assert_shows(self.encoded(file, "-q", 100), upright, 45)
        self.assert_shows(self.encoded(file, "-q", 100, "--fit", "9x9"), upright, 45)

    def test_further_pages_are_a_loss_and_thumbnails_are_not(self) -> None:
        first, thumbnail = page(SIZE, RGB, 2), page((1, 1), [0], 1, {254: 1})
        for file in (tiff(first, thumbnail), tiff(thumbnail, first)):
            self.assert_shows(file, ppm(*SIZE, RGB))
            self.assertEqual(self.messages, "")
        two = tiff(first, thumbnail, page(SIZE, GRAY, 1))
        self.assert_shows(two, ppm(*SIZE, RGB))
        self.assert_loses(two, "only the first page")

    def test_other_kinds_are_refused_by_name(self) -> None:
        kinds: list[tuple[str, Fields, str]] = [
            ("floating-point", {339: 3}, "convert"), ("signed", {339: 2}, ""), ("32-bit", {258: 32}, "convert"),
            ("Lab", {262: 8}, "convert"), ("YCbCr", {262: 6}, "tiff2rgba"), ("old-style JPEG", {259: 6}, "tiff2rgba"),
            ("YCbCr", {262: 6, 284: 2}, ""), ("compression 34712", {259: 34712}, ""), ("inks", {262: 5}, ""),
            ("raw file", {50706: b"\1\4\0\0"}, "dcraw"), ("raw file", {254: 1, 330: {256: 4000, 262: 32803}}, "dcraw")]
        for name, fields, tool in kinds:
            self.refuses(tiff(page(SIZE, RGB, 2, fields)), name)
            self.assertRegex(self.messages, f"not supported; convert it [a-z ]*: {tool} " if tool else "not supported$")

    def test_a_bad_file_is_refused_with_the_cause(self) -> None:
        whole = tiff(page(SIZE, RGB, 2))
        for size in (6, 20, len(whole) // 2, len(whole) - 1):
            self.refuses(whole[:size], "the file is cut off")
        fields, _ = page(SIZE, GRAY, 1)
        longer = zlib.compress(GRAY + b"more")
        for compression, data in ((1, GRAY[:-1]), (5, b"\x80\x7f" * 99), (8, longer[:-1] + b"?"), (8, longer[:200]),
                                  (32773, b"\x81\0" * 7)):
            with self.subTest(compression):
                self.refuses(tiff((fields | {259: compression}, [data])), "TIFF file is corrupt")
        self.refuses(tiff((fields | {278: 2}, [GRAY])), "too few strips")

    def test_limits(self) -> None:
        self.assert_obeys_limits(tiff(page(SIZE, RGB, 2, tiled=True, compression=8)), PIXELS)
        self.refuses(tiff(page(SIZE, RGB, 2, {256: 20000, 257: 20000, 278: 20000}, compression=8)), "too short")
        self.refuses(tiff(page(SIZE, RGB, 2, {322: 1 << 20, 323: 1 << 20}, tiled=True)), "far larger")


class Webp(FormatTest):
    def test_lossless_and_lossy_with_alpha(self) -> None:
        self.assert_shows((TESTDATA / "blocks.webp").read_bytes(), blocks())
        self.assert_shows((TESTDATA / "blocks-alpha.webp").read_bytes(), blocks(colours=[*BLOCKS[:5], [208] * 3]), 30)

    def test_metadata_is_kept(self) -> None:
        for signature in (b"", b"Exif\0\0"):
            file = webp(0x2C, riff_chunk(b"ICCP", samples.profile(201)) + webp_pixels() +
                        riff_chunk(b"EXIF", signature + samples.exif(6)) + riff_chunk(b"XMP ", XMP))
            self.assertEqual(self.kept(file),
                             {"profile.icc": samples.profile(201), "exif.tiff": samples.exif(6), "xmp.xml": XMP})
        self.assert_shows(file, blocks((3, 0), (4, 1), (5, 2)))
        self.refuses(file, "too-much-metadata", "--max-metadata", 200)

    def test_an_animation_gives_its_first_frame_on_its_canvas(self) -> None:
        frames = riff_chunk(b"ANIM", bytes(6)) + webp_frame(32) + webp_frame()
        file = webp(2, frames, (128, 64))
        self.assert_shows(file, blocks((6, 0, 1, 2), (6, 3, 4, 5), colours=[*BLOCKS, [255] * 3]))
        self.assert_loses(file, "only the first frame")
        self.refuses(webp(2, frames), "outside the picture")

    def test_bad_files_and_limits(self) -> None:
        whole = (TESTDATA / "blocks.webp").read_bytes()
        self.refuses(whole[:-3], "the file is cut off")
        self.refuses(whole[:25] + b"\xff" * (len(whole) - 25), "WebP file is corrupt")
        self.assert_obeys_limits(whole, 96 * 64)


class Heif(FormatTest):
    def test_8_and_10_bits_and_gray(self) -> None:
        for name in ("blocks.heic", "blocks.avif"):
            self.assert_shows((TESTDATA / name).read_bytes(), blocks(), 35)
            self.assertEqual(self.messages, "")
        gray = (TESTDATA / "blocks-gray.avif").read_bytes()
        self.assert_shows(gray, blocks(colours=[colour[:1] for colour in BLOCKS]), 45)
        self.assertEqual(self.survey(self.encoded(gray))["sampling"], "gray")

    def test_a_grid(self) -> None:
        file = heif(grid(2, 1, 160, 64), *[coded("blocks.heic", nclx(1, 13))] * 2, links=[(b"dimg", 1, [2, 3])])
        self.assert_shows(file, blocks((0, 1, 2, 0, 1), (3, 4, 5, 3, 4)), 35)
        self.assertEqual(self.messages, "")  # Its tiles are not further pictures.

    def test_alpha(self) -> None:
        alpha = coded("blocks.avif", ALPHA)
        opacities = [(299 * red + 587 * green + 114 * blue) / 255000 for red, green, blue in BLOCKS]
        for is_premultiplied in (False, True):
            links = [(b"auxl", 2, [1])] + [(b"prem", 1, [2])] * is_premultiplied
            colours = [[min(round(value * (1 if is_premultiplied else opacity) + 255 * (1 - opacity)), 255)
                        for value in colour] for colour, opacity in zip(BLOCKS, opacities)]
            self.assert_shows(heif(coded("blocks.avif"), alpha, links=links), blocks(colours=colours), 40)

    def test_a_gray_grid_of_limited_range(self) -> None:
        for described in ([nclx(1, 13, full_range=False)], []):
            file = heif(grid(2, 1, 192, 64, *described), *[coded("blocks-gray.avif")] * 2, links=[(b"dimg", 1, [2, 3])])
            self.assert_shows(file, blocks((0, 1, 2) * 2, (3, 4, 5) * 2, colours=[colour[:1] for colour in BLOCKS]), 45)

    def test_crops_turns_and_mirrors_apply_in_order_and_to_alpha_too(self) -> None:
        left, half, flip, flop = box(b"irot", b"\1"), box(b"irot", b"\2"), box(b"imir", b"\0"), box(b"imir", b"\1")
        blended = [[round(255 - (255 - value) * colour[0] / 255) for value in colour] for colour in BLOCKS]
        for changes, rows in (([left], ((2, 5), (1, 4), (0, 3))), ([half], ((5, 4, 3), (2, 1, 0))),
                              ([flip], ((3, 4, 5), (0, 1, 2))), ([left, flop], ((5, 2), (4, 1), (3, 0))),
                              ([crop(64, 32, 16, 16), left], ((5,), (4,))), ([left, crop(32, 64, -16, 16)], ((1,), (0,)))):
            with self.subTest(rows):
                kind, data, properties = coded("blocks.avif")
                for ordered in (properties + changes, changes + properties):
                    self.assert_shows(heif((kind, data, ordered)), blocks(*rows), 35)
                for own in ([], changes):
                    file = heif(coded("blocks.avif", *changes), coded("blocks-gray.avif", ALPHA, *own),
                                links=[(b"auxl", 2, [1])])
                    self.assert_shows(file, blocks(*rows, colours=blended), 25)
                    self.assertNotIn("warning", self.messages)
        self.refuses(heif(coded("blocks.avif", crop(64, 32, 17, 0))), "its crop does not lie within")

    def test_references_to_a_tone_mapped_item(self) -> None:
        """As in the photos of iOS 18: a gain map, a further auxiliary picture and Exif, beside the item."""
        tone_mapped: Item = (b"tmap", bytes(22), [extent(96, 64)])
        style = coded("blocks.heic", full_box(b"auxC", b"tag:apple.com,2023:photo:aux:styledeltamap\0"))
        exif: Item = (b"Exif", bytes(4) + samples.exif(1), [])
        for both in ([1, 3], [3, 1], [3]):
            file = heif(coded("blocks.heic"), coded("blocks.heic"), tone_mapped, style, exif,
                        links=[(b"dimg", 3, [1, 2]), (b"auxl", 4, both), (b"cdsc", 5, both)])
            self.assert_shows(file, blocks(), 35)
            self.assertRegex(self.messages, r"^[^\n]*dropped the HDR gain map[^\n]*\n$")
            self.assertEqual(self.kept(file), {"exif.tiff": samples.exif(1)})

    def test_the_container_turns_the_picture_and_exif_does_not_again(self) -> None:
        exif = (b"Exif", b"\0\0\0\6Exif\0\0" + samples.exif(6), list[bytes]())
        picture = coded("blocks.heic", box(b"colr", b"prof" + samples.profile(200)), box(b"irot", b"\3"))
        file = heif(picture, exif, (b"mime", XMP, []), links=[(b"cdsc", 2, [1]), (b"cdsc", 3, [1])])
        self.assert_shows(file, blocks((3, 0), (4, 1), (5, 2)), 35)
        self.assertEqual(self.messages, "")
        self.assertEqual(self.kept(file),
                         {"profile.icc": samples.profile(200), "exif.tiff": samples.exif(1), "xmp.xml": XMP})
        self.refuses(file, "too-much-metadata", "--max-metadata", 199)
        self.assert_shows(heif(coded("blocks.heic"), exif, links=[(b"cdsc", 2, [1])]), blocks(), 35)
        self.assertIn("only Exif says that the picture is turned", self.messages)

    def test_numbered_colours_give_a_profile(self) -> None:
        self.assertEqual(self.kept(heif(coded("blocks.avif", nclx(1, 13)))), {})
        self.assertEqual(self.kept(heif(coded("blocks.avif", nclx(2, 2)))), {})
        ours = self.kept(heif(coded("blocks.avif", nclx(12, 13))))["profile.icc"]
        pngs = self.kept(samples.png(samples.ROWS, 3, before=samples.chunk(b"cICP", b"\x0c\r\0\1") +
                                     samples.chunk(b"PLTE", bytes(12))))["profile.icc"]
        self.assertEqual(*(re.findall(b"XYZ \0\0\0\0.{12}", profile, re.DOTALL) for profile in (ours, pngs)))
        self.refuses(heif(coded("blocks.avif", nclx(9, 16))), "HDR (PQ)")
        self.refuses(heif(coded("blocks.heic", nclx(9, 18))), "HDR (HLG)")

    def test_the_curves_of_video_are_srgbs(self) -> None:
        for curve in (1, 6, 14, 15):
            self.assertEqual(self.kept(heif(coded("blocks.avif", nclx(1, curve)))), {})
        self.assertIn("profile.icc", self.kept(heif(coded("blocks.avif", nclx(1, 4)))))

    def test_colours_that_only_the_coded_picture_names(self) -> None:
        for name, curve in (("blocks-pq.heic", "PQ"), ("blocks-hlg.avif", "HLG")):
            self.refuses(heif(coded(name)), f"HDR ({curve})")
            self.refuses(heif(grid(1, 1, 96, 64), coded(name), links=[(b"dimg", 1, [2])]), f"HDR ({curve})")
            self.encoded(heif(coded(name, nclx(1, 13))), "--strict")

    def test_codings_that_libheif_gets_wrong_are_refused_by_name(self) -> None:
        for name, matrix, full_range, saying in (
            ("blocks.avif", 0, False, "identity"), ("blocks.avif", 8, True, "YCgCo"), ("blocks.heic", 8, False, "YCgCo"),
            ("blocks.avif", 10, True, "constant luminance"), ("blocks.avif", 14, True, "ICtCp"),
        ):
            self.refuses(heif(coded(name, nclx(1, 13, matrix, full_range))), saying)

    def test_what_is_left_out_is_said(self) -> None:
        picture = coded("blocks.heic")
        self.assert_loses(heif(picture, picture), "only the primary picture")
        self.assert_loses(heif(picture) + box(b"moov", b""), "only the first frame")
        for kind, name in ((b"urn:com:apple:photo:2020:aux:hdrgainmap", "gain map"),
                           (b"urn:mpeg:hevc:2015:auxid:2", "depth")):
            auxiliary = coded("blocks.heic", full_box(b"auxC", kind + b"\0"))
            self.assert_loses(heif(picture, auxiliary, links=[(b"auxl", 2, [1])]), name)
            self.encoded(heif(picture, auxiliary, links=[(b"auxl", 2, [1])]), "--strip", "--strict")
        self.encoded(heif(picture, picture, links=[(b"thmb", 2, [1])]), "--strict")

    def test_a_bad_file_gets_one_sentence_and_no_chatter(self) -> None:
        for name in ("blocks.heic", "blocks.avif"):
            kind, data, properties = coded(name)
            whole = heif((kind, data, properties))
            for size in (30, 100, len(whole) - 1):
                self.refuses(whole[:size], "the file is cut off")
            self.refuses(heif((kind, b"\xff" * len(data), properties)), "file is corrupt")
            self.refuses(heif(coded(name, size=(64, 64))), name[-4:].upper())
        # libde265 prints its objections to such a sequence parameter set.
        whole = heif(coded("blocks.heic"))
        at = whole.index(b"\x42\x01") + 19
        self.refuses(whole[:at] + b"\0\1\xff\xff" + whole[at + 4:], "HEIC")

    def test_limits(self) -> None:
        self.assert_obeys_limits(heif(coded("blocks.avif")), 96 * 64)
        self.refuses(heif(coded("blocks.heic", size=(30000, 30000))), "too-many-pixels")


class Hdr(FormatTest):
    def test_a_profile_that_says_so_is_refused_but_in_jpeg(self) -> None:
        for curve, name in ((16, "PQ"), (18, "HLG"), (8, "")):
            icc = samples.linear_profile(more={b"cicp": b"cicp" + bytes((0, 0, 0, 0, 9, curve, 0, 1))})
            chunk = samples.chunk(b"iCCP", b"a\0\0" + zlib.compress(icc))
            for file in (samples.png([bytes(15)] * 2, before=chunk), tiff(page(SIZE, RGB, 2, {34675: icc})),
                         webp(0x20, riff_chunk(b"ICCP", icc) + webp_pixels()), samples.bmp_v5(b"abcd", (1, 1), b"DEBM", icc),
                         heif(coded("blocks.avif", box(b"colr", b"prof" + icc)))):
                if name:
                    self.refuses(file, f"HDR ({name})")
                    self.refuses(file, f"HDR ({name})", "--srgb")
                else:
                    self.assertEqual(self.kept(file), {"profile.icc": icc})
            jpeg = samples.with_segment(self.encoded(blocks()), 0xE2, b"ICC_PROFILE\0\1\1" + icc)
            self.assertEqual(self.kept(jpeg), {"profile.icc": icc})
            self.encoded(samples.png([bytes(15)] * 2, before=samples.chunk(b"cICP", b"\1\r\0\1") + chunk))  # It comes first.


class Libraries(FormatTest):
    FILES = {"tiff": tiff(page(SIZE, RGB, 2)), "webp": webp(0, webp_pixels()), "heif": heif(coded("blocks.avif"))}

    def test_none_is_linked(self) -> None:
        self.assertNotRegex(subprocess.check_output(["ldd", BIN / "jfif"], text=True), "lib(jpeg|png|lcms|tiff|webp|heif)")

    def test_none_is_loaded_for_a_plain_picture(self) -> None:
        Path("plain.ppm").write_bytes(b"P6 1 1 255 abc")
        for words in (["encode", "plain.ppm"], ["decode", "plain.jpg", "-o", "again.ppm"]):
            log = subprocess.run([BIN / "jfif", *words], env=os.environ | {"LD_DEBUG": "files"}, capture_output=True,
                                 text=True, check=True).stderr
            self.assertIn("libc.so", log)
            self.assertNotRegex(log, "lib(png|lcms|isal)")

    def test_one_that_cannot_be_loaded_is_named_by_its_package(self) -> None:
        for name in self.FILES:
            for version in range(12):
                save(f"broken/lib{name}.so.{version}", b"")
        environment = {**os.environ, "LD_LIBRARY_PATH": os.path.abspath("broken")}
        for name, file in self.FILES.items():
            self.fails("encode", save(name, file), saying=f"install the package lib{name}", env=environment)
        self.jfif("encode", "-", input=ppm(*SIZE, RGB), env=environment)

    def test_zlib_stands_in_for_isal(self) -> None:
        environment = {**os.environ, "LD_LIBRARY_PATH": str(save("broken/libisal.so.2", b"").parent.absolute())}
        self.assertEqual(self.jfif("encode", PHOTO, "-o", "-", env=environment), self.jfif("encode", PHOTO, "-o", "-"))
        spoilt = samples.png([], data=zlib.compress(b"\0" + RGB[:15] + b"\0" + RGB[15:])[:-1] + b"\7")
        self.fails("encode", save("spoilt.png", spoilt), saying="wrong checksum", env=environment)

    def test_a_batch_on_several_threads(self) -> None:
        # AddressSanitizer's allocator can be left locked in a child that one of several threads starts.
        files = {name: file for name, file in self.FILES.items() if name != "heif" or not IS_SANITIZED}
        inputs = [save(f"in/{name}{i}", file) for name, file in files.items() for i in range(3)]
        self.jfif("encode", *inputs, "--out-dir", "out", "--threads", 4)
        expected = {name: self.encoded(file) for name, file in files.items()}
        self.assertEqual(contents("out"), {f"{path.name}.jpg": expected[path.name[:4]] for path in inputs})
