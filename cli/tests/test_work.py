"""A small file of another format buys little time and memory, and --max-memory holds."""
import resource
import unittest
import zlib

import samples
from containers import Fields, coded, flat_zstandard, grid, heif, page, riff_chunk, sharing, tiff, webp, webp_frame
from harness import IS_SANITIZED, ProgramTest, Word, save


def little_memory() -> None:
    if not IS_SANITIZED:
        resource.setrlimit(resource.RLIMIT_DATA, (100 << 20, 100 << 20))


def shape(width: int, height: int, samples_in_pixel: int, compression: int, more: Fields, bits: int = 8) -> Fields:
    fields, _ = page((1, 1), [0] * samples_in_pixel, 2 if samples_in_pixel == 3 else 1, bits=bits)
    return fields | {256: width, 257: height, 259: compression} | more


def repeating(fields: Fields, piece: bytes, count: int) -> bytes:
    return sharing(fields, piece, [0] * count, [len(piece)] * count)


class Work(ProgramTest):
    def refuses(self, file: bytes, saying: str) -> None:
        self.fails("encode", save("bad", file), "--threads", 1, saying=saying, preexec_fn=little_memory)

    def assert_reads(self, file: bytes, width: int, height: int) -> None:
        jpeg = self.jfif("encode", save("good", file), "-o", "-", "--threads", 1, preexec_fn=little_memory)
        survey = self.survey(jpeg)
        self.assertEqual((survey["width"], survey["height"]), (width, height))

    def test_a_canvas_far_larger_than_its_frame(self) -> None:
        frames = riff_chunk(b"ANIM", bytes(6)) + webp_frame()
        self.refuses(webp(2, frames, (22000, 22000)), "far too short")
        self.assert_reads(webp(2, frames, (2400, 1800)), 2400, 1800)

    def test_a_huge_frame_of_one_colour(self) -> None:
        def flat(side: int) -> bytes:
            """RFC 9649 3: no transform, cache or groups, and five codes of one symbol each."""
            bits = 0x2F | (side - 1) << 8 | (side - 1) << 22 | 0x11111 << 43
            chunk = riff_chunk(b"VP8L", bits.to_bytes(8, "little"))
            return b"RIFF" + (4 + len(chunk)).to_bytes(4, "little") + b"WEBP" + chunk

        self.refuses(flat(16383), "far too short")
        self.assert_reads(flat(2000), 2000, 2000)

    def test_pieces_that_share_their_data_or_have_none(self) -> None:
        strip, tile = zlib.compress(bytes(66000 * 10)), zlib.compress(bytes(3 << 16))
        self.refuses(repeating(shape(22000, 22000, 3, 8, {278: 10}), strip, 2200), "far too short")
        self.refuses(repeating(shape(22000, 22000, 1, 8, {278: 100}, 1), zlib.compress(bytes(275000)), 220), "far too short")
        tiles: Fields = {322: 256, 323: 256}
        for sizes in ([len(tile)] * 7396, [len(tile)] + [0] * 7395):
            self.refuses(sharing(shape(22000, 22000, 3, 8, tiles), tile, [0] * 7396, sizes), "far too short")
            self.assert_reads(sharing(shape(2560, 2560, 3, 8, tiles), tile, [0] * 100, sizes[:100]), 2560, 2560)

    def test_a_long_strip_is_not_read_again_and_again(self) -> None:
        fields, strip = shape(8, 32000, 1, 32773, {278: 1}), b"\x80" * 250000 + b"\xf9\0"
        self.refuses(repeating(fields, strip, 32000), "far too short")
        self.refuses(sharing(fields, strip, range(32000), range(len(strip), len(strip) - 32000, -1)), "corrupt")
        self.refuses(repeating(fields | {259: 8}, zlib.compress(bytes(1 << 19)), 32000), "corrupt")

    def test_channels_that_are_left_out(self) -> None:
        strip = flat_zstandard(22000 * 128 * 10)
        self.refuses(tiff((shape(22000, 1000, 64, 50000, {278: 10}, 16), [strip] * 100)), "extra channels")
        self.assert_reads(tiff((shape(22000, 10, 64, 50000, {278: 10}, 16), [strip])), 22000, 10)

    def test_a_large_tile_takes_memory_only_for_its_data(self) -> None:
        fields = shape(22000, 22000, 3, 50000, {322: 22016, 323: 22016}, 16)
        self.refuses(tiff((fields, [b"?" * 60000])), "too short")
        self.refuses(tiff((fields, [flat_zstandard(1 << 20) + b"?" * 200000])), "corrupt")
        self.refuses(tiff((fields | {322: 11008}, [flat_zstandard(11008 * 22016 * 6)] * 2)), "far too short")
        flat = shape(6400, 6400, 3, 50000, {322: 6400, 323: 6400})
        self.assert_reads(tiff((flat, [flat_zstandard(3 * 6400 * 6400)])), 6400, 6400)

    def test_a_grid_of_one_tile(self) -> None:
        self.refuses(heif(grid(200, 200, 19200, 12800), coded("blocks.avif"), links=[(b"dimg", 1, [2] * 40000)]),
                     "far too short")


class MemoryLimit(ProgramTest):
    def exceeds(self, limit: int, *words: Word, purpose: str = "") -> None:
        self.jfif(*words, "--max-memory", limit, status=1)
        self.assertRegex(self.messages, f"{purpose} the work needs .* the limit of {limit}; --max-memory raises it")

    def test_the_message_quotes_the_limit_that_was_set(self) -> None:
        save("in.jpg", self.encoded(samples.texture(600, 600), "--progressive"))
        for limit in (900_000, 1_000_000):
            for command in ("encode", "decode", "transform", "optimize"):
                with self.subTest(command):
                    self.exceeds(limit, command, "in.jpg", "--out-dir", "out")
            self.exceeds(limit, "compare", "in.jpg", "in.jpg")
        save("plain.jpg", self.encoded(samples.texture(600, 600)))
        self.exceeds(2_000_000, "optimize", "plain.jpg", "--out-dir", "out")  # When it reads its result back.

    def test_shrinking_a_long_picture(self) -> None:
        for size in ((2, 1_000_000), (1_000_000, 2)):
            save("long.ppm", samples.ppm(*size, bytes(6_000_000)))
            self.exceeds(50_000_000, "encode", "long.ppm", "--fit", 10, purpose="resizing")
            self.jfif("encode", "long.ppm", "--fit", 10, "-o", "-", "--threads", 1, "--max-memory", "250M")
        save("long.jpg", self.encoded(samples.ppm(2, 65000, bytes(390_000))))
        self.exceeds(500_000, "decode", "long.jpg", "--fit", 10, purpose="resizing")

    @unittest.skipIf(IS_SANITIZED, "sanitizers need far more memory than the programs")
    def test_a_coded_picture_that_is_larger_than_it_declares(self) -> None:
        save("large.avif", heif(coded("large.avif", size=(64, 64))))
        self.exceeds(20_000_000, "encode", "large.avif", purpose="the coded picture")
        self.fails("encode", "large.avif", saying="far larger than it declares")
