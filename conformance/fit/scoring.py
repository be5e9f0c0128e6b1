"""What fit.py and rates.py share: the photos, one encode and its scores, and the Bjontegaard delta rate."""
import math
import os
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
TRIAL = Path(os.environ.get("JFIF_TRIAL", ROOT / "build/release/conformance/jfif-trial"))
LIBJPEG_QUALITIES = (40, 55, 70, 80, 88, 94)
Vector = NDArray[np.float64]


@dataclass(frozen=True)
class Point:
    """One encode. Every score rises with the quality."""

    log_size: float
    scores: dict[str, float]


def photos() -> list[Path]:
    corpus = Path(os.environ.get("JFIF_CORPUS", ROOT.parent / "shared/corpus"))
    return sorted((corpus / "photos").glob("*.png")) or sorted((ROOT / "testdata").glob("*.png"))


def is_held_out(index: int) -> bool:
    """Every third photo takes no part in any fit."""
    return index % 3 == 1


def as_ppm(photo: Path, folder: str) -> Path:
    path = Path(folder, photo.stem + ".ppm")
    Image.open(photo).convert("RGB").save(path)
    return path


def words(*command: str | Path) -> list[str]:
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()


def encode(source: Path, mode: str, quality: int, metrics: Sequence[str], model: Sequence[float] = ()) -> Point:
    with tempfile.NamedTemporaryFile(suffix=".ppm") as decoded:
        size, psnr = words(TRIAL, source, decoded.name, mode, str(quality), *map(str, model))
        scores = {"psnr": float(psnr)}
        if "butteraugli" in metrics:
            distance = words("butteraugli_main", source, decoded.name, "--pnorm", "3")[-1]
            scores["butteraugli"] = -math.log(float(distance))
        if "ssimulacra" in metrics:
            scores["ssimulacra"] = -math.log(float(words("ssimulacra_main", source, decoded.name)[-1]))
    return Point(math.log(int(size)), scores)


def curve(points: Sequence[Point], metric: str) -> tuple[Vector, Vector]:
    """Scores and log sizes, both rising."""
    ordered = sorted(points, key=lambda point: point.log_size)
    scores = np.maximum.accumulate([point.scores[metric] for point in ordered])
    return scores, np.array([point.log_size for point in ordered])


def delta_rate(libjpeg: Sequence[Point], ours: Sequence[Point], metric: str) -> tuple[float, float]:
    """The mean log size ratio at equal score, and the share of libjpeg's span that it covers."""
    base, other = curve(libjpeg, metric), curve(ours, metric)
    low, high = max(base[0][0], other[0][0]), min(base[0][-1], other[0][-1])
    if high <= low:
        return 0.0, 0.0
    grid = np.linspace(low, high, 64)
    return float(np.mean(np.interp(grid, *other) - np.interp(grid, *base))), (high - low) / np.ptp(base[0])
