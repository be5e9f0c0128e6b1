"""The Python package against its peers: packages.py [decode] [encode] [small] [loader] [batch]

Every call allocates its result, as a user's does. The contestants take turns, and each one's best round counts.
"""
import io
import multiprocessing
import os
import random
import statistics
import sys
import time
from collections.abc import Callable, Iterable
from importlib.metadata import version
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import cv2
import numpy as np
import simplejpeg
from PIL import Image

import jfif

ROOT = Path(__file__).resolve().parents[2]
CORPUS = Path(os.environ.get("JFIF_CORPUS", ROOT.parent / "shared/corpus"))
SETTINGS = ((75, "420"), (90, "420"), (95, "444"))
ROUNDS = 7
NAMES = ("jfif", "simplejpeg", "Pillow", "OpenCV")
SIDE = 224

Work = Callable[[], object]
Box = tuple[int, int, int, int]


def photos(folder: str) -> list[Any]:
    paths = sorted((CORPUS / folder).glob("*.png")) or sorted(ROOT.glob("testdata/*.png"))
    return [np.asarray(Image.open(path).convert("RGB")) for path in paths]


def middles(pictures: list[Any], width: int, height: int) -> list[Any]:
    fitting = (p for p in pictures if p.shape[0] >= height and p.shape[1] >= width)
    return [p[(p.shape[0] - height) // 2:, (p.shape[1] - width) // 2:][:height, :width].copy() for p in fitting]


def files_of(pictures: list[Any]) -> list[bytes]:
    return [simplejpeg.encode_jpeg(picture, quality, colorsubsampling=subsampling)
            for picture in pictures for quality, subsampling in SETTINGS]


def seconds(work: Work) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def best_times(works: Iterable[Work]) -> list[float]:
    contestants = list(works)
    return [min(times) for times in zip(*([seconds(work) for work in contestants] for _ in range(ROUNDS)))]


def in_turn(calls: list[list[Work]]) -> list[Work]:
    """One work for each contestant, which does its call of every case. Otherwise the CPU would learn a small file."""
    def all_of(works: Iterable[Work]) -> Work:
        def run() -> None:
            for work in works:
                work()
        return run

    return [all_of(works) for works in zip(*calls)]


def report(name: str, races: list[list[Work]], calls_in_race: int = 1) -> None:
    times = [1e6 * statistics.geometric_mean(column) / calls_in_race for column in zip(*map(best_times, races))]
    print(f"| {name} | {' | '.join(f'{each:,.0f}' for each in times)} | **{min(times[1:]) / times[0]:.2f}x** |", flush=True)


def with_opencv(file: bytes) -> Any:
    return cv2.imdecode(np.frombuffer(file, np.uint8), cv2.IMREAD_COLOR | cv2.IMREAD_IGNORE_ORIENTATION)


def decodings(file: bytes) -> list[Work]:
    if not np.array_equal(jfif.decode(file), simplejpeg.decode_jpeg(file)):
        raise RuntimeError("jfif's pixels are not simplejpeg's")
    return [lambda: jfif.decode(file), lambda: simplejpeg.decode_jpeg(file),
            lambda: np.asarray(Image.open(io.BytesIO(file))), lambda: with_opencv(file)]


def encodings(pixels: Any, quality: int, subsampling: Any) -> list[Work]:
    """Each starts from the form that it likes best: Pillow from its own image, and OpenCV from BGR."""
    image, bgr = Image.fromarray(pixels), pixels[..., ::-1].copy()
    flags = [cv2.IMWRITE_JPEG_QUALITY, quality,
             cv2.IMWRITE_JPEG_SAMPLING_FACTOR, getattr(cv2, f"IMWRITE_JPEG_SAMPLING_FACTOR_{subsampling}")]
    return [lambda: jfif.encode(pixels, quality=quality, subsampling=subsampling),
            lambda: simplejpeg.encode_jpeg(pixels, quality, colorsubsampling=subsampling),
            lambda: image.save(io.BytesIO(), "JPEG", quality=quality, subsampling=":".join(subsampling)),
            lambda: cv2.imencode(".jpg", bgr, flags)]


def random_box(chance: random.Random, width: int, height: int) -> Box:
    """As ImageNet is trained: 8% to 100% of the area, in proportions from 3:4 to 4:3."""
    while True:
        area, ratio = chance.uniform(0.08, 1) * width * height, (4 / 3) ** chance.uniform(-1, 1)
        across, down = round((area * ratio) ** 0.5), round((area / ratio) ** 0.5)
        if across <= width and down <= height:
            return chance.randint(0, width - across), chance.randint(0, height - down), across, down


def loader_steps(file: bytes, box: Box, out: Any) -> list[Work]:
    """The peers resize with their bilinear filter, as loaders do. It is cheaper than our Lanczos."""
    x, y, width, height = box

    def resized(pixels: Any) -> None:
        if (width, height) == (SIDE, SIDE):
            out[...] = pixels[y:y + height, x:x + width]
        else:
            cv2.resize(pixels[y:y + height, x:x + width], (SIDE, SIDE), out, interpolation=cv2.INTER_LINEAR)

    def with_pillow() -> None:
        image = Image.open(io.BytesIO(file)).crop((x, y, x + width, y + height))
        out[...] = np.asarray(image.resize((SIDE, SIDE), Image.Resampling.BILINEAR))

    return [lambda: jfif.decode(file, crop=box, size=(SIDE, SIDE), out=out),
            lambda: resized(simplejpeg.decode_jpeg(file)), with_pillow, lambda: resized(with_opencv(file))]


def race_decoding() -> None:
    for folder in ("photos", "large"):
        report(f"decode, {folder}", [decodings(file) for file in files_of(photos(folder))])


def race_encoding() -> None:
    for folder in ("photos", "large"):
        report(f"encode, {folder}", [encodings(picture, *setting) for picture in photos(folder) for setting in SETTINGS])


def race_small() -> None:
    pictures = middles(photos("photos"), 100, 75)
    report("decode, 100x75", [in_turn([decodings(file) for file in files_of(pictures)[start::len(SETTINGS)]])
                              for start in range(len(SETTINGS))], len(pictures))
    report("encode, 100x75", [in_turn([encodings(picture, *setting) for picture in pictures]) for setting in SETTINGS],
           len(pictures))


def race_loader() -> None:
    files = files_of(middles(photos("photos"), 500, 375))
    batch = np.zeros((len(files), SIDE, SIDE, 3), np.uint8)
    chance = random.Random(1)
    plain = [(chance.randint(0, 500 - SIDE), chance.randint(0, 375 - SIDE), SIDE, SIDE) for _ in files]
    for name, boxes in (("crop", plain), ("resized crop", [random_box(chance, 500, 375) for _ in files])):
        report(f"loader, {name}", [loader_steps(*case) for case in zip(files, boxes, batch)])


def decode_on_request(files: list[bytes], pipe: Connection) -> None:
    while pipe.recv():
        for file in files:
            jfif.decode(file)
        pipe.send(True)


def race_batch() -> None:
    """The processes have it easier: they drop each picture at once, and send none back."""
    print("\n| ms | decode_many, two threads | two processes | share of the processes' speed |")
    print("|---|--:|--:|--:|")
    small = photos("photos")
    for name, pictures in (("photos", small), ("large", photos("large")), ("100x75", middles(small, 100, 75) * 10)):
        files = files_of(pictures)
        ends = [multiprocessing.Pipe() for _ in range(2)]
        for start, (_, theirs) in enumerate(ends):
            multiprocessing.get_context("fork").Process(target=decode_on_request, args=(files[start::2], theirs)).start()

        def with_processes(goes_on: bool = True) -> None:
            for ours, _ in ends:
                ours.send(goes_on)
            for ours, _ in ends if goes_on else ():
                ours.recv()

        threads, processes = best_times([lambda: jfif.decode_many(files, threads=2), with_processes])
        with_processes(False)
        share = processes / threads
        print(f"| {len(files)} files, {name} | {1000 * threads:.0f} | {1000 * processes:.0f} | **{share:.0%}** |")


RACES = {"decode": race_decoding, "encode": race_encoding, "small": race_small, "loader": race_loader, "batch": race_batch}

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(RACES):
        sys.exit(f"The rows are: {' '.join(RACES)}")
    cv2.setNumThreads(1)
    peers = ", ".join(f"{name} {version(name)}" for name in ("simplejpeg", "pillow", "opencv-python-headless", "numpy"))
    print(f"jfif {jfif.__version__} with {jfif.instruction_set()}; {peers}; Python {sys.version.split()[0]}")
    print(f"| µs a call | {' | '.join(NAMES)} | against the fastest |\n|---|{'--:|' * (len(NAMES) + 1)}")
    for row, race in RACES.items():
        if row in (sys.argv[1:] or RACES):
            race()
