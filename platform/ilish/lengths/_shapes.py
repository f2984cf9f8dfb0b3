"""Whether large fish escape a gear: as the gears table states, else as its name suggests."""

import re
from typing import Literal

from ilish._contract.method import StockData

Shape = Literal["flat", "domed"]

# docs/lengths.md lists these. Meshes and mouths that must fit the fish lose the largest, and so do nets set
# where only the young live. A net that encloses whatever it meets does not.
_DOMED = re.compile(
    r"gill|trammel|drift ?net|set ?net|entangl|trap|bag ?net|behundi|behudi|chandi|current jal|beach ?seine"
    r"|push ?net|cast ?net|fyke|\b(pots?|gn|esbn|msbn|sbn)\b|ফাঁস|বেহুন্দি|চান্দি|কারেন্ট"
)
_FLAT = re.compile(r"trawl|purse|ring ?net|danish|dredge|\b(twl|trwl)\b|ট্রল")


def likely_domed(gear: str) -> bool:
    """Whether the name is that of a gear that seldom keeps the largest fish."""
    return shape_by_name(gear) == "domed" or re.search("gill|trap|hook|bag", gear.lower()) is not None


def shape_by_name(gear: str) -> Shape | None:
    """None if the name suggests neither shape or both, or says what the gear is not, as in "non-trawl"."""
    words = re.sub(r"[\d_.,/()-]+", " ", gear.lower())
    domed, flat = bool(_DOMED.search(words)), bool(_FLAT.search(words))
    if domed == flat or re.search(r"\b(non|not\b|other)", words):
        return None
    return "domed" if domed else "flat"


def stated_shapes(data: StockData) -> dict[str, Shape]:
    """The method must declare the table `gears`."""
    return dict(data.table("gears").select("gear", "shape").drop_nulls().rows())


def gear_shape(data: StockData, gear: str) -> Shape | None:
    return stated_shapes(data).get(gear) or shape_by_name(gear)
