"""Units as headers, titles and cells write them."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from ilish_warehouse.reading._digits import western

# A "factor" is a multiplier with no unit beside it, and a "ratio" is one quantity for each of another.
Family = Literal["length", "mass", "area", "time", "rate", "share", "number", "money", "ratio", "factor"]


@dataclass(frozen=True)
class Unit:
    """`size` is in cm, grams, km², years, per year or wholes."""

    family: Family
    size: float
    name: str

    def times(self, factor: "Unit | None") -> "Unit":
        if factor is None:
            return self
        return Unit(self.family, self.size * factor.size, f"{factor.name} {self.name}")


def _family(family: Family, *sizes: tuple[str, float]) -> dict[str, Unit]:
    """The first of each size's spellings names it."""
    return {word: Unit(family, size, words.split()[0]) for words, size in sizes for word in words.split()}


UNITS = {
    **_family(
        "length",
        ("mm millimetre millimetres millimeter millimeters milimetros মিমি মিলিমিটার", 0.1),
        ("cm cms centimetre centimetres centimeter centimeters centimetros সেমি সেন্টিমিটার", 1),
        ("inches inch ইঞ্চি", 2.54),
        ("metres metre meter meters", 100),
    ),
    **_family(
        "mass",
        ("mg", 1e-3),
        ("g gm gms gr gram grams gramme grammes gramos গ্রাম", 1),
        ("kg kgs kilo kilos kilogram kilograms kilogramme kilogrammes কেজি", 1e3),
        ("quintals quintal qtl", 1e5),
        ("t mt ton tons tonne tonnes tonelada toneladas tlw টন মেটন", 1e6),
        ("kt kilotonne kilotonnes kilotons kmt", 1e9),
        ("lb lbs pound pounds", 453.59237),
        ("oz ounces", 28.349523125),
    ),
    **_family("area", ("km2 sqkm", 1), ("m2 sqm", 1e-6), ("ha hectares", 0.01), ("nm2 nmi2 sqnm", 3.429904)),
    **_family(
        "time",
        ("years year yr yrs y annum an ans anos", 1),
        ("months month mo mth mois", 1 / 12),
        ("weeks week wk", 7 / 365.25),
        ("days day d", 1 / 365.25),
        ("hours hour hr hrs h", 1 / 8766),
        ("minutes mins", 1 / 525960),
    ),
    **_family("share", ("percent percentage pct perc", 0.01), ("proportion prop fraction", 1)),
    **_family("number", ("number numbers nos no n individuals ind pieces pcs", 1)),
    **_family("money", ("money usd tk taka bdt eur euro euros rs inr idr rp dollars টাকা", 1)),
}
_FACTORS = _family(
    "factor",
    ("hundred hundreds", 1e2),
    ("thousand thousands miles milliers ribu হাজার", 1e3),
    ("lakh lakhs lac লক্ষ লাখ", 1e5),
    ("million millions millones", 1e6),
    ("crore", 1e7),
)
_PER = ("per", "por", "par")
_BY = r"(?:(?<![a-z])[x*] ?|\N{MULTIPLICATION SIGN} ?)"
_SPELLINGS = [
    (re.compile(pattern), f" {words} ")
    for pattern, words in (
        (r"%|\bper ?cent\b", "percent"),
        (r"[$€£৳]", "money"),
        (r"(?<=.)(?<![a-z])monthly$|^monthly$", "per month"),
        (r"(?<=.)(?<![a-z])daily$|^daily$", "per day"),
        (rf"{_BY}?(?<![\d.,])(?:1[, ]?000[, ]?000|10\^6|1e6)(?!\d)", "million"),
        (rf"{_BY}?(?<![\d.,])(?:1?[, ]?000|10\^3|1e3)s?(?!\d)", "thousand"),
        (rf"{_BY}100(?!\d)|'00(?!\d)", "hundred"),
        (r"\bm\. ?t(?:on(?:ne)?s?)?\b|metric[ _.]?(?:ton(?:ne)?s?|t)(?![a-z])|\bm tons?\b", "t"),
        (r"মে[.ঃ:] ?টন|মেট্রিক টন", "t"),
        (r"\bsq(?:uare)?[ _.]*km\b|km\^2", "km2"),
        (r"\bsq(?:uare)?[ _.]*m\b|\bm\^2", "m2"),
        (r"সে\. ?মি", "cm"),
    )
]
_TIMES = "|".join(word for word, unit in UNITS.items() if unit.family == "time")
_INVERSE = re.compile(rf"(?<![a-z])({_TIMES}) ?\^?\(?-1(?!\d)")
_SLASH = re.compile(
    rf"(?:\b1 ?)?/ ?(?=(?:{_TIMES}|trip|boat|vessel|haul|tow|set|net|hook|fisher|km2|ha|kg)s?\b)"
)


