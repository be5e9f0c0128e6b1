"""Every coding process against other decoders: processes.py [PREFIX OF LIBJPEG-TURBO 3]

It prints the table of docs/conformance.md. A file passes if it is whole to us, if each oracle that opens it agrees, if
there is such an oracle, and if a third of it is not called whole.
"""
import itertools
import os
import re
import struct
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pydicom
from PIL import Image

import jfif

ROOT = Path(__file__).resolve().parents[1]
CORPUS = Path(os.environ.get("JFIF_CORPUS", ROOT.parent / "shared/corpus"))
TURBO_3 = Path(sys.argv[1]) / "bin" if sys.argv[1:] else None
PHOTO = np.asarray(Image.open(ROOT / "testdata/astronaut.png").convert("RGB"))[20:171, 100:303]


@dataclass
class Case:
    name: str
    file: bytes
    tables: bytes | None = None
    # What a lossless file was made from.
    source: Any = None
    # A file of the same picture, for the oracles that cannot read this one.
    twin: bytes | None = None


def run(*command: str | Path, given: bytes) -> bytes | None:
    result = subprocess.run(command, input=given, capture_output=True, timeout=60)
    return result.stdout if result.returncode in (0, 2) and result.stdout else None  # 2 is a warning.


def to_netpbm(samples: Any, precision: int) -> bytes:
    header = f"P{5 if samples.ndim == 2 else 6} {samples.shape[1]} {samples.shape[0]} {2 ** precision - 1}\n"
    return header.encode() + bytes(samples.astype(">u2" if precision > 8 else "u1").tobytes())


def djpeg(program: str | Path, file: bytes) -> Any:
    picture = run(program, "-pnm", given=file)
    header = re.match(rb"P([56])\s(\d+) (\d+)\s(\d+)\s", picture or b"")
    if not picture or not header:
        return None
    kind, width, height, largest = map(int, header.groups())
    samples = np.frombuffer(picture[header.end():], ">u2" if largest > 255 else "u1")
    return samples.reshape((height, width, 3) if kind == 6 else (height, width))


