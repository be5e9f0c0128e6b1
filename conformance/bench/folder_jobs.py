"""The web job and the archive's audit on a folder of camera photos, in turn with their peers."""
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from PIL import Image

from jobs import JFIF, display_p3, pictures, run, seconds_of, twelve_megapixels

WIDTHS = (400, 800, 1600)
ROUNDS = 7
# All at once, so that sharp has work for every core. It gives its own time, without Node's start.
SHARP = """
const sharp = require("sharp"), [widths, mode] = process.argv.slice(1), start = performance.now();
Promise.all(require("fs").readdirSync("camera").flatMap(name => widths.split(",").map(width =>
  sharp(`camera/${name}`).rotate().resize({width: +width, withoutEnlargement: true})
    .jpeg({quality: 85, mozjpeg: mode == "mozjpeg"}).toFile(`theirs/${width}-${name}`))))
  .then(() => console.log((performance.now() - start) / 1000));
"""


def make_photos() -> None:
    """A quarter are grainy, a quarter lie on their side, and half have a Display P3 profile."""
    profile = display_p3()
    smooth, grainy = pictures("large"), pictures("photos")
    for folder in ("camera", "progressive", "theirs"):
        Path(folder).mkdir()
    for number in range(8):
        tiles = grainy if number % 4 == 3 else smooth
        exif = Image.Exif()
        exif.update({0x0112: 6 if number % 4 == 1 else 1, 0x8769: {0x829A: 0.01}})
        twelve_megapixels(tiles[number % len(tiles):] + tiles[:number % len(tiles)]).save(
            f"camera/{number}.jpg", quality=92, exif=exif.tobytes(), icc_profile=profile if number % 2 else None)
        Path(f"progressive/{number}.jpg").write_bytes(run(["jpegtran", "-progressive", f"camera/{number}.jpg"]))


def race(name: str, ours: Callable[[], float], theirs: Callable[[], float]) -> None:
    our_time, their_time = map(statistics.median, zip(*((ours(), theirs()) for _ in range(ROUNDS))))
    print(f"| {name} | {1000 * our_time:.0f} | {1000 * their_time:.0f} | **{their_time / our_time:.1f}x** |", flush=True)


def main(packages: str) -> None:
    widths = ",".join(map(str, WIDTHS))

    def web(*flags: str) -> float:
        return seconds_of([JFIF, "encode", "camera", "--out-dir", "ours", "--widths", widths, "--srgb", "--strip", "--force",
                           *flags])

    def sharp(mode: str) -> float:
        return float(subprocess.check_output(["node", "-e", SHARP, widths, mode], env={**os.environ, "NODE_PATH": packages}))

    def vips() -> float:
        return sum(seconds_of(["sh", "-c", f"ls camera/*.jpg | xargs -P $(nproc) -n 4 vipsthumbnail --size '{width}x>' "
                                           f"--export-profile srgb -o $PWD/theirs/%s-{width}.jpg[Q=85,strip]"])
                   for width in WIDTHS)

    make_photos()
    print("| ms | jfif | peer | ratio |\n|---|--:|--:|--:|")
    race("Three widths, against sharp", web, lambda: sharp("plain"))
    race("Three widths, against vipsthumbnail", web, vips)
    race("Tuned, against sharp with mozjpeg", lambda: web("--tune", "visual"), lambda: sharp("mozjpeg"))
    for folder in ("camera", "progressive"):
        for flags in ([], ["--fingerprint"]):
            race(f"Checking {folder} {' '.join(flags)}, against jpeginfo -c",
                 lambda: seconds_of([JFIF.with_name("jfif-dump"), "--check", "--threads", "1", folder, *flags]),
                 lambda: seconds_of(["jpeginfo", "-c", *sorted(Path(folder).iterdir())]))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(dir="/dev/shm" if os.path.isdir("/dev/shm") else None) as scratch:
        os.chdir(scratch)
        main(sys.argv[1])
