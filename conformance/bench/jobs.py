"""The everyday jobs as whole processes, in turn with the programs that people use for them."""
import functools
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
JFIF = Path(os.environ.get("JFIF_BIN", ROOT / "build/release/bin")) / "jfif"
CORPUS = Path(os.environ.get("JFIF_CORPUS", ROOT.parent / "shared/corpus"))
sys.path.append(str(ROOT / "cli/tests"))
import samples  # noqa: E402

Command = list[str | Path]


@functools.cache
def located(program: str | Path) -> str | Path:
    """So that searching the path is not timed."""
    return shutil.which(program) or program


def run(command: Command) -> bytes:
    words = [located(command[0]), *command[1:]]
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL).stdout


def seconds_of(command: Command) -> float:
    start = time.perf_counter()
    run(command)
    return time.perf_counter() - start


def race(name: str, pairs: list[tuple[Command, Command]], rounds: int) -> None:
    """Each pair is ours and theirs. A time is the sum, over the pairs, of the median round."""
    ours = theirs = 0.0
    for first, second in pairs:
        times = [(seconds_of(first), seconds_of(second)) for _ in range(rounds)]
        ours += statistics.median(each[0] for each in times)
        theirs += statistics.median(each[1] for each in times)
    scale = 1000 / len(pairs)
    print(f"| {name} | {scale * ours:.1f} | {scale * theirs:.1f} | **{theirs / ours:.2f}x** |", flush=True)


def pictures(folder: str) -> list[Image.Image]:
    paths = sorted((CORPUS / folder).glob("*.png")) or sorted((ROOT / "testdata").glob("*.png"))
    return [Image.open(path).convert("RGB") for path in paths]


def twelve_megapixels(tiles: list[Image.Image]) -> Image.Image:
    """Side by side at their own size, since enlarging them would make them easy."""
    mosaic = Image.new("RGB", (4000, 3000))
    y = count = 0
    while y < mosaic.height:
        x, lowest = 0, mosaic.height
        while x < mosaic.width:
            tile = tiles[count % len(tiles)]
            mosaic.paste(tile, (x, y))
            x, lowest, count = x + tile.width, min(lowest, tile.height), count + 1
        y += lowest
    return mosaic


def display_p3() -> bytes:
    png = samples.png([samples.RGB[:15], samples.RGB[15:]], before=samples.chunk(b"cICP", bytes((12, 13, 0, 1))))
    Path("p3.png").write_bytes(png)
    run([JFIF, "encode", "p3.png"])
    return bytes(Image.open("p3.jpg").info["icc_profile"])


def progressive() -> None:
    files = []
    for number, picture in enumerate(pictures("photos")):
        picture.save("photo.ppm")
        for quality in ("75", "85", "95"):
            files.append(Path(f"{number}-{quality}.jpg"))
            files[-1].write_bytes(run(["cjpeg", "-quality", quality, "photo.ppm"]))
    pairs: list[tuple[Command, Command]] = [
        ([JFIF, "transform", file, "--progressive", "--threads", "1", "-o", "-"], ["jpegtran", "-progressive", file])
        for file in [*files, Path("large.jpg")]]
    ours, theirs = (sum(len(run(pair[side])) for pair in pairs[:-1]) for side in (0, 1))
    race(f"Progressive, small photos: {100 * (1 - ours / theirs):.2f}% smaller than jpegtran's", pairs[:-1], 5)
    race("Progressive, 12 megapixels", pairs[-1:], 9)


def many_files() -> None:
    Image.open("large.jpg").resize((64, 48)).save("small.jpg")
    for count in (1000, 100_000):
        Path("many").mkdir()
        for number in range(count):
            shutil.copyfile("small.jpg", f"many/{number}.jpg")
        print(f"Optimizing {count} small files: {1e6 * seconds_of([JFIF, 'optimize', 'many']) / count:.0f} µs each")
        shutil.rmtree("many")


