"""What the tests work on. Pillow, which has libjpeg-turbo inside, is their witness."""
import io
import os
import subprocess
import sys
import textwrap
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from PIL import Image

import jfif

ROOT = Path(__file__).resolve().parents[3]
CORPUS = Path(os.environ.get("JFIF_CORPUS", ROOT.parent / "shared/corpus"))

PHOTO: Any = np.asarray(Image.open(ROOT / "testdata/coffee.png").convert("RGB"))
# No side is a multiple of eight.
SMALL: Any = PHOTO[100:175, 200:301].copy()

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")


def saved(pixels: Any, mode: str | None = None, **options: Any) -> bytes:
    file = io.BytesIO()
    image = Image.fromarray(pixels)
    (image.convert(mode) if mode else image).save(file, "JPEG", **options)
    return file.getvalue()


def opened(file: bytes) -> Any:
    return np.asarray(Image.open(io.BytesIO(file)))


def exif(orientation: int) -> bytes:
    tags = Image.Exif()
    tags[0x0112] = orientation
    tags[0x010F] = "A camera"
    return tags.tobytes()


def psnr(a: Any, b: Any) -> float:
    assert a.shape == b.shape
    return float(10 * np.log10(255 ** 2 / max(np.mean((a.astype(float) - b) ** 2), 1e-9)))


def with_size(file: bytes, width: int, height: int) -> bytes:
    at = next(segment.offset for segment in jfif.segments(file) if isinstance(segment.fields, jfif.FrameHeader)) + 5
    return file[:at] + height.to_bytes(2, "big") + width.to_bytes(2, "big") + file[at + 4:]


def run_python(program: str) -> str:
    """For what concerns a whole process. The program has all the names of this module."""
    setup = f"import sys; sys.path.insert(0, {str(Path(__file__).parent)!r}); from pictures import *\n"
    result = subprocess.run([sys.executable, "-B", "-c", setup + textwrap.dedent(program)], capture_output=True, text=True,
                            timeout=200)
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout.strip()


class OnlyDLPack:
    """As a tensor of PyTorch or JAX is: without the buffer protocol."""

    def __init__(self, array: Any) -> None:
        self.array = array

    def __dlpack__(self, **options: Any) -> Any:
        return self.array.__dlpack__(**options)

    def __dlpack_device__(self) -> Any:
        return self.array.__dlpack_device__()


FILE = saved(SMALL, quality=90)
PIXELS = opened(FILE)
GRAY_FILE = saved(SMALL, "L")
CMYK_FILE = saved(SMALL, "CMYK")
CUT_FILE = FILE[:len(FILE) * 2 // 3]
