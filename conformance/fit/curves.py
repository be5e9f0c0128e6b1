"""Size against score for an encoder on one picture, measured with outside programs or read from the corpus."""
import csv
import json
import math
import os
import subprocess
import tempfile
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from corpus import CORPUS, ROOT

JFIF = Path(os.environ.get("JFIF_BIN", ROOT / "build/release/bin")) / "jfif"
METRICS = ("ssimulacra2", "butteraugli", "ssimulacra", "psnr")
REFERENCE = "libjpeg-turbo"
SPAN = (40, 55, 70, 80, 88, 94)  # Its qualities over which rates are compared.
QUALITIES = (20, *SPAN, 98)
Vector = NDArray[np.float64]


@dataclass(frozen=True)
class Point:
    """One encode. Every score rises with the quality."""

    log_size: float
    scores: dict[str, float]


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def cut(path: Path, by: int) -> Path:
    """Without so many rows and columns at the top left."""
    picture, result = Image.open(path), path.with_name("cut-" + path.name)
    picture.crop((by, by, picture.width, picture.height)).save(result)
    return result


def scores_of(source: Path, decoded: Path, metrics: Sequence[str]) -> dict[str, float]:
    report = json.loads(output_of(JFIF, "compare", "--json", "--threads", "1", source, decoded))
    scores = {"psnr": report["psnr"], "ssimulacra2": report["ssimulacra2"]}
    for metric, flags in (("butteraugli", ["--pnorm", "3"]), ("ssimulacra", [])):
        if metric in metrics:
            scores[metric] = -math.log(float(output_of(f"{metric}_main", source, decoded, *flags).split()[-1]))
    return scores


def measure(picture: Path, encoder: str, metrics: Sequence[str], shift: int) -> list[Point]:
    """`encoder` is REFERENCE or a tuning mode. `shift` moves the metrics' grid off the blocks."""
    points = []
    with tempfile.TemporaryDirectory() as folder:
        source, file, decoded = (Path(folder, name) for name in ("source.ppm", "file.jpg", "decoded.ppm"))
        Image.open(picture).convert("RGB").save(source)
        for quality in map(str, SPAN if encoder == REFERENCE else QUALITIES):
            if encoder == REFERENCE:
                output_of("cjpeg", "-baseline", "-quality", quality, "-outfile", file, source)
            else:
                output_of(JFIF, "encode", source, "-o", file, "--force", "-q", quality, "--tune", encoder, "--threads", "1")
            output_of("djpeg", "-rgb", "-outfile", decoded, file)
            scores = scores_of(cut(source, shift), cut(decoded, shift), metrics)
            points.append(Point(math.log(file.stat().st_size), scores))
    return points


def recorded() -> dict[str, dict[str, list[Point]]]:
    """By encoder and picture."""
    result: dict[str, dict[str, list[Point]]] = defaultdict(lambda: defaultdict(list))
    with (CORPUS / "peer-curves.csv").open() as file:
        for row in csv.DictReader(file):
            if row["encoder"] != REFERENCE or int(row["quality"]) in SPAN:
                point = Point(math.log(int(row["bytes"])), {metric: float(row[metric]) for metric in METRICS})
                result[row["encoder"]][row["photo"]].append(point)
    return result


def curve(points: Sequence[Point], metric: str) -> tuple[Vector, Vector]:
    """Scores and log sizes, both rising."""
    ordered = sorted(points, key=lambda point: point.log_size)
    scores = np.maximum.accumulate([point.scores[metric] for point in ordered])
    return scores, np.array([point.log_size for point in ordered])


def delta_rate(reference: Sequence[Point], ours: Sequence[Point], metric: str) -> tuple[float, float]:
    """The mean log size ratio at equal score, and the share of the reference's span that it covers."""
    base, other = curve(reference, metric), curve(ours, metric)
    low, high = max(base[0][0], other[0][0]), min(base[0][-1], other[0][-1])
    if high <= low:
        return 0.0, 0.0
    grid = np.linspace(low, high, 64)
    return float(np.mean(np.interp(grid, *other) - np.interp(grid, *base))), (high - low) / np.ptp(base[0])
