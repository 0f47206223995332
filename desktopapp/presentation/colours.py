"""One colour for each product, the same in the window, the workbook and on paper."""

import re
from itertools import cycle

from desktopapp.domain.plan import Plan

# Okabe and Ito's colour-blind-safe set, then some of Paul Tol's muted one.
PALETTE = (
    *("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#F0E442", "#D55E00"),
    *("#332288", "#999933", "#882255", "#44AA99", "#999999"),
)
UNKNOWN_PRODUCT = "#BBBBBB"


def product_colours(plan: Plan) -> dict[str, str]:
    """The plan's own colour for each product, or else the next free one of the palette."""
    chosen = {p.code: p.colour.upper() for p in plan.products if re.fullmatch(r"#[0-9a-fA-F]{6}", p.colour)}
    free = cycle([colour for colour in PALETTE if colour not in chosen.values()] or PALETTE)
    return {code: chosen.get(code) or next(free) for code in plan.names("products")}


def text_colour_on(background: str) -> str:
    """Black or white, whichever has the greater contrast."""
    red, green, blue = ((int(background[i : i + 2], 16) / 255) ** 2.2 for i in (1, 3, 5))
    return "#000000" if 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.18 else "#FFFFFF"