def words_of(text: str) -> list[str]:
    """Lower-case words without Latin accents, in which the many spellings of a unit have become one."""
    if not text.isascii():
        text = unicodedata.normalize("NFKD", western(text.replace("10³", "10^3").replace("10⁶", "10^6")))
        text = unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", text)).replace("∞", "inf")
        text = western(text)
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).casefold()
    for pattern, words in _SPELLINGS:
        text = pattern.sub(words, text)
    text = _SLASH.sub(" per ", _INVERSE.sub(r" per \1 ", text))
    return "".join(letter if unicodedata.category(letter)[0] in "LMN" else " " for letter in text).split()


def split_unit(words: Sequence[str], alone: bool = False) -> tuple[Unit | None, list[str]]:
    """The unit among the words, and the other words.

    Words such as "day", "no" and "m" are units only at the end, or where a unit stands `alone`: in
    brackets, or in a column of units.
    """
    words = list(words)
    for place, word in enumerate(words[:-1]):
        if word in _PER:
            return _quotient(words[:place], words[place + 1], alone)
    factor = next((_FACTORS[word] for word in words if word in _FACTORS), None)
    words = [word for word in words if word not in _FACTORS]
    found = [(place, unit) for place in range(len(words)) if (unit := _unit_at(words, place, alone))]
    if not found:
        return factor, words
    place, unit = min(found, key=lambda pair: pair[1].family in ("time", "number"))
    return unit.times(factor), words[:place] + words[place + 1 :]


def _unit_at(words: Sequence[str], place: int, alone: bool) -> Unit | None:
    word, ends = words[place], place == len(words) - 1 and (alone or place > 0)
    if word in ("m", "in"):
        return UNITS["metres" if word == "m" else "inches"] if ends else None
    unit = UNITS.get(word)
    if unit is None or alone:
        return unit
    if unit.family in ("time", "number"):
        return unit if ends else None
    return unit if len(word) > 2 or place > 0 or word in ("kg", "cm", "mm", "mt") else None


def _quotient(above: Sequence[str], below: str, alone: bool) -> tuple[Unit | None, list[str]]:
    unit, rest = (
        split_unit(above, alone=alone and len(above) > 0) if above[-1:] != ["m"] else (None, list(above))
    )
    time = UNITS.get(below)
    if time is None or time.family != "time":
        return Unit("ratio", 1, f"{unit.name if unit else ''} per {below}".strip()), rest
    if unit is None:
        return Unit("rate", 1 / time.size, f"per {time.name.removesuffix('s')}"), rest
    # Tonnes a year is a catch. Kilograms a day is a catch rate.
    return (unit if time.size == 1 else Unit("ratio", 1, f"{unit.name} per {below}")), rest


def parse_unit(text: str) -> Unit | None:
    """A unit that stands by itself, such as "Tonnes - live weight", "per month" or "40 kg"."""
    unit, rest = split_unit(words_of(text), alone=True)
    if unit and any(word.isdecimal() for word in rest):
        size = re.match(r"\s*(\d+(?:\.\d+)?)\s*[^\d\s]", text)
        return unit.times(Unit("factor", float(size[1]), size[1])) if size and float(size[1]) else None
    return unit
