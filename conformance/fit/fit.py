#!/usr/bin/python3
"""Fits a model of lib/src/tune/models.cpp to the training photos, and writes the result back there.

Each step nudges all the numbers at random, encodes one photo both ways, and moves towards the better side
(simultaneous perturbation, Spall 1992). The result is the mean of the second half of the steps.
"""
import argparse
import re
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PIL import Image

from scoring import ROOT, Point, Vector, curve, encode, is_held_out, photos

MODELS = ROOT / "lib/src/tune/models.cpp"
NUMBER = r"[ -]\d+\.\d+F"
QUALITIES = (40, 55, 70, 80, 88, 94)

# A little PSNR keeps the visual model from exploiting what both of its metrics overlook.
METRICS = {
    "psnr": {"psnr": 1.0},
    "visual": {"butteraugli": 0.62, "ssimulacra": 0.33, "psnr": 0.05},
}

# How far each number is nudged, in the order of tune::Model. Zero holds it fixed.
PLANE = [0.3, 0.6, 0.6, 0.3, 0.4, 0.15, 0.3, 0.12, 0.2, 0.2]
LUMA = [0.0, 0.35, 0.35, 0.25, 0.4, 0.0, 0.2, 0.08, 0.15, 0.15]
STEPS_ONLY = [0.0] * 7 + [0.1, 0.15, 0.15]
NUDGES = {
    "psnr": STEPS_ONLY + 2 * [0.2, 0.3, *STEPS_ONLY[2:]] + [0.0] * 41 + [0.0, 0.0, 0.1, 0.1, 0.5, 0.0, 0.0],
    "visual": LUMA + 2 * PLANE + [0.2] * 20 + [0.3] * 20 + [0.1, 0.0, 0.0, 0.3, 0.3, 0.7, 0.0, 0.0],
}
FEATURES = slice(30, 70)


@dataclass(frozen=True)
class Sample:
    source: Path
    libjpeg: dict[int, Point]


def model_text(mode: str) -> str:
    match = re.search(rf"Model {mode}_model\{{.*?\n\}};", MODELS.read_text(), re.DOTALL)
    assert match
    return match.group()


def read_model(mode: str) -> Vector:
    return np.array([float(number[:-1]) for number in re.findall(NUMBER, model_text(mode))])


def write_model(mode: str, model: Vector) -> None:
    numbers = iter(model)
    fitted = re.sub(NUMBER, lambda _: f"{next(numbers): .3f}F", model_text(mode))
    MODELS.write_text(MODELS.read_text().replace(model_text(mode), fitted))


def write_crops(folder: str, side: int) -> list[Path]:
    """Two opposite corners of each training photo. Smaller pictures make for more steps in the same time."""
    paths = []
    for index, photo in enumerate(photos()):
        if is_held_out(index):
            continue
        image = Image.open(photo).convert("RGB")
        width, height = min(side, image.width), min(side, image.height)
        for left, top in {(0, 0), (image.width - width, image.height - height)}:
            paths.append(Path(folder, f"{photo.stem}-{left}-{top}.ppm"))
            image.crop((left, top, left + width, top + height)).save(paths[-1])
    return paths


def libjpeg_log_size(sample: Sample, metric: str, score: float) -> float:
    scores, sizes = curve(list(sample.libjpeg.values()), metric)
    beyond = score - np.clip(score, scores[0], scores[-1])
    return float(np.interp(score, scores, sizes) + beyond * np.ptp(sizes) / np.ptp(scores))


def measure(mode: str, sample: Sample, quality: int, model: Vector) -> tuple[float, float]:
    """The log size ratio at equal score, and how far the score is above libjpeg's at the same quality."""
    point = encode(sample.source, mode, quality, list(METRICS[mode]), list(model))
    equivalent = sum(weight * libjpeg_log_size(sample, metric, point.scores[metric])
                     for metric, weight in METRICS[mode].items())
    return point.log_size - equivalent, equivalent - sample.libjpeg[quality].log_size


def fit(mode: str, samples: list[Sample], steps: int, rate: float, pool: ThreadPoolExecutor) -> Vector:
    random = np.random.default_rng(1)
    model, nudges = read_model(mode), np.array(NUDGES[mode])
    history, losses = [], []
    for step in range(steps):
        sample, quality = samples[random.integers(len(samples))], int(random.choice(QUALITIES))
        nudge = nudges * random.choice((-1, 1), len(model))
        sides = [pool.submit(measure, mode, sample, quality, model + sign * nudge) for sign in (1, -1)]
        (up, up_excess), (down, down_excess) = (side.result() for side in sides)
        model = model - rate * (1 - 0.8 * step / steps) * np.clip((up - down) / 2, -0.03, 0.03) * nudge
        model[FEATURES] *= 1 - 1 / 8000  # What the photos say little about should stay small.
        if mode == "visual":  # The last two numbers are steered, so that each quality scores as libjpeg's does.
            octaves = np.log2(2 - quality / 50) + 1
            model[-2:] += (up_excess + down_excess) * np.array([0.01, 0.004 * octaves])
        history.append(model)
        losses.append((up + down) / 2)
        if step % 250 == 249:
            print(f"step {step + 1}: mean log size ratio of the nudged models {np.mean(losses[-250:]):+.3f}", flush=True)
    return np.array(np.mean(history[steps // 2:], axis=0))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mode", choices=list(METRICS))
    parser.add_argument("--steps", type=int, default=3000)
    parser.add_argument("--rate", type=float, default=2.5)
    parser.add_argument("--crop", type=int, default=384, help="the side of the crops")
    args = parser.parse_args()

    def sample(source: Path) -> Sample:
        metrics = list(METRICS[args.mode])
        return Sample(source, {q: encode(source, "libjpeg", q, metrics) for q in (20, *QUALITIES, 97)})

    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(2) as pool:
        samples = list(pool.map(sample, write_crops(folder, args.crop)))
        write_model(args.mode, fit(args.mode, samples, args.steps, args.rate, pool))


if __name__ == "__main__":
    main()
