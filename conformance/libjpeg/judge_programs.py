"""Debian's programs, unmodified, on the drop-in and on the stock library: judge_programs.py [LIBJPEG_TURBO_3_PREFIX]"""
import io
import os
import re
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from clients import TIFF_READER, Client, readers, transcoders, write_pdf, write_sources, writers
from PIL import Image
from preloading import BIN, ROOT, on_ours, require_ours_is_loaded, run

PHOTO = Image.open(ROOT / "testdata/coffee.png").convert("RGB")
failures: list[str] = []


class Outcome(NamedTuple):
    status: int
    lines_said: int
    output: bytes


def outcome_of(client: Client, source: Path, *flags: str, is_ours: bool = True) -> Outcome:
    result = Path(f"result.{client.gives}")
    result.unlink(missing_ok=True)
    command = client.command(source, result)
    done = run(on_ours(command, *flags) if is_ours else command)
    return Outcome(done.returncode, done.stderr.count(b"\n"), result.read_bytes() if result.exists() else done.stdout)


def check(holds: bool, *what: object) -> None:
    if not holds:
        failures.append(": ".join(map(str, what)))


def cjpeg(flags: str, program: str = "cjpeg") -> bytes:
    return run([program, *flags.split(), "photo.ppm"]).stdout


def test_files() -> Iterator[tuple[str, bytes, Image.Image]]:
    """With a picture of each one's size and mode."""
    whole, progressive, restarts = cjpeg("-quality 98 -sample 1x1"), cjpeg("-progressive"), cjpeg("-restart 1")
    assert len(whole) > 100_000, "one file must be longer than the drop-in reads ahead"
    inks = io.BytesIO()
    PHOTO.convert("CMYK").save(inks, "JPEG")
    yield "gray", cjpeg("-grayscale -progressive -sample 2x2"), PHOTO.convert("L")
    yield "cmyk", inks.getvalue(), PHOTO.convert("CMYK")
    middle = len(restarts) // 2
    for name, data in {
        "whole": whole, "progressive": progressive, "restarts": restarts, "odd-sampling": cjpeg("-sample 4x1,1x1,2x1"),
        "arithmetic": cjpeg("-arithmetic -quality 40"), "stray-bytes": restarts[:20] + b"stray" + restarts[20:] + b"trailer",
        "no-end": restarts[:-2], "lost-restarts": restarts[:middle] + restarts[middle + 3000:],
        "cut": whole[:-20_000], "cut-progressive": progressive[:len(progressive) // 3], "cut-restarts": restarts[:middle],
        "cut-header": whole[:200],
    }.items():
        yield name, data, PHOTO


def judge(client: Client, source: Path, is_alike: Callable[[bytes, bytes], bool] = bytes.__eq__) -> None:
    stock, ours = outcome_of(client, source, is_ours=False), outcome_of(client, source)
    check(ours.status == stock.status, client, source, f"status {ours.status}, not {stock.status}")
    check(bool(ours.lines_said) == bool(stock.lines_said), client, source, "only one of them says something")
    # What a program that fails has written by then depends on how far its library had read.
    has_failed = stock.status not in (0, 2) or not stock.output
    check(has_failed or is_alike(stock.output, ours.output), client, source, "the outputs differ")


def samples_of(data: bytes) -> np.ndarray:
    return np.asarray(Image.open(io.BytesIO(data)).convert("RGB"), float)


def holds_same_picture(stock: bytes, ours: bytes) -> bool:
    """Huffman tables of the same cost can differ in the bytes that need stuffing."""
    return np.array_equal(samples_of(stock), samples_of(ours)) and len(ours) <= len(stock) * 1.002


def is_as_good(stock: bytes, ours: bytes) -> bool:
    errors = [np.mean((samples_of(data) - np.asarray(PHOTO)) ** 2) for data in (stock, ours)]
    return bool(errors[1] <= errors[0] * 1.01) and len(ours) <= len(stock) * 1.002


def judge_reading(sources: list[Path]) -> None:
    for client in readers() + transcoders():
        require_ours_is_loaded(client.command(sources[2], Path(f"result.{client.gives}")))
        for source in sources:
            if client.words.startswith("gs") and source.name == "arithmetic":
                continue  # libjpeg-turbo cannot suspend in such a file, and we can.
            judge(client, source, holds_same_picture if client.gives == "jpg" else bytes.__eq__)


def judge_writing(photo: Path) -> None:
    for client in writers():
        require_ours_is_loaded(client.command(photo, Path(f"result.{client.gives}")))
        judge(client, photo, is_as_good)
        plain, tuned = outcome_of(client, photo).output, outcome_of(client, photo, "--tune", "visual").output
        is_tunable = client.gives == "jpg" and not any(word in client.words for word in ("-rgb", "3x2", "CMYK"))
        check(samples_of(tuned).shape == samples_of(plain).shape and (tuned != plain) == is_tunable, client, "tuning")
        if client.gives == "tif":
            for name, data in (("strips", plain), ("cut-strips", plain[:2000] + bytes(3000) + plain[5000:])):
                Path(f"{name}.tif").write_bytes(data)
                judge(TIFF_READER, Path(name))
    for words in ("djpeg -colors 16 photo.jpg", "cjpeg -arithmetic photo.ppm", "jpegtran -arithmetic photo.jpg"):
        done = run(on_ours(words.split()))
        check(done.returncode == 1 and b"not compiled" in done.stderr and not done.stdout, words, "is not refused")


def judge_abi_8(programs: Path, sources: list[Path]) -> None:
    """libjpeg-turbo 3 also reads 12-bit and lossless files. It smooths an unfinished progression another way."""
    judge_exports(programs / "../lib/libjpeg.so.8", programs / "../include/jpeglib.h", "libjpeg.so.8")
    deep = ("-precision 12", "-precision 12 -progressive", "-lossless 4", "-lossless 1 -precision 16")
    for number, flags in enumerate(deep):
        sources = [*sources, Path(f"deep-{number}")]
        sources[-1].with_suffix(".jpg").write_bytes(cjpeg(flags, str(programs / "cjpeg")))
        words = [f"{programs}/cjpeg", *flags.split(), "photo.ppm"]
        check(b"not compiled" in run(on_ours(words)).stderr, words, "is not refused")
    djpeg, *jpegtrans = (Client(f"{programs}/{words} -outfile OUT IN", "jpg", "jpg")
                         for words in ("djpeg", "jpegtran -rotate 270", "jpegtran -crop 700fx480+16+16"))
    require_ours_is_loaded(djpeg.command(sources[0], Path("result.jpg")), "libjpeg.so.8")
    for source in sources:
        if source.name != "cut-progressive":
            judge(djpeg, source)
        for jpegtran in () if source.name.startswith("deep") else jpegtrans:
            judge(jpegtran, source, holds_same_picture)
    judge(Client(f"{programs}/cjpeg -quality 90,70 -outfile OUT IN", "ppm", "jpg"), Path("photo"), is_as_good)


def exports_of(library: Path) -> set[str]:
    return set(re.findall(r" [TDR] (\S+)", run(["nm", "--dynamic", "--defined-only", library]).stdout.decode()))


def judge_exports(stock: Path, header: Path, soname: str) -> None:
    """Each public function, and each internal one that clients import, in its version."""
    names = {*re.findall(r"EXTERN\(.*?\) (\w+)", header.read_text()),
             "jcopy_block_row", "jcopy_sample_rows", "jdiv_round_up", "jround_up"}
    due = {each for each in exports_of(stock) if each.split("@")[0] in names}
    ours = exports_of(BIN / "../lib/jfif" / soname)
    check(len(due) > 55 and due <= ours, soname, f"lacks {sorted(due - ours)}")
    check(all(each.startswith("j") for each in ours), soname, "exports what is not libjpeg's")
    check(len(ours) == len(exports_of(BIN / "../lib/jfif/libjpeg.so.8")), soname, "has other names than ABI 8")


def main() -> None:
    stock = run(["cc", "-print-file-name=libjpeg.so.62"]).stdout.decode().strip()
    judge_exports(Path(stock), Path("/usr/include/jpeglib.h"), "libjpeg.so.62")
    photo = write_sources(PHOTO, "photo")
    sources = []
    for name, data, like in test_files():
        sources.append(Path(name))
        Path(f"{name}.jpg").write_bytes(data)
        write_pdf(Path(f"{name}.jpg"), like)
    judge_reading(sources)
    judge_writing(photo)
    if len(sys.argv) > 1:
        judge_abi_8(Path(sys.argv[1]) / "bin", sources)
    else:
        print("Skipped: libjpeg-turbo 3's programs on ABI 8.")
    if failures:
        raise SystemExit("\n".join(failures))
    print(f"{len(readers() + transcoders())} commands on {len(sources)} files, and {len(writers())} that write, "
          "do as on libjpeg-turbo.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        main()