def reference_planes(file: bytes) -> list[Any]:
    """By the ISO reference decoder. None if it refuses."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in").write_bytes(file.replace(b"Adobe\0\x65", b"Adobe\0\x64"))  # It knows only version 100.
        result = subprocess.run(["jpeg", "-U", "in", "out"], cwd=folder, capture_output=True, timeout=60)
        planes = []
        for header in sorted(Path(folder).glob("out_*.h")) if b"fail" not in result.stderr else ():
            bits, width, height = map(int, header.read_text().split()[2:])
            planes.append(np.fromfile(header.with_suffix(".raw"), ">u2" if bits > 8 else "u1").reshape(height, width))
        return planes


def scans_as_gray_files(case: Case) -> Iterator[bytes]:
    """Each scan of one component, with the tables and a frame of its own."""
    head = (case.tables or b"")[:-2]
    parts = list(jfif.segments(case.file))
    frame = next(part.fields for part in parts if isinstance(part.fields, jfif.FrameHeader))
    most_across = max(each.horizontal_sampling for each in frame.components)
    most_down = max(each.vertical_sampling for each in frame.components)
    for part, after in zip(parts, parts[1:]):
        if part.kind == "marker" and jfif.marker_name(part.marker) in ("DQT", "DHT", "DRI"):
            head += case.file[part.offset:after.offset]
        if isinstance(part.fields, jfif.ScanHeader):
            (member,) = part.fields.components
            own = next(each for each in frame.components if each.id == member.id)
            height = -(-frame.height * own.vertical_sampling // most_down)
            width = -(-frame.width * own.horizontal_sampling // most_across)
            yield (head + struct.pack(">HHBHH4B", 0xFFC0, 11, 8, height, width, 1, own.id, 0x11, own.quantization_table)
                   + case.file[part.offset:after.offset + after.size] + b"\xff\xd9")


def largest_error(ours: Any, theirs: Any) -> int:
    return int(np.abs(ours.astype(int) - theirs).max()) if ours.shape == theirs.shape else 1 << 16


def fault_of(case: Case, turbo_2: Any, turbo_3: Any) -> str | None:
    # One of pydicom's files has half an Adobe header, so its colours are rightly in doubt.
    verdict = jfif.verdict_of(each for each in jfif.check(case.file, tables=case.tables) if each.rule != "adobe-header")
    if verdict not in ("valid", "nonconforming"):
        return f"it is {verdict}"
    if all(not isinstance(part.fields, jfif.FrameHeader) for part in jfif.segments(case.file)):
        return None
    header = jfif.read_header(case.file, tables=case.tables)
    planes = jfif.decode_planes(case.file, case.tables)
    pixels = jfif.decode(case.file, dtype="uint16", tables=case.tables)
    witnesses = {"libjpeg-turbo 2": turbo_2, "libjpeg-turbo 3": turbo_3, "its source": case.source}
    errors = {name: largest_error(pixels, theirs) for name, theirs in witnesses.items() if theirs is not None}
    if header.components > 4:
        grays = [djpeg("djpeg", scan) for scan in scans_as_gray_files(case)]
        errors["its scans in libjpeg-turbo 2"] = max(map(largest_error, planes, grays)) + abs(len(planes) - len(grays))
    # The reference mispredicts the first sample under a point transform, so a known source goes before it.
    elif case.source is None and (reference := reference_planes(case.twin or case.file)):
        # The standard does not fix the inverse DCT's rounding. At 12 bits, libjpeg-turbo's is up to 3 from the reference's.
        leeway = 0 if header.lossless else 1 if header.precision == 8 else 3
        errors["the ISO reference"] = max(max(map(largest_error, planes, reference)) - leeway, 0)
    if not errors or any(errors.values()):
        return f"its errors are {errors}"

    long_scans = [part for part in jfif.segments(case.file) if part.kind == "scan_data" and part.size > 60]
    for data, end in itertools.product(long_scans[-1:], (b"", b"\xff\xd9")):
        if end and header.arithmetic and data.size < 1000:
            continue  # The zeros that follow arithmetic codes soon end a few blocks, which makes a valid file.
        cut = case.file[:data.offset + data.size // 3] + end
        if (verdict := jfif.verdict_of(jfif.check(cut, tables=case.tables))) not in ("damaged", "unreadable"):
            return f"a third of it is {verdict}"
    return None


def t83(name: str) -> Iterator[Case]:
    if (path := CORPUS / f"t83/{name}.jpg").exists():
        yield Case(name, path.read_bytes(), path.with_stem("B1").read_bytes() if name == "B2" else None)


def suite(folder: str) -> Iterator[Case]:
    for path in sorted((CORPUS / "jpeg/suite" / folder).glob("*.jpg")):
        twin = path.with_stem("32x32x8_grayscale").read_bytes() if "dnl" in path.name else None
        yield Case(path.name, path.read_bytes(), twin=twin)


def deepened(precision: int) -> Any:
    """The photo, with noise in the bits that it lacks."""
    noise = np.random.default_rng(precision).integers(0, 256, PHOTO.shape)
    return (PHOTO.astype(int) * 256 + noise) >> (16 - precision)


def dct_files(cjpeg: str | Path, precision: int, *coding: str) -> Iterator[Case]:
    samplings = ("-grayscale", "-rgb", *(f"-sample {each}" for each in ("1x1", "2x1", "1x2", "2x2", "4x2", "3x1")))
    modes = ("-quality 30", "-quality 100", "-restart 5B", "-progressive", "-progressive -quality 98 -restart 1")
    for sampling, mode in itertools.product(samplings, modes):
        flags = [*coding, *sampling.split(), *mode.split()] + (["-precision", "12"] if precision == 12 else [])
        yield Case(" ".join(flags), run(cjpeg, *flags, given=to_netpbm(deepened(precision), precision)) or b"")


def lossless_files(cjpeg: Path) -> Iterator[Case]:
    for precision, predictor in itertools.product(range(2, 17), range(1, 8)):
        shift = (precision + predictor) % 3 % precision
        source = deepened(precision) if predictor % 2 == precision % 2 else deepened(precision)[..., 1]
        flags = ["-precision", str(precision), "-lossless", f"{predictor},{shift}", "-restart", str(predictor % 3)]
        file = run(cjpeg, *flags, given=to_netpbm(source, precision))
        yield Case(" ".join(flags), file or b"", source=source >> shift << shift)


def reference_files() -> Iterator[Case]:
    modes = ("", "-z 203", "-n", "-s 1x1,2x2,2x1")
    for precision, coding, mode in itertools.product((5, 8, 12, 16), ("-h", "-a"), modes):
        is_subsampled = "-s" in mode
        source = deepened(precision)[:150, :202 if is_subsampled else 203]
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "in.ppm").write_bytes(to_netpbm(source, precision))
            subprocess.check_output(["jpeg", "-p", "-c", coding, *mode.split(), "in.ppm", "out"], cwd=folder)
            file = Path(folder, "out").read_bytes()
        yield Case(f"{precision} bits {coding} {mode}", file, source=None if is_subsampled else source)


def medical_files() -> Iterator[Case]:
    for path in sorted((Path(pydicom.__file__).parent / "data/test_files").glob("*.dcm")):
        if re.search(rb"1\.2\.840\.10008\.1\.2\.4\.(50|51|57|70)", path.read_bytes()[:1000]):
            record = pydicom.dcmread(path)
            if "PixelData" in record:
                yield Case(path.name, next(pydicom.encaps.generate_frames(record.PixelData, number_of_frames=1)))


def groups() -> dict[str, Callable[[], Iterator[Case]]]:
    def with_turbo_3(make: Callable[[Path], Iterator[Case]]) -> Callable[[], Iterator[Case]]:
        return lambda: make(TURBO_3 / "cjpeg") if TURBO_3 else iter(())

    return {
        "T.83 A1: baseline": lambda: t83("A1"),
        "T.83 B1: only tables": lambda: t83("B1"),
        "T.83 B2: 255 components, with B1's tables": lambda: t83("B2"),
        "T.83 C1: extended": lambda: t83("C1"),
        "T.83 E1: 12 bits": lambda: t83("E1"),
        "T.83 O1: lossless, subsampled": lambda: t83("O1"),
        "jpegsuite: baseline": lambda: suite("baseline"),
        "jpegsuite: extended, Huffman": lambda: suite("extended_huffman"),
        "jpegsuite: extended, arithmetic": lambda: suite("extended_arithmetic"),
        "jpegsuite: progressive, Huffman": lambda: suite("progressive_huffman"),
        "jpegsuite: progressive, arithmetic": lambda: suite("progressive_arithmetic"),
        "jpegsuite: lossless, Huffman": lambda: suite("lossless_huffman"),
        "jpegsuite: lossless, arithmetic": lambda: suite("lossless_arithmetic"),
        "cjpeg 2: arithmetic": lambda: dct_files("cjpeg", 8, "-arithmetic"),
        "cjpeg 3: 12 bits, Huffman": with_turbo_3(lambda cjpeg: dct_files(cjpeg, 12)),
        "cjpeg 3: 12 bits, arithmetic": with_turbo_3(lambda cjpeg: dct_files(cjpeg, 12, "-arithmetic")),
        "cjpeg 3: lossless, 2 to 16 bits": with_turbo_3(lossless_files),
        "ISO encoder: lossless, both codings": reference_files,
        "pydicom: medical pictures": medical_files,
    }


def main() -> int:
    warnings.simplefilter("ignore")
    failures = []
    print("| Streams | Files | jfif | libjpeg-turbo 2.1 | libjpeg-turbo 3 |\n|---|--:|--:|--:|--:|")
    for title, make in groups().items():
        counts = np.zeros(4, int)
        for case in make():
            whole = (case.tables or b"") + case.file
            turbo_2, turbo_3 = djpeg("djpeg", whole), djpeg(TURBO_3 / "djpeg", whole) if TURBO_3 else None
            try:
                fault = fault_of(case, turbo_2, turbo_3)
            except jfif.Error as error:
                fault = str(error)
            if fault:
                failures.append(f"{title}, {case.name}: {fault}")
            counts += (1, not fault, turbo_2 is not None, turbo_3 is not None)
        cells = [str(count) for count in counts[:4 if TURBO_3 else 3]] if counts[0] else []
        print(f"| {title} | {' | '.join(cells + ['skipped'] * (4 - len(cells)))} |", flush=True)
    print(*failures, f"{len(failures)} failed", sep="\n")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
