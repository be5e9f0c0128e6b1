"""Small pictures in every format that is read, built byte by byte. As a script: samples.py FOLDER saves them."""
import itertools
import struct
import sys
import zlib
from pathlib import Path

import containers

WIDTH, HEIGHT = 5, 2
PALETTE = [bytes(colour) for colour in ((0, 0, 0), (255, 0, 0), (0, 255, 0), (0, 0, 255))]
ROWS = [bytes((1, 1, 1, 2, 3)), bytes((0, 3, 2, 1, 0))]
RGB = b"".join(PALETTE[index] for row in ROWS for index in row)
RDF = b"<x:xmpmeta xmlns:x='adobe:ns:meta/'><rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'>"


def ppm(width: int, height: int, samples: bytes) -> bytes:
    return b"P%d\n%d %d\n255\n" % (5 if len(samples) == width * height else 6, width, height) + samples


def texture(width: int, height: int) -> bytes:
    return ppm(width, height, bytes((i // 3 % width * 3 + i // 3 // width * (i % 3 + 1) + i * i % 17) % 256
                                    for i in range(3 * width * height)))


def pam(depth: int, kind: bytes, samples: bytes, maxval: int = 255) -> bytes:
    fields = (WIDTH, HEIGHT, depth, maxval, kind)
    return b"P7\nWIDTH %d\nHEIGHT %d\nDEPTH %d\nMAXVAL %d\nTUPLTYPE %s\nENDHDR\n" % fields + samples


def chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def png(rows: list[bytes], colour_type: int = 2, depth: int = 8, before: bytes = b"", after: bytes = b"",
        size: tuple[int, int] = (WIDTH, HEIGHT), data: bytes = b"") -> bytes:
    header = chunk(b"IHDR", struct.pack(">IIBBBBB", *size, depth, colour_type, 0, 0, 0))
    data = data or zlib.compress(b"".join(b"\0" + row for row in rows))
    return b"\x89PNG\r\n\x1a\n" + header + before + chunk(b"IDAT", data) + after + chunk(b"IEND", b"")


def bmp(bits: int, data: bytes, compression: int = 0, table: bytes = b"",
        size: tuple[int, int] = (WIDTH, HEIGHT)) -> bytes:
    start = 54 + len(table)
    colours = len(table) // 4 if bits <= 8 else 0
    return struct.pack("<2sI4xIIiiHHI12xI4x", b"BM", start + len(data), start, 40, *size, 1, bits, compression,
                       colours) + table + data


def tga(kind: int, bits: int, data: bytes, descriptor: int = 0x20, palette: bytes = b"",
        size: tuple[int, int] = (WIDTH, HEIGHT)) -> bytes:
    return struct.pack("<xBBHHB4xHHBB", bool(palette), kind, 0, len(palette) // 3, 24 if palette else 0, *size, bits,
                       descriptor) + palette + data


def gif(frames: int = 1, pixels: bytes = b"".join(ROWS), size: tuple[int, int] = (WIDTH, HEIGHT)) -> bytes:
    """With seven root bits every code is a byte, as long as there are few."""
    codes = b"\x80" + pixels + b"\x81"
    frame = struct.pack("<c4xHHBBB", b",", WIDTH, HEIGHT, 0, 7, len(codes)) + codes + b"\0"
    return struct.pack("<6sHHBxx", b"GIF89a", *size, 0x81) + b"".join(PALETTE) + frame * frames + b";"


def packed_gif(rows: list[bytes], interlaced: bool = False) -> bytes:
    """Gray, in real LZW that never sends a clear code: not at the start, and not when the table is full."""
    starts = ((0, 8), (4, 8), (2, 4), (1, 2)) if interlaced else ((0, 1),)
    words = {bytes([level]): level for level in range(256)}
    word, number, size, bits = b"", 0, 0, 9
    for level in b"".join(b"".join(rows[first::step]) for first, step in starts):
        if word + bytes([level]) not in words:
            number, size = number | words[word] << size, size + bits
            if len(words) + 2 < 4096:
                bits += len(words) + 2 == 1 << bits
                words[word + bytes([level])] = len(words) + 2
            word = b""
        word += bytes([level])
    data = (number | words[word] << size).to_bytes(size // 8 + 3, "little")
    blocks = b"".join(bytes([len(data[at:at + 255])]) + data[at:at + 255] for at in range(0, len(data), 255))
    shape = struct.pack("<HH", len(rows[0]), len(rows))
    palette = bytes(level for level in range(256) for _ in range(3))
    return b"GIF89a" + shape + b"\x87\0\0" + palette + b",\0\0\0\0" + shape + bytes((64 * interlaced, 8)) + blocks + b"\0;"


def bmp_v5(data: bytes, size: tuple[int, int], space: bytes = b"BGRs", icc: bytes = b"") -> bytes:
    """32 bits a pixel, with an alpha mask."""
    header = struct.pack("<IiiHHI20x4I4s48xIII4x", 124, *size, 1, 32, 3, 0xFF0000, 0xFF00, 0xFF, 0xFF000000, space,
                         4, 124 + len(data) if icc else 0, len(icc))
    return struct.pack("<2sI4xI", b"BM", 138 + len(data) + len(icc), 138) + header + data + icc


def tga_with_attribute(pixel: bytes, attribute: int) -> bytes:
    picture = tga(2, 32, pixel * WIDTH * HEIGHT, descriptor=0x28)
    return picture + struct.pack("<H492xBI4x18s", 495, attribute, len(picture), b"TRUEVISION-XFILE.")


def raw_profile(kind: bytes, data: bytes) -> bytes:
    """As ImageMagick writes it."""
    text = b"\n%s\n%8d\n%s\n" % (kind, len(data), data.hex("\n", -36).encode())
    return chunk(b"zTXt", b"Raw profile type " + kind + b"\0\0" + zlib.compress(text))


def linear_profile(space: bytes = b"RGB ", more: dict[bytes, bytes] = {}) -> bytes:
    """Of linear light, with sRGB's primaries."""
    def xyz(*values: float) -> bytes:
        return struct.pack(">4s4x3i", b"XYZ ", *(round(65536 * value) for value in values))

    curve = b"curv" + bytes(8)
    tags = {b"kTRC": curve} if space == b"GRAY" else {
        b"rXYZ": xyz(0.4361, 0.2225, 0.0139), b"gXYZ": xyz(0.3851, 0.7169, 0.0971), b"bXYZ": xyz(0.1431, 0.0606, 0.7141),
        b"rTRC": curve, b"gTRC": curve, b"bTRC": curve}
    tags |= {b"wtpt": xyz(0.9642, 1, 0.8249)} | more
    table, at = b"", 132 + 12 * len(tags)
    for name, data in tags.items():
        table, at = table + struct.pack(">4sII", name, at, len(data)), at + len(data)
    return struct.pack(">I4xI12s12x4s28x3I48xI", at, 0x2100000, b"mntr" + space + b"XYZ ", b"acsp", 63190, 65536, 54061,
                       len(tags)) + table + b"".join(tags.values())


def cmyk_profile() -> bytes:
    """Of a press whose cyan ink prints red, so that a conversion that ignores it shows."""
    def lab(cyan: int, magenta: int, yellow: int, black: int) -> bytes:
        return bytes((255 - 50 * cyan - 15 * magenta - 5 * yellow - 55 * black, 128 + 25 * cyan, 128 + 15 * cyan))

    ramp = bytes(range(256))
    grid = b"".join(lab(*halves) for halves in itertools.product(range(3), repeat=4))
    matrix = (65536 * (i % 4 == 0) for i in range(9))
    table = struct.pack(">4s4x3Bx9I", b"mft1", 4, 3, 3, *matrix) + ramp * 4 + grid + ramp * 3
    return struct.pack(">I4xI12s12x4s28x3I48xI4sII", 144 + len(table), 0x2100000, b"prtrCMYKLab ", b"acsp", 63190, 65536,
                       54061, 1, b"A2B0", 144, len(table)) + table


def difference_bits(value: int) -> str:
    """Its code is a 0 and then its size in four bits."""
    size = abs(value).bit_length()
    return f"{size:05b}" + (f"{value if value > 0 else value + (1 << size) - 1:0{size}b}" if size else "")


def scan_data(bits: str) -> bytes:
    bits += "1" * (-len(bits) % 8)
    return int(bits, 2).to_bytes(len(bits) // 8, "big").replace(b"\xff", b"\xff\0")


def cmyk_jpeg(inks: tuple[int, int, int, int], icc: bytes = b"", first: bytes = b"") -> bytes:
    """One flat block. A lone 0 ends a block."""
    bits = ""
    for ink in inks:
        bits += difference_bits(127 - ink) + "0"
    segments = [(0xEE, b"Adobe\0d" + bytes(5)), *[(0xE2, b"ICC_PROFILE\0\1\1" + icc)] * bool(icc),
                (0xDB, b"\0" + b"\x08" * 64),
                (0xC0, b"\x08\0\x08\0\x08\4" + b"".join(bytes((n, 0x11, 0)) for n in range(1, 5))),
                (0xC4, bytes(5) + b"\x0c" + bytes(11) + bytes(range(12)) + b"\x10\1" + bytes(16)),
                (0xDA, b"\4\1\0\2\0\3\0\4\0\0\x3f\0")]
    return b"\xff\xd8" + first + b"".join(segment(*each) for each in segments) + scan_data(bits) + b"\xff\xd9"


def lossless_jpeg(pixels: list[tuple[int, ...]], precision: int) -> bytes:
    """One row, in which each sample is predicted from its left."""
    ids = range(1, len(pixels[0]) + 1)
    lefts = [(1 << precision - 1,) * len(ids), *pixels]
    bits = "".join(difference_bits(sample - left) for pair in zip(pixels, lefts) for sample, left in zip(*pair))
    frame = struct.pack(">BHHB", precision, 1, len(pixels), len(ids)) + b"".join(bytes((n, 0x11, 0)) for n in ids)
    return (b"\xff\xd8" + segment(0xC3, frame) + segment(0xC4, bytes(5) + b"\x10" + bytes(11) + bytes(range(16)))
            + segment(0xDA, bytes((len(ids), *(byte for n in ids for byte in (n, 0)), 1, 0, 0))) + scan_data(bits)
            + b"\xff\xd9")


def exif(orientation: int) -> bytes:
    """With a GPS latitude."""
    return struct.pack(">2sHI H HHIHxx HHII I H HHII I", b"MM", 42, 8, 2, 0x112, 3, 1, orientation, 0x8825, 4, 1, 38, 0,
                       1, 2, 4, 1, 52, 0)


def profile(size: int, space: bytes = b"RGB ", name: bytes = b"Test profile") -> bytes:
    head = struct.pack(">I12x4s108xI4sII4s4xI", size, space, 1, b"desc", 144, 13 + len(name), b"desc", len(name) + 1)
    return (head + name + b"\0").ljust(size, b"x")


def segment(marker: int, payload: bytes) -> bytes:
    return struct.pack(">BBH", 0xFF, marker, len(payload) + 2) + payload


def with_segment(jpeg: bytes, marker: int, payload: bytes) -> bytes:
    return jpeg[:20] + segment(marker, payload) + jpeg[20:]


def xmp(attributes: bytes) -> bytes:
    return RDF + b"<rdf:Description " + attributes + b"/></rdf:RDF></x:xmpmeta>"


def with_xmp(jpeg: bytes, attributes: bytes) -> bytes:
    return with_segment(jpeg, 0xE1, b"http://ns.adobe.com/xap/1.0/\0" + xmp(attributes))


def of_one_picture() -> dict[str, bytes]:
    """Files that all show RGB."""
    def bgr(row: bytes) -> bytes:
        return b"".join(PALETTE[index][::-1] for index in row)

    def numbers(scale: int) -> bytes:
        return b" ".join(b"%d" % (sample // 255 * scale) for sample in RGB)

    table = b"".join(colour[::-1] + b"\0" for colour in PALETTE)
    wide = b"".join(struct.pack(">H", sample * 257) for sample in RGB)
    packed = b"".join(struct.pack("<5H2x", *((0, 0xF800, 0x7E0, 0x1F)[index] for index in row)) for row in ROWS[::-1])
    return {
        "raw.ppm": ppm(WIDTH, HEIGHT, RGB),
        "plain.ppm": b"P3 # comment\r\n5 2\n# another\n1000\n" + numbers(1000) + b"\n",
        "wide.ppm": b"P6 5 2 65535\n" + wide,
        "narrow.ppm": b"P6 5 2 15\n" + bytes(sample // 17 for sample in RGB),
        "rgb.pam": pam(3, b"RGB", RGB),
        "rgb.png": png([RGB[:15], RGB[15:]]),
        "wide.png": png([wide[:30], wide[30:]], depth=16),
        "palette.png": png(ROWS, 3, before=chunk(b"PLTE", b"".join(PALETTE))),
        "rgb.bmp": bmp(24, bgr(ROWS[1]) + b"\0" + bgr(ROWS[0]) + b"\0"),
        "top-down.bmp": bmp(8, ROWS[0] + bytes(3) + ROWS[1] + bytes(3), table=table, size=(WIDTH, -HEIGHT)),
        "fields.bmp": bmp(16, packed, 3, struct.pack("<3I", 0xF800, 0x7E0, 0x1F)),
        "runs8.bmp": bmp(8, b"\0\5" + ROWS[1] + b"\0\0\0\3\1\1\2\1\3\0\1", 1, table),
        "runs4.bmp": bmp(4, b"\0\2\1\0\0\3\x32\x10\0\0\3\x11\2\x23\0\1", 2, table),
        "rgb.tga": tga(2, 24, bgr(ROWS[1] + ROWS[0]), descriptor=0),
        "mirrored.tga": tga(2, 24, bgr(ROWS[0][::-1] + ROWS[1][::-1]), descriptor=0x30),
        "runs.tga": tga(9, 8, b"\x82\1\6\2\3" + ROWS[1], palette=bgr(bytes(range(4)))),
        "one.gif": gif(),
    }


def with_metadata(orientation: int = 6, profile_size: int = 200) -> bytes:
    """A PNG, with its Exif and XMP after the pixels."""
    before = chunk(b"iCCP", b"name\0\0" + zlib.compress(profile(profile_size)))
    before += chunk(b"pHYs", struct.pack(">IIB", 11811, 11811, 1))
    after = chunk(b"eXIf", exif(orientation)) + chunk(b"iTXt", b"XML:com.adobe.xmp\0\1\0\0\0" + zlib.compress(b"<x/>"))
    return png([RGB[:15], RGB[15:]], before=before, after=after)


if __name__ == "__main__":
    colours = chunk(b"gAMA", struct.pack(">I", 100000)) + chunk(b"cHRM", struct.pack(">8I", *range(9000, 73000, 8000)))
    raw = b"".join(map(raw_profile, (b"exif", b"xmp", b"icc", b"iptc"),
                       (exif(6), b"<x/>", cmyk_profile(), b"\x1c\2\5\0\0")))
    extra = {"metadata.png": with_metadata(), "bits.pbm": b"P4 9 1\n\xaa\x80", "tables.txt": b"A\r\n" + b"16, " * 64,
             "colours.png": png(ROWS, 0, before=colours + raw),
             "cicp.png": png(ROWS, 0, before=chunk(b"cICP", b"\x0c\r\0\1")),
             "packed.gif": packed_gif(ROWS * 5, True), "alpha.tga": tga_with_attribute(b"abcd", 4),
             "profile.bmp": bmp_v5(bytes(4), (1, 1), b"DEBM", icc=profile(200)),
             "cmyk.jpg": cmyk_jpeg((1, 2, 3, 4), cmyk_profile())}
    described: containers.Fields = {274: 6, 282: 300.0, 283: 300.0, 700: b"<x/>", 34665: {36867: "2020", 40965: {1: "R03"}}}
    inks = containers.page((8, 8), bytes(256), 5, {259: 7, 34675: cmyk_profile()})[0]
    extra |= {
        "strips.tif": containers.tiff(*[containers.page((WIDTH, HEIGHT), RGB, 2, described, compression=5, rows=1)] * 2),
        "tiles.tif": containers.tiff(containers.page((17, 1), range(34), 0, {338: 1}, 12, ">", 8, planar=True, tiled=True),
                                     order=">", big=True),
        "palette.tif": containers.tiff(containers.page((WIDTH, 1), ROWS[0], 3, {320: list(range(12))}, bits=2)),
        "deep.tif": containers.tiff(containers.page((2, 1), range(8), 2, {338: 1, 34675: linear_profile()}, bits=12)),
        "fax.tif": containers.tiff(({256: 8, 257: 2, 259: 3, 262: 0}, [containers.from_bits("000000000001 10011" * 2)])),
        "jpeg.tif": containers.tiff((inks, [cmyk_jpeg((1, 2, 3, 4))])),
        "frames.webp": containers.webp(10, containers.webp_frame() + containers.riff_chunk(b"EXIF", exif(6))),
    }
    for name, content in (of_one_picture() | extra).items():
        Path(sys.argv[1], name).write_bytes(content)
