from . import _core
from ._options import AnyArray
from ._records import Difference, PixelFormat

ssimulacra2_min_side: int = _core.ssimulacra2_min_side


def ssimulacra2(original: AnyArray, distorted: AnyArray, *, format: PixelFormat | None = None,
                threads: int = 1) -> float | None:
    """How well distorted stands for original to the eye, by SSIMULACRA 2.1. Swapping the two changes the score.

        score = jfif.ssimulacra2(pixels, jfif.decode(data))

    100 is no difference, 90 none that can be seen, 70 high quality and 50 medium; the worst are below 0. It is None if
    a side is under ssimulacra2_min_side, which is 8.

    The arrays are as encode() takes them, of one height and width, and are taken as sRGB. Either may be gray. format is
    that of those in colour, and cannot be "cmyk". Alpha is ignored. threads=0 is every core, and gives the same score.
    """
    return _core.ssimulacra2(original, distorted, format, threads)


def measure_difference(a: AnyArray, b: AnyArray) -> Difference:
    """The PSNR of two arrays of one shape, over all channels and for each, and their largest error."""
    return _core.measure_difference(a, b)
