"""jfif.frames() on FFmpeg's Motion JPEG, against Pillow on the same frames as single files."""
import io
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
from PIL import Image

import jfif

FRAMES = 6


def ffmpeg(*arguments: str) -> bytes:
    source = ["-f", "lavfi", "-i", "testsrc2=size=320x240", "-frames:v", str(FRAMES)]
    return subprocess.check_output(["ffmpeg", "-v", "error", *source, "-c:v", "mjpeg", *arguments])


def without_tables(stream: bytes, file: bytes) -> bytes:
    """As cameras send it. All the frames have the same tables."""
    tables, = (each for each in jfif.segments(file) if each.marker == 0xC4)
    return stream.replace(file[tables.offset:tables.offset + tables.size], b"")


def require_frames(name: str, stream: bytes, expected: list[bytes | None]) -> None:
    """None stands for a frame that is damaged."""
    with jfif.collect_warnings() as found:
        frames = list(jfif.frames(io.BytesIO(stream)))
    wrong = [i for i, (frame, file) in enumerate(zip(frames, expected))
             if file and not np.array_equal(frame, np.asarray(Image.open(io.BytesIO(file))))]
    warned = {each.index for each in found}
    if len(frames) != FRAMES or wrong or warned != {i for i, file in enumerate(expected) if not file}:
        sys.exit(f"{name}: {len(frames)} frames, of which {wrong} are wrong, and warnings on {warned}")


def main() -> None:
    warnings.simplefilter("error")
    for coding in (["-pix_fmt", "yuvj420p"], ["-pix_fmt", "yuvj422p", "-huffman", "default"],
                   ["-pix_fmt", "yuvj444p", "-slices", "4", "-threads", "4", "-thread_type", "slice"]):
        with tempfile.TemporaryDirectory() as folder:
            ffmpeg(*coding, f"{folder}/%d.jpg")
            files = [path.read_bytes() for path in sorted(Path(folder).iterdir())]
        for container in ("mjpeg", "mpjpeg"):
            name = " ".join([container, *coding])
            stream = ffmpeg(*coding, "-f", container, "-")
            require_frames(name, stream, [*files])
            require_frames(f"{name}, cut", stream.replace(files[2], files[2][:-2000]), [*files[:2], None, *files[3:]])
            if "default" in coding:
                require_frames(f"{name}, without DHT", without_tables(stream, files[0]), [*files])
    print("FFmpeg's Motion JPEG gives its frames: bare and multipart, without DHT, and after a cut.")


if __name__ == "__main__":
    main()
