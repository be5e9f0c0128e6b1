"""Opens files from every encoder mode and sampling in real viewers, and compares what they show by PSNR."""
import base64
import io
import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

ROOT = Path(__file__).resolve().parents[1]
BIN = Path(os.environ.get("JFIF_BIN", ROOT / "build/release/bin"))
Pixels = NDArray[np.float64]

SAMPLINGS = {name: ["--subsampling", name] for name in ("444", "422", "440", "420", "411")} | {"gray": ["--gray"]}
MODES: dict[str, list[str]] = {
    "plain": [],
    "q100": ["-q", "100"],
    "optimize": ["--optimize", "--restart", "3", "--comment", "hello", "--dpi", "300"],
    "linear": ["--linear-quant", "2"],
    "psnr": ["--tune", "psnr"],
    "visual": ["--tune", "visual"],
    "size": ["--target-size", "9K"],
    "db": ["--tune", "psnr", "--target-psnr", "30"],
    "progressive": ["--progressive"],
    "refined": ["--progressive", "-q", "98", "--restart", "7"],
}

# Chromium and Pillow decode with libjpeg-turbo. The other two have their own IDCT and upsampling, and the
# standard leaves upsampling open.
LEAST_PSNR = {"Chromium": 50, "Pillow": 50, "FFmpeg": 40, "ISO reference": 40}

CANVAS_SCRIPT = """<script>onload = () => {
  const shown = [...document.images].map(image => {
    const canvas = Object.assign(document.createElement('canvas'), {width: image.width, height: image.height});
    canvas.getContext('2d').drawImage(image, 0, 0);
    return canvas.toDataURL();
  });
  document.body.textContent = shown.join(' ');
}</script>"""

PAGE_SCRIPT = """<script>onload = () => {
  const page = frames[0].document, links = [...page.querySelectorAll('a')];
  const overlay = () => frames[0].getComputedStyle(page.querySelector('.bits')).display;
  const before = overlay();
  page.querySelector('#overlay').click();
  document.body.textContent = ['result', [...page.images].map(image => image.naturalWidth), before, overlay(),
    links.length > 6 && links.every(link => page.querySelector(link.hash)), page.scripts.length].join(' ');
}</script>"""


def run(*command: str | Path) -> bytes:
    return subprocess.run(command, capture_output=True, check=True, timeout=300, stdin=subprocess.DEVNULL).stdout


def pixels_of(file: bytes) -> Pixels:
    return np.asarray(Image.open(io.BytesIO(file)).convert("RGB"), float)


def psnr(a: Pixels, b: Pixels) -> float:
    error = float(((a - b) ** 2).mean())
    return 10 * math.log10(255**2 / error) if error else math.inf


def in_chromium(page: Path, html: str) -> str:
    page.write_text(html)
    browser = os.environ.get("CHROMIUM") or shutil.which("chromium") or "chromium-browser"
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
             "--disable-component-update", "--disable-sync", "--allow-file-access-from-files",
             f"--user-data-dir={page.parent}/profile"]
    if os.geteuid() == 0:
        flags.append("--no-sandbox")  # It refuses to start as root otherwise.
    return run(browser, *flags, "--dump-dom", page.as_uri()).decode()


def show_in_chromium(files: list[Path]) -> list[Pixels]:
    dom = in_chromium(files[0].parent / "all.html", "".join(f"<img src='{f.name}'>" for f in files) + CANVAS_SCRIPT)
    return [pixels_of(base64.b64decode(data)) for data in re.findall(r"data:image/png;base64,([\w+/=]+)", dom)]


def show_in_ffmpeg(file: Path) -> Pixels:
    return pixels_of(run("ffmpeg", "-v", "error", "-xerror", "-err_detect", "explode", "-i", file, "-sws_flags",
                         "bilinear+accurate_rnd+full_chroma_int", "-pix_fmt", "rgb24", "-c:v", "ppm", "-f",
                         "image2pipe", "-"))


def show_in_reference(file: Path) -> Pixels:
    run("jpeg", file, file.with_suffix(".pnm"))
    return pixels_of(file.with_suffix(".pnm").read_bytes())


def make_files(folder: Path) -> list[Path]:
    source = folder / "source.png"
    Image.open(ROOT / "testdata/astronaut.png").crop((100, 20, 403, 241)).save(source)
    files = []
    for sampling, sampling_flags in SAMPLINGS.items():
        for mode, flags in MODES.items():
            files.append(folder / f"{sampling}-{mode}.jpg")
            run(BIN / "jfif", "encode", source, "-o", files[-1], *sampling_flags, *flags)
    files.append(folder / "turned.jpg")
    run(BIN / "jfif", "transform", folder / "422-plain.jpg", "--rotate", "90", "--trim", "-o", files[-1])
    return files


def report_page_works(file: Path) -> bool:
    """Both pictures load, the overlay switches, every link has its target, and a comment stays text."""
    hostile = file.with_name("hostile.jpg")
    run(BIN / "jfif", "encode", file, "-o", hostile, "--comment", "<script>alert(1)</script><img src=x>")
    run(BIN / "jfif-dump", hostile, "--html", file.with_name("report.html"))
    dom = in_chromium(file.with_name("frame.html"), "<iframe src='report.html'></iframe>" + PAGE_SCRIPT)
    return "result 303,38 block none true 0" in dom


def main() -> int:
    def each(show: Callable[[Path], Pixels]) -> list[Pixels]:
        return [show(file) for file in files]

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        files = make_files(Path(folder))
        ours = each(lambda file: pixels_of(run(BIN / "jfif", "decode", file, "--strict", "--format", "ppm", "-o", "-")))
        shown = {"Chromium": show_in_chromium(files), "Pillow": each(lambda file: pixels_of(file.read_bytes())),
                 "FFmpeg": each(show_in_ffmpeg), "ISO reference": each(show_in_reference)}
        results = [report_page_works(files[0])]
    print(f"The page of jfif-dump --html {'works' if results[0] else 'FAILS'} in Chromium.")
    for viewer, pictures in shown.items():
        scores = [psnr(a, b) for a, b in zip(ours, pictures, strict=True)]
        worst = int(np.argmin(scores))
        print(f"{viewer:14} {len(scores)} files, least PSNR to our decoder {scores[worst]:.1f} dB ({files[worst].name})")
        results += [score >= LEAST_PSNR[viewer] for score in scores]
    print(f"{sum(results)} passed, {results.count(False)} failed")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
