"""Encodes pictures with a model, through jfif-trial, and with libjpeg-turbo."""
import io
import math
import os
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PIL import Image
from PIL.JpegImagePlugin import get_sampling

from corpus import ROOT
from models import Model, Numbers, as_text

TRIAL = Path(os.environ.get("JFIF_TRIAL", ROOT / "build/release/conformance/jfif-trial"))


@dataclass(frozen=True)
class Trial:
    log_size: float
    subsampling: str
    decoded: Numbers  # Planes of R, G and B.
    workings: dict[str, Numbers]  # See trial.cpp.


def planes_of(picture: Image.Image) -> Numbers:
    return np.array(np.asarray(picture).transpose(2, 0, 1), np.float32, order="C")


def trial_of(file: bytes, workings: dict[str, Numbers]) -> Trial:
    picture = Image.open(io.BytesIO(file))
    return Trial(math.log(len(file)), "420" if get_sampling(picture) else "444", planes_of(picture), workings)


def encode(picture: Image.Image, model: Model, quality: int, subsampling: str, with_workings: bool = False) -> Trial:
    with tempfile.TemporaryDirectory() as folder:
        picture.save(Path(folder, "source.ppm"))
        Path(folder, "model.txt").write_text(as_text(model))
        subprocess.run([str(TRIAL), folder, str(quality), subsampling] + with_workings * ["workings"], check=True)
        workings = {path.stem: np.fromfile(path, np.float32) for path in Path(folder).glob("*.f32")}
        return trial_of(Path(folder, "file.jpg").read_bytes(), workings)


def encode_plainly(picture: Image.Image, quality: int) -> Trial:
    file = io.BytesIO()
    picture.save(file, "JPEG", quality=quality, subsampling="4:2:0")
    return trial_of(file.getvalue(), {})
