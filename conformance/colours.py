"""Shows pictures that describe their colours in every way in Chromium, beside what jfif makes of them."""
import struct
import sys
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image, ImageCms

from viewers import BIN, ROOT, run, show_in_chromium

sys.path.append(str(ROOT / "cli/tests"))
import samples  # noqa: E402

SIZE = (96, 64)
# The mean error in levels. Rounding to YCbCr and back takes half a level, and a steep curve magnifies that.
MOST_ERROR = 1.5


def make_sources(folder: str) -> dict[str, bytes]:
    photo = Image.open(ROOT / "testdata/astronaut.png").convert("RGB").crop((160, 40, 352, 168)).resize(SIZE)

    def png(*chunks: bytes, mode: str = "RGB") -> bytes:
        rows = [row.tobytes() for row in np.asarray(photo.convert(mode))]
        return samples.png(rows, 2 if mode == "RGB" else 0, before=b"".join(chunks), size=SIZE)

    def gamma(value: int) -> bytes:
        return samples.chunk(b"gAMA", struct.pack(">I", value))

    wide = samples.chunk(b"cHRM", struct.pack(">8I", 31270, 32900, 64000, 33000, 21000, 71000, 15000, 6000))
    warm = samples.chunk(b"cHRM", struct.pack(">8I", 34570, 35850, 73470, 26530, 15960, 84040, 3660, 10))
    swapped = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    swapped = swapped.replace(b"rXYZ", b"?XYZ").replace(b"gXYZ", b"rXYZ").replace(b"?XYZ", b"gXYZ")
    sources = {"linear.png": png(gamma(100000)), "mac.png": png(gamma(55556)), "plain.png": png(gamma(45455)),
               "gray.png": png(gamma(100000), mode="L"), "wide.png": png(gamma(45455), wide),
               "warm.png": png(gamma(55556), warm), "srgb.png": png(gamma(100000), wide, samples.chunk(b"sRGB", b"\0")),
               "only-chrm.png": png(wide),
               "profile.bmp": samples.bmp_v5(photo.convert("RGBA").tobytes(), SIZE, b"DEBM", swapped),
               # Without black, which Chromium folds into the other inks before it applies the profile.
               "cmyk.jpg": samples.cmyk_jpeg((200, 30, 90, 0), samples.cmyk_profile())}
    all_primaries = [(n, 13) for n in (1, 4, 5, 6, 7, 8, 9, 10, 11, 12, 22)]
    for primaries, curve in all_primaries + [(1, n) for n in (1, 4, 5, 6, 7, 8, 11, 12, 14, 15, 17)]:
        sources[f"cicp-{primaries}-{curve}.png"] = png(samples.chunk(b"cICP", bytes((primaries, curve, 0, 1))))
    sources["narrow.png"] = png(samples.chunk(b"cICP", bytes((12, 13, 0, 0))))
    plain, made = Path(folder, "source.png"), Path(folder, "made.avif")
    plain.write_bytes(png())
    for curve in (1, 4, 6, 8, 14, 15):
        run("avifenc", "--speed", "10", "--depth", "10", "--cicp", f"1/{curve}/6", plain, made)
        sources[f"nclx-1-{curve}.avif"] = made.read_bytes()
    return sources


def main() -> int:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        files = []
        for name, content in make_sources(folder).items():
            Path(folder, name).write_bytes(content)
            for flags in ([], ["--srgb"]):
                files += [Path(folder, name), Path(folder, "".join([name, *flags, ".jpg"]))]
                run(BIN / "jfif", "encode", files[-2], "-o", files[-1], "-q", "100", "--subsampling", "444", *flags)
        shown = show_in_chromium(files)
    errors = {file.name: float(np.abs(a - b).mean())
              for file, a, b in zip(files[1::2], shown[::2], shown[1::2], strict=True)}
    failed = [name for name, error in errors.items() if error > MOST_ERROR]
    for name in failed or [max(errors, key=errors.__getitem__)]:
        print(f"Colours in Chromium: {name} has a mean error of {errors[name]:.1f} levels")
    print(f"{len(errors) - len(failed)} passed, {len(failed)} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
