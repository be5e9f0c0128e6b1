"""Lossless, 12-bit and arithmetic decoding against libjpeg-turbo 3, on one thread: rare_processes.py PREFIX [ROW...]

Each call of ours allocates its result. Theirs decodes into memory that it is given, with a handle that it keeps.
"""
import ctypes
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

import jfif

ROOT = Path(__file__).resolve().parents[2]
CORPUS = Path(os.environ.get("JFIF_CORPUS", ROOT.parent / "shared/corpus"))
PREFIX = Path(sys.argv[1])
TURBO = ctypes.CDLL(str(PREFIX / "lib/libturbojpeg.so.0"))
TURBO.tj3Init.restype = ctypes.c_void_p
DECOMPRESS, RGB, GRAY = 1, 0, 6  # TurboJPEG's numbers.

# The precision, whether it is gray, and cjpeg's flags for each file of a picture.
QUALITIES = ["-quality 75", "-quality 90", "-quality 95 -sample 1x1"]
PREDICTORS = ["-lossless 1", "-lossless 4", "-lossless 7"]
ROWS = {
    "lossless, 8-bit RGB": (8, False, PREDICTORS),
    "lossless, 12-bit gray": (12, True, PREDICTORS),
    "lossless, 16-bit gray": (16, True, PREDICTORS),
    "lossless, 16-bit RGB": (16, False, PREDICTORS),
    "12-bit colour": (12, False, QUALITIES),
    "12-bit gray": (12, True, QUALITIES),
    "arithmetic": (8, False, [f"-arithmetic {flags}" for flags in QUALITIES]),
    "arithmetic, progressive": (8, False, [f"-arithmetic -progressive {flags}" for flags in QUALITIES]),
}


def deepened(path: Path, precision: int, is_gray: bool) -> Any:
    """With noise in the bits that the photo lacks, as a sensor would have."""
    pixels = np.asarray(Image.open(path).convert("L" if is_gray else "RGB")).astype(np.uint16)
    deep = (pixels << 8 | np.random.default_rng(1).integers(0, 256, pixels.shape, np.uint16)) >> (16 - precision)
    return deep.astype(np.uint8) if precision == 8 else deep


def best_times(contenders: list[Callable[[], object]]) -> list[float]:
    def seconds_of(work: Callable[[], object]) -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return [min(times) for times in zip(*([seconds_of(work) for work in contenders] for _ in range(4)))]


def race(pixels: Any, precision: int, flags: str) -> list[float]:
    """In nanoseconds a pixel."""
    height, width = pixels.shape[:2]
    netpbm = f"P{5 if pixels.ndim == 2 else 6} {width} {height} {2 ** precision - 1}\n".encode()
    file = subprocess.check_output([PREFIX / "bin/cjpeg", "-precision", str(precision), *flags.split()],
                                   input=netpbm + pixels.astype(pixels.dtype.newbyteorder(">")).tobytes())
    handle, theirs = ctypes.c_void_p(TURBO.tj3Init(DECOMPRESS)), np.empty_like(pixels)
    decompress = getattr(TURBO, f"tj3Decompress{precision}")
    layout = GRAY if pixels.ndim == 2 else RGB
    arguments = (handle, file, ctypes.c_size_t(len(file)), ctypes.c_void_p(theirs.ctypes.data), 0, layout)
    times = best_times([lambda: jfif.decode(file, dtype=pixels.dtype), lambda: decompress(*arguments)])
    TURBO.tj3Destroy(handle)
    if not np.array_equal(jfif.decode(file, dtype=pixels.dtype), theirs):
        sys.exit(f"The samples differ with {flags}")
    return [1e9 * seconds / (width * height) for seconds in times]


def main() -> None:
    print(f"ns a pixel, with {jfif.instruction_set()}.\n")
    print("| | small | turbo | ratio | large | turbo | ratio |\n|---|--:|--:|--:|--:|--:|--:|")
    for name, (precision, is_gray, settings) in ROWS.items():
        if sys.argv[2:] and not any(word in name for word in sys.argv[2:]):
            continue
        cells = []
        for folder, step in (("photos", 3), ("large", 1)):
            paths = sorted((CORPUS / folder).glob("*.png"))[::step] or sorted((ROOT / "testdata").glob("*.png"))
            races = [race(deepened(path, precision, is_gray), precision, flags) for path in paths for flags in settings]
            ours, theirs = map(statistics.geometric_mean, zip(*races))
            cells.append(f"{ours:.2f} | {theirs:.2f} | **{theirs / ours:.2f}x**")
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
