"""Which pictures are fitted on, and which are only measured."""
import os
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CORPUS = Path(os.environ.get("JFIF_CORPUS", ROOT.parent / "shared/corpus"))

LARGE_IN_FIT = ("clic-100f1789", "clic-4cd6910a", "clic-b51d5fb5")
LARGE_HELD_OUT = ("clic-28d24b9c", "clic-9466a908", "clic-d79d465a")
GRAPHICS_IN_FIT = ("cid22-1454613116", "cid22-3DPieChart", "cid22-Abstract-Art-1", "cid22-EPICA-Delta-D-Plot",
                   "cid22-Performance-Graph", "cid22-Verkehrstote-Deutschland-1953-2012",
                   "cid22-klepas-Gentle-giants-of-the-sea-3", "cid22-nicubunu-Game-baddie-Policeman")


def whole_folder(folder: str, count: int) -> list[Path]:
    paths = sorted((CORPUS / folder).glob("*.png"))
    if len(paths) != count:
        raise SystemExit(f"{CORPUS / folder} has {len(paths)} pictures, not {count}. Set JFIF_CORPUS to the corpus.")
    return paths


def named(folder: str, names: tuple[str, ...]) -> list[Path]:
    paths = [CORPUS / folder / f"{name}.png" for name in names]
    for path in paths:
        if not path.is_file():
            raise SystemExit(f"{path} is missing. Set JFIF_CORPUS to the corpus.")
    return paths


def in_fit() -> list[Path]:
    return whole_folder("fit", 64) + named("large", LARGE_IN_FIT)
