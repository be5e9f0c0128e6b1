"""NEON against libjpeg-turbo's, without an ARM CPU: instructions that qemu traces, and llvm-mca's cycles for them.

model.py PROGRAM [PHOTOS], where PROGRAM is job.cpp, built for AArch64.
"""
import io
import os
import re
import subprocess
import sys
import tempfile
from bisect import bisect
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from itertools import accumulate, product
from pathlib import Path
from statistics import fmean, geometric_mean

from PIL import Image

ROOT = Path(__file__).resolve().parents[3]
SETTINGS = [(75, "420"), (90, "420"), (95, "444")]
MODELS = ["neoverse-n1", "neoverse-v1", "neoverse-v2", "apple-m1"]
# llvm-mca is slow, so it gets so many stretches of a trace, evenly spread, of so many instructions.
STRETCHES, STRETCH = 24, 2000
STAGES = {
    "colour": "split_rows|merge_rows", "upsampling": "upsample", "DCT": "forward_dct|inverse_row",
    "listing symbols": "list_symbols", "packing codes": "pack_", "byte stuffing": "stuff",
    "Huffman decoding": "run_lanes|take_stalled|read_serially", "filling blocks": "fetch_onto_zeros", "the rest": "",
}
Figures = dict[str, float]


class Trace:
    """The blocks of instructions that ran between the marks, from qemu's log."""

    def __init__(self, log: str) -> None:
        self.code = {int(text.split(":")[0], 16): re.findall(r"(?m)^0x\w+: +\w+ +(.*)", text)
                     for text in re.findall(r"(?m)^IN:.*\n((?:0x.*\n)+)", log)}
        counted = max(log.split("] mark_trace\n")[1:-1], key=len)
        steps = re.findall(r"(?m)^Trace .*?/(\w+)/.*\] (.*)", counted)
        self.blocks = [self.code[int(address, 16)] for address, _ in steps]
        self.in_function: Counter[str] = Counter()
        for (address, function), count in Counter(steps).items():
            self.in_function[function] += count * len(self.code[int(address, 16)])

    def stretches(self) -> str:
        """As llvm-mca's input. It would charge 100 cycles for a call, so each jump is a plain one."""
        ends = list(accumulate(map(len, self.blocks)))
        lines = []
        for start in (ends[-1] * (2 * i + 1) // (2 * STRETCHES) for i in range(STRETCHES)):
            blocks = self.blocks[bisect(ends, start):bisect(ends, start + STRETCH)]
            lines += ["# LLVM-MCA-BEGIN", *(line for block in blocks for line in block), "# LLVM-MCA-END"]
        text = re.sub(r"(?m)^bl(r?) ", r"b\1 ", "\n".join(lines))
        return re.sub(r"(?m)^((?:b|b\.\w+|[ct]bn?z|adrp?) .*)#\w+$", r"\1.", text)


def cycles_for_each_instruction(assembly: str, model: str) -> float:
    report = subprocess.run(["llvm-mca-19", "-mtriple=aarch64", f"-mcpu={model}", "-iterations=1", "-all-views=0",
                             "-summary-view"], input=assembly, capture_output=True, text=True, check=True).stdout
    cycles, instructions = (sum(map(int, re.findall(name + r": +(\d+)", report))) for name in ("Cycles", "Instructions"))
    return cycles / instructions


def measure(program: str, photo: Path, setting: tuple[int, str], job: str, codec: str) -> Figures:
    """For a pixel: the instructions, those of each stage, and each model's cycles."""
    image = Image.open(photo).convert("RGB")
    file = io.BytesIO()
    image.save(file, "JPEG", quality=setting[0], subsampling=":".join(setting[1]))
    with tempfile.NamedTemporaryFile("r") as log:
        output = subprocess.run(
            ["qemu-aarch64", "-d", "in_asm,exec,nochain", "-D", log.name, program, codec, job,
             *map(str, setting + image.size)],
            input=image.tobytes() if job == "encode" else file.getvalue(), stdout=subprocess.PIPE, check=True).stdout
        trace = Trace(log.read())
    if job == "decode" and output != Image.open(file).tobytes():
        raise RuntimeError(f"{codec} gave other pixels than Pillow for {photo}")
    figures: Figures = defaultdict(float)
    for function, count in trace.in_function.items():
        for name in "instructions", next(stage for stage, pattern in STAGES.items() if re.search(pattern, function)):
            figures[name] += count / (image.width * image.height)
    assembly = trace.stretches()
    return figures | {model: figures["instructions"] * cycles_for_each_instruction(assembly, model) for model in MODELS}


def main(program: str, count: str = "5") -> None:
    if not count.isdecimal() or int(count) == 0:
        sys.exit("The number of photos must be 1 or more")
    folder = Path(os.environ.get("JFIF_CORPUS", ROOT / "../shared/corpus")) / "photos"
    photos = sorted(folder.glob("*.png")) or sorted((ROOT / "testdata").glob("*.png"))
    photos = photos[::max(1, len(photos) // int(count))][:int(count)]
    with ProcessPoolExecutor() as pool:
        started = {(job, codec): [pool.submit(measure, program, *case, job, codec) for case in product(photos, SETTINGS)]
                   for job, codec in product(["encode", "decode"], ["jfif", "turbo"])}
        results = {key: [each.result() for each in futures] for key, futures in started.items()}
    print(f"{len(photos)} photos from {photos[0].parent.name}/. Instructions, and then modelled cycles, for a pixel.\n")
    print("| | encode | libjpeg-turbo | ratio | decode | libjpeg-turbo | ratio |\n|---|--:|--:|--:|--:|--:|--:|")
    for name in ["instructions", *MODELS]:
        means = [geometric_mean(each[name] for each in figures) for figures in results.values()]
        cells = (f"{ours:.1f} | {theirs:.1f} | {theirs / ours:.2f}x |" for ours, theirs in (means[:2], means[2:]))
        print(f"| {name} |", *cells)
    for job in "encode", "decode":
        stages = {stage: fmean(each.get(stage, 0) for each in results[job, "jfif"]) for stage in STAGES}
        print(f"\nOur instructions to {job}:", ", ".join(f"{stage} {mean:.2f}" for stage, mean in stages.items() if mean))


if __name__ == "__main__":
    main(*sys.argv[1:])
