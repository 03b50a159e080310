"""How the displays name a plan's or a bound's author, and a length in the file's own unit."""

import math


def author(name: str) -> str:
    """Who found a plan or proved a bound, as users read it. JSON and result files keep `name`."""
    return "simple bound" if name == "bound" else name


def unscaled(length: float, scale: float) -> str:
    """A length before `--scale` multiplied it, with the decimals that tell two lengths apart."""
    decimals = max(math.ceil(math.log10(scale)), 0)
    return f"{length / scale:.{decimals}f}"
