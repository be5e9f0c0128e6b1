"""TIFF, WebP and HEIF files, built byte by byte. The coded pictures of the last two come from testdata/."""
import struct
import zlib
from collections.abc import Callable, Sequence
from pathlib import Path

TESTDATA = Path(__file__).resolve().parents[2] / "testdata"
# What the files named blocks.* show: two rows of three squares, each 32 pixels wide.
BLOCKS = ((200, 40, 40), (40, 200, 40), (40, 40, 200), (240, 240, 240), (128, 128, 128), (20, 20, 20))

# Whole numbers, bytes, text, a fraction, or a directory to point at.
Fields = dict[int, "int | list[int] | bytes | str | float | Fields"]


def tiff(*pages: tuple[Fields, list[bytes]], order: str = "<", big: bool = False) -> bytes:
    """Each page is its fields, and its strips or tiles. Those come last, so that a cut takes pixels."""
    word, size = ("Q", 8) if big else ("I", 4)

    def pack(layout: str, *values: int) -> bytes:
        return struct.pack(order + layout, *values)

    def append(data: bytes) -> int:
        body.extend(bytes(len(body) % 2) + data)
        return len(body) - len(data)

    def directory(fields: Fields, following: int = 0) -> int:
        entries = b""
        for tag, value in sorted(fields.items()):
            if isinstance(value, dict):
                kind, count, data = 4, 1, pack("I", directory(value))
            elif isinstance(value, str):
                kind, count, data = 2, len(value) + 1, value.encode() + b"\0"
            elif isinstance(value, bytes):
                kind, count, data = 7, len(value), value
            elif isinstance(value, float):
                kind, count, data = 5, 1, pack("2I", round(100 * value), 100)
            else:
                numbers = [value] if isinstance(value, int) else value
                kind, letter = (4, "I") if tag in (254, 273, 324) or max(numbers) > 65535 else (3, "H")
                count, data = len(numbers), pack(letter * len(numbers), *numbers)
            stored = data.ljust(size, b"\0") if len(data) <= size else pack(word, append(data))
            entries += pack("HH" + word, tag, kind, count) + stored
        return append(pack("Q" if big else "H", len(fields)) + entries + pack(word, following))

    start = 0
    for _ in range(2):  # The first time finds where the pixels start.
        body, first, at = bytearray(2 * size), 0, start
        for fields, pieces in reversed(pages):
            sizes = [len(piece) for piece in pieces]
            offsets = [at + sum(sizes[:i]) for i in range(len(pieces))]
            places: Fields = {324: offsets, 325: sizes} if 322 in fields else {273: offsets, 279: sizes}
            first, at = directory(places | fields, first), at + sum(sizes)
        start = len(body)
    body[:2 * size] = (b"II" if order == "<" else b"MM") + (pack("HHHQ", 43, 8, 0, first) if big else pack("HI", 42, first))
    return bytes(body) + b"".join(piece for _, pieces in reversed(pages) for piece in pieces)


def packed(values: Sequence[int], bits: int, order: str = "<") -> bytes:
    if bits == 16:
        return struct.pack(f"{order}{len(values)}H", *values)
    return from_bits("".join(f"{value:0{bits}b}" for value in values))


