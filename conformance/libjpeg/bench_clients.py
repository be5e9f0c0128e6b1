"""Pillow and whole programs, on the drop-in and on the stock library in turn: bench_clients.py [WORDS OF A ROW]"""
import io
import itertools
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from clients import TIFF_READER, Client, readers, transcoders, write_sources, writers
from PIL import Image
from preloading import BIN, ROOT, Words, on_ours, run

sys.path.append(str(ROOT / "conformance/bench"))
from jobs import pictures, twelve_megapixels  # noqa: E402

ROUNDS = 9
# Left alone, glibc does one or the other by chance, and faulting a picture's memory in takes as long as decoding it.
MEMORY = {"reused memory": {"MALLOC_MMAP_MAX_": "0", "MALLOC_TRIM_THRESHOLD_": "1000000000"},
          "fresh memory": {"MALLOC_MMAP_THRESHOLD_": "500000"}}


def time_pillow(paths: list[str]) -> list[float]:
    """The best seconds to load each file and to save it again, summed."""
    sums = [0.0, 0.0]
    for data in (Path(path).read_bytes() for path in paths):
        times = []
        for _ in range(3):
            start = time.perf_counter()
            image = Image.open(io.BytesIO(data))
            image.load()
            loaded = time.perf_counter()
            image.save(io.BytesIO(), "JPEG", quality=90)
            times.append((loaded - start, time.perf_counter() - loaded))
            del image
        sums = [total + min(column) for total, column in zip(sums, zip(*times))]
    return sums


def race_pillow(name: str, files: list[Path], memory: str) -> None:
    def command(way: str) -> Words:
        return [sys.executable, "-B", __file__, way, *files]

    rounds = [[json.loads(run(each, PYTHONPATH=str(BIN / "../lib/python"), **MEMORY[memory]).stdout)
               for each in (command("--time"), on_ours(command("--time")), command("--time-plugin"))] for _ in range(ROUNDS)]
    for job, verb in enumerate(("load", "save")):
        stock, ours, plugin = (statistics.median(each[way][job] for each in rounds) for way in range(3))
        print(f"| Pillow's {verb}, {name}, {memory} | {1000 * stock / len(files):.2f} | "
              f"{stock / ours:.2f}x; the plugin {stock / plugin:.2f}x |")


def seconds_of(command: Words, variables: dict[str, str]) -> float:
    start = time.perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, env=variables)
    return time.perf_counter() - start


def race_program(client: Client, name: str, sources: list[Path]) -> None:
    """With the environment that `jfif exec` sets, as for the programs of a script that runs under it."""
    preloaded = {**os.environ, "LD_PRELOAD": run(on_ours(["printenv", "LD_PRELOAD"])).stdout.decode().strip()}
    # Writing 36 MB of pixels to a file takes djpeg as long as decoding them.
    result = Path(os.devnull if client.words.startswith("djpeg") else f"result.{client.gives}")
    stock = ours = 0.0
    for source in sources:
        command = client.command(source, result)
        times = [(seconds_of(command, dict(os.environ)), seconds_of(command, preloaded)) for _ in range(ROUNDS)]
        stock += statistics.median(each[0] for each in times)
        ours += statistics.median(each[1] for each in times)
    print(f"| `{client}`, {name} | {1000 * stock / len(sources):.1f} | {stock / ours:.2f}x |", flush=True)


def main(only: str) -> None:
    large = pictures("large")
    sets = {"12 megapixels": [write_sources(twelve_megapixels(large), "mosaic")],
            "large photos": [write_sources(each, f"large-{number}") for number, each in enumerate(large)],
            "small photos": [write_sources(each, f"small-{number}") for number, each in enumerate(pictures("photos")[:8])]}
    print("| | Stock, ms | Our speed over that |\n|---|--:|--:|")
    for name, sources in sets.items():
        for memory in MEMORY if only in "Pillow" else ():
            race_pillow(name, [source.with_suffix(".jpg") for source in sources], memory)
    # The first command of each program.
    for group in (readers(), transcoders(), writers()):
        for client in (next(commands) for _, commands in itertools.groupby(group, lambda each: each.words.split()[0])):
            for name, sources in sets.items():
                if only in client.words:
                    race_program(client, name, sources)
    if only in TIFF_READER.words:
        run(["tiffcp", "-c", "jpeg", "-t", "-w", "128", "-l", "128", "mosaic.tif", "tiles.tif"])
        race_program(TIFF_READER, "12 megapixels in tiles", [Path("tiles")])


if __name__ == "__main__":
    if sys.argv[1:2] == ["--time-plugin"]:
        import jfif.pillow
        jfif.pillow.register()
    if sys.argv[1:2] in (["--time"], ["--time-plugin"]):
        print(json.dumps(time_pillow(sys.argv[2:])))
    else:
        with tempfile.TemporaryDirectory(dir="/dev/shm" if os.path.isdir("/dev/shm") else None) as scratch:
            os.chdir(scratch)
            main(" ".join(sys.argv[1:]))
