"""A tune::Model as numbers by name: where each fit starts, and the files that it is written to."""
import textwrap
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.float32]
Model = dict[str, Numbers]

PLANES = ("y", "cb", "cr")
# At high rates, a weighted error of step^2 / 12 balances -log2(step) bits where the step is this many tolerances.
IDEAL_STEP = np.log2(np.sqrt(6 / np.log(2)))
PLANE_START = {"level": 0, "slope": 0, "curvature": 0, "diagonal": 0,
               "step": IDEAL_STEP, "step_slope": 0, "dc_step": IDEAL_STEP}
START = {"red_share": 1 / 3, "blue_share": 1 / 3, "level_bias": 0, "subsampling_compensation": 1,
         "strong_compensation": 1, "quarter_means": 0, "subsampled_level": 0, "finest_chroma_level": 0, "sharpening": 1,
         "fine_cb_level": 0, "fine_cr_level": 0, "full_chroma_price": 0,
         "tolerance": 3, "tolerance_power": 0.55, "tolerance_at_unit_noise": 0, "noise_power": 0}
TO_RGB = np.array([[1, 0, 1.402], [1, -0.344136, -0.714136], [1, 1.772, 0]], np.float32)  # T.871 7
NETWORK_SHAPES = {"from_features": (24, 32), "from_circumstances": (4, 32), "first_bias": (32,),
                  "from_first": (32, 16), "second_bias": (16,), "from_second": (16, 16), "output_bias": (16,)}


def start(mode: str, random: np.random.Generator) -> Model:
    """What theory gives for squared error. The visual network starts by weighing all blocks alike."""
    numbers = {f"{plane}.{name}": value for plane in PLANES for name, value in PLANE_START.items()} | START
    if mode == "psnr":
        # An error in Cb or Cr has a mean over R, G and B, which luma takes back. Only its variance is left.
        for plane, column in (("cb", TO_RGB[:, 1]), ("cr", TO_RGB[:, 2])):
            numbers[f"{plane}.level"] = numbers[f"fine_{plane}_level"] = np.log2(column.var())
        numbers |= {"tolerance_at_unit_noise": 0.5, "noise_power": 1}
    else:
        numbers |= {f"{plane}.slope": -2 for plane in PLANES}
        numbers |= {"fine_cb_level": -5, "fine_cr_level": -3, "tolerance": 2.7, "tolerance_power": 0.65}
        # The shares of the cones that see brightness. With this bias, light is about the square of the level.
        numbers |= {"red_share": 0.265, "blue_share": 0.078, "level_bias": 25}
        # These are not fitted. The metrics would take more of the second, which was set by the look of coloured text.
        # The third is for rounding, which no gradient sees. It gave the fit's pictures their best SSIMULACRA 2 at
        # the sizes of qualities 95 and 98.
        numbers |= {"quarter_means": 0.45, "strong_compensation": 0.5, "finest_chroma_level": 2}
        for name, shape in NETWORK_SHAPES.items():
            is_random = len(shape) == 2 and name != "from_second"
            numbers[f"network.{name}"] = random.normal(0, is_random / np.sqrt(max(shape[0], 16)), shape)
    return {name: np.array(value, np.float32) for name, value in numbers.items()}


def changed(model: Model, changes: dict[str, float]) -> Model:
    return model | {name: np.array(model[name] + change, np.float32) for name, change in changes.items()}


def as_text(model: Model) -> str:
    """For jfif-trial, with the digits that the library will have."""
    return "".join(f"{name} {' '.join(f'{x:.3f}' for x in value.flat)}\n" for name, value in model.items())


def as_cpp(value: Numbers, indent: str) -> str:
    if value.ndim == 0:
        return f"{float(value):.3f}F"
    if value.ndim == 2:
        return "{{\n" + ",\n".join(f"{indent}    {as_cpp(row, indent + '    ')}" for row in value) + "}}"
    return "{" + f"\n{indent} ".join(textwrap.wrap(", ".join(f"{x:.3f}F" for x in value), 96)) + "}"


def write_source(path: Path, mode: str, model: Model, recipe: str) -> None:
    def members(prefix: str, names: list[str], indent: str) -> str:
        return "".join(f"{indent}.{name} = {as_cpp(model[prefix + name], indent)},\n" for name in names)

    comment = f"Written by `./run fit {mode}`, and not to be edited. {recipe}"
    text = "".join(f"// {line}\n" for line in textwrap.wrap(comment, 106))
    text += '#include "tune/model.hpp"\n\n// clang-format off\nnamespace jfif::tune {\n\n'
    has_network = "network.first_bias" in model
    if has_network:
        text += f"constexpr Network {mode}_network{{\n{members('network.', list(NETWORK_SHAPES), 4 * ' ')}}};\n\n"
    planes = "    }, {\n".join(members(f"{plane}.", list(PLANE_START), 8 * " ") for plane in PLANES)
    text += f"const Model {mode}_model{{\n    .planes = {{{{{{\n{planes}    }}}}}},\n"
    text += f"    .network = {f'&{mode}_network' if has_network else 'nullptr'},\n{members('', list(START), 4 * ' ')}}};\n"
    path.write_text(text + "\n}  // namespace jfif::tune\n")