def time_ratios(name: str, pairs: list[tuple[Command, Command]], rounds: int) -> None:
    """How many times as long the first of each pair takes as the second."""
    ratios = []
    for first, second in pairs:
        times = [(seconds_of(first), seconds_of(second)) for _ in range(rounds)]
        ratios.append(statistics.median(each[0] for each in times) / statistics.median(each[1] for each in times))
    print(f"| {name} | {statistics.median(ratios):.1f} | {min(ratios):.1f} to {max(ratios):.1f} |", flush=True)


def tuning() -> None:
    def ours(source: str, *flags: str) -> Command:
        return [JFIF, "encode", source, "-o", "ours.jpg", "--threads", "1", *flags]

    print("| Times as long, on one thread | Median | Range |\n|---|--:|--:|")
    for folder in ("photos", "large"):
        sources = []
        for number, picture in enumerate(pictures(folder)):
            sources.append(f"{folder}-{number}.ppm")
            picture.save(sources[-1])
        for mode in ("visual", "psnr"):
            time_ratios(f"{folder}: `--tune {mode}` against cjpeg",
                        [(ours(source, "--tune", mode), ["cjpeg", "-quality", "85", "-outfile", "theirs.jpg", source])
                         for source in sources], 9)
        time_ratios(f"{folder}: `--target-ssimulacra2` against `--tune visual`",
                    [(ours(source, "--target-ssimulacra2", score), ours(source, "--tune", "visual"))
                     for source in sources for score in ("50", "70", "80", "90")], 3)


def start_up() -> None:
    """Whole processes, with PPM in and out."""
    print("| ms | jfif | peer | ratio |\n|---|--:|--:|--:|")
    race("`jfif --version`, against `cjpeg -version`", [([JFIF, "--version"], ["cjpeg", "-version"])], 300)
    squares = [photo.crop((0, 0, 512, 512)) for photo in pictures("photos")[::3]]
    for name, photos, rounds in (("512x512", squares, 40), ("large", pictures("large"), 15),
                                 ("12 megapixels", [twelve_megapixels(pictures("large"))], 15)):
        encoding: list[tuple[Command, Command]] = []
        decoding: list[tuple[Command, Command]] = []
        for number, photo in enumerate(photos):
            pixels, file = f"{number}.ppm", f"{number}.jpg"
            photo.save(pixels)
            photo.save(file, quality=85)
            encoding.append(([JFIF, "encode", pixels, "-o", "ours.jpg"],
                             ["cjpeg", "-quality", "85", "-outfile", "theirs.jpg", pixels]))
            decoding.append(([JFIF, "decode", file, "-o", "ours.ppm"], ["djpeg", "-outfile", "theirs.ppm", file]))
        race(f"`jfif encode`, {name}", encoding, rounds)
        race(f"`jfif decode`, {name}", decoding, rounds)


def jobs() -> None:
    profile = display_p3()
    twelve_megapixels(pictures("large")).save("large.jpg", quality=92, icc_profile=profile)
    twelve_megapixels(pictures("photos")).save("grainy.jpg", quality=92, icc_profile=profile)
    print("| ms | jfif | peer | ratio |\n|---|--:|--:|--:|")
    progressive()
    for name in ("large", "grainy"):
        web: Command = [JFIF, "encode", f"{name}.jpg", "-o", "ours.jpg", "--fit", "1600x1600", "--srgb", "--strip"]
        peer: Command = ["vipsthumbnail", f"{name}.jpg", "--size", "1600x1600", "--export-profile", "srgb", "-o",
                         "theirs.jpg[Q=85,strip]"]
        race(f"A web copy, {name}", [(web, peer)], 9)
        to_png: Command = [JFIF, "decode", f"{name}.jpg", "-o", "ours.png"]
        race(f"To PNG, {name}", [(to_png, ["vips", "copy", f"{name}.jpg", "theirs.png"])], 7)
    many_files()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(dir="/dev/shm" if os.path.isdir("/dev/shm") else None) as scratch:
        os.chdir(scratch)
        {"jobs": jobs, "start": start_up, "tuning": tuning}[sys.argv[1]]()