def from_bits(bits: str) -> bytes:
    bits = bits.replace(" ", "")
    return int(bits + "0" * (-len(bits) % 8), 2).to_bytes((len(bits) + 7) // 8, "big")


def lzw(data: bytes) -> bytes:
    """Only literals, with a clear code before the codes would grow."""
    return packed([code for at in range(0, len(data), 200) for code in (256, *data[at:at + 200])] + [257], 9)


def pack_bits(data: bytes) -> bytes:
    return b"".join(bytes([len(data[at:at + 128]) - 1]) + data[at:at + 128] for at in range(0, len(data), 128))


COMPRESSORS: dict[int, Callable[[bytes], bytes]] = {1: bytes, 5: lzw, 8: zlib.compress, 32773: pack_bits}


def page(size: tuple[int, int], values: Sequence[int], photometric: int, more: Fields = {}, bits: int = 8,
         order: str = "<", compression: int = 1, planar: bool = False, rows: int = 0,
         tiled: bool = False) -> tuple[Fields, list[bytes]]:
    """`values` are the samples of pixel after pixel. Tiles are 16 pixels square."""
    width, height = size
    samples = len(values) // (width * height)
    across, down = (16, 16) if tiled else (width, rows or height)

    def row(left: int, y: int, plane: Sequence[int]) -> bytes:
        return packed([values[(y * width + x) * samples + sample] if x < width and y < height else 0
                       for x in range(left, left + across) for sample in plane], bits, order)

    planes = [range(sample, sample + 1) for sample in range(samples)] if planar else [range(samples)]
    pieces = [b"".join(row(left, y, plane) for y in range(top, top + down) if tiled or y < height)
              for plane in planes for top in range(0, height, down) for left in range(0, width, across)]
    fields: Fields = {256: width, 257: height, 258: [bits] * samples, 259: compression, 262: photometric, 277: samples,
                      284: 1 + planar}
    shape: Fields = {322: across, 323: down} if tiled else {278: down}
    return fields | shape | more, [COMPRESSORS[compression](piece) for piece in pieces]


def sharing(fields: Fields, data: bytes, starts: Sequence[int], sizes: Sequence[int]) -> bytes:
    """A TIFF whose strips or tiles start at these places in `data`. One of size 0 is left out."""
    offsets, counts = (324, 325) if 322 in fields else (273, 279)

    def with_data_at(at: int) -> bytes:
        places = [at + start if size else 0 for start, size in zip(starts, sizes)]
        return tiff((fields | {offsets: places, counts: list(sizes)}, [data]))

    return with_data_at(len(with_data_at(0)) - len(data))


def flat_zstandard(size: int) -> bytes:
    """So many zeros, in blocks that are each one run (RFC 8878 3.1.1)."""
    runs = [min(size - at, 1 << 17) for at in range(0, size, 1 << 17)]
    return b"\x28\xb5\x2f\xfd\0\x38" + b"".join(struct.pack("<I", run << 3 | 2 | (i == len(runs)))
                                                for i, run in enumerate(runs, 1))


def riff_chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack("<4sI", kind, len(data)) + data + bytes(len(data) % 2)


def webp(flags: int, chunks: bytes, size: tuple[int, int] = (96, 64)) -> bytes:
    canvas = b"".join((side - 1).to_bytes(3, "little") for side in size)
    return riff_chunk(b"RIFF", b"WEBP" + riff_chunk(b"VP8X", struct.pack("<I", flags) + canvas) + chunks)


def webp_pixels() -> bytes:
    return (TESTDATA / "blocks.webp").read_bytes()[12:]


def webp_frame(left: int = 0) -> bytes:
    numbers = b"".join(number.to_bytes(3, "little") for number in (left // 2, 0, 95, 63, 100))
    return riff_chunk(b"ANMF", numbers + b"\0" + webp_pixels())


def box(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I4s", 8 + len(data), kind) + data


def full_box(kind: bytes, data: bytes, version: int = 0) -> bytes:
    return box(kind, bytes((version, 0, 0, 0)) + data)


def extent(width: int, height: int) -> bytes:
    return full_box(b"ispe", struct.pack(">II", width, height))


def nclx(primaries: int, curve: int, matrix: int = 6, full_range: bool = True) -> bytes:
    return box(b"colr", struct.pack(">4sHHHB", b"nclx", primaries, curve, matrix, 0x80 * full_range))


def crop(width: int, height: int, right: int, down: int) -> bytes:
    """Its middle lies so far from the picture's."""
    return box(b"clap", struct.pack(">8i", width, 1, height, 1, right, 1, down, 1))


# Its type, its data and its properties.
Item = tuple[bytes, bytes, list[bytes]]


def coded(name: str, *properties: bytes, size: tuple[int, int] = (96, 64)) -> Item:
    """The picture of a file in testdata/, with other properties."""
    file = (TESTDATA / name).read_bytes()
    kind, configuration = (b"hvc1", b"hvcC") if name.endswith("heic") else (b"av01", b"av1C")
    at = file.index(configuration) - 4
    settings = file[at:at + int.from_bytes(file[at:at + 4], "big")]
    return kind, file[file.index(b"mdat") + 4:], [settings, extent(*size), *properties]


def grid(columns: int, rows: int, width: int, height: int, *properties: bytes) -> Item:
    return b"grid", struct.pack(">4B2H", 0, 0, rows - 1, columns - 1, width, height), [extent(width, height), *properties]


def heif(*items: Item, links: Sequence[tuple[bytes, int, list[int]]] = ()) -> bytes:
    """The items are numbered from 1, which is the primary one. A link is its type, its item, and those it points at."""
    brand = b"avif" if any(kind == b"av01" for kind, _, _ in items) else b"heic"
    count = struct.pack(">H", len(items))
    names, uses, properties = b"", b"", list[bytes]()
    for number, (kind, _, own) in enumerate(items, 1):
        content_type = b"application/rdf+xml\0" * (kind == b"mime")
        names += full_box(b"infe", struct.pack(">HH4sx", number, 0, kind) + content_type, 2)
        uses += struct.pack(">HB", number, len(own)) + bytes(len(properties) + i + 1 for i in range(len(own)))
        properties += own
    references = b"".join(box(kind, struct.pack(f">{2 + len(to)}H", item, len(to), *to)) for kind, item, to in links)
    head = b""
    for _ in range(2):  # The first time finds where the data starts.
        places, at = b"", len(head) + 8
        for number, (_, data, _) in enumerate(items, 1):
            places, at = places + struct.pack(">HHHII", number, 0, 1, at, len(data)), at + len(data)
        head = box(b"ftyp", brand + bytes(4) + b"mif1" + brand) + full_box(b"meta", b"".join((
            full_box(b"hdlr", bytes(4) + b"pict" + bytes(13)), full_box(b"pitm", b"\0\1"),
            full_box(b"iloc", b"\x44\0" + count + places), full_box(b"iinf", count + names),
            full_box(b"iref", references) if links else b"",
            box(b"iprp", box(b"ipco", b"".join(properties)) + full_box(b"ipma", bytes(2) + count + uses)))))
    return head + box(b"mdat", b"".join(data for _, data, _ in items))
