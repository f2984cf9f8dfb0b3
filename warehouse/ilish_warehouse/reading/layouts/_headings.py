"""What a header cell says: its role, its unit, and for a length its type and its point of the bin."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from ilish_warehouse.reading._extract import PROBLEM, REST_OF
from ilish_warehouse.reading._options import LengthIs, ReadOptions
from ilish_warehouse.reading._plan import IGNORED, UNUSED
from ilish_warehouse.reading._units import Unit, split_unit, words_of
from ilish_warehouse.reading.layouts import _vocabulary as vocabulary

_BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]?")
_WIDE_BRACKETS = {ord(sign) + 0xFEE0: sign for sign in "()[]"}
_LENGTHS = ("length", "upper", "bin", "linf", "l50", "l95")
_HARMLESS = frozenset(
    words_of(
        """in live weight wet whole round fresh total nearest to length of per x reported estimated official
        nominal annual landed marine inland all gears fleets"""
    )
)
_LONGEST = 200  # characters. More is a sentence, and no header
DETAIL = "detail_"  # before any header, it marks a column that splits a catch or a sample
MAPPED = -1  # the rank of a role that the user gave


@dataclass(frozen=True)
class Heading:
    """`name` is the header as a column's name, after any mapping, and `text` is as it was written.

    `hint` is the unit in the name that it was mapped to. `odd` is what stands in brackets unexplained.
    """

    place: int
    text: str
    name: str
    role: str | None = None
    rank: int = 0
    unit: Unit | None = None
    hint: Unit | None = None
    length_type: str | None = None
    point: LengthIs | None = None
    odd: str = ""
    words: tuple[str, ...] = ()
    meant: str = ""  # what it was mapped to, else the text

    @property
    def source(self) -> str:
        return f"#{self.place}"

    @property
    def mapped(self) -> bool:
        return self.rank == MAPPED

    @property
    def family(self) -> str | None:
        unit = self.unit if self.unit and self.unit.family != "factor" else self.hint or self.unit
        return unit.family if unit else None

    def mentions(self, words: frozenset[str]) -> bool:
        return not words.isdisjoint(self.words)


def column_name(header: str) -> str:
    """A header without its case, spaces and punctuation."""
    folded = unicodedata.normalize("NFKC", header).casefold()
    kept = "".join(letter if unicodedata.category(letter)[0] in "LMN" else " " for letter in folded)
    return re.sub(r" +", "_", kept.strip())


def unnamed(place: int) -> Heading:
    return Heading(place, f"column {place + 1}", f"column_{place + 1}")


def answer_for(header: str, answers: dict[str, str], headers: Sequence[str]) -> str | None:
    """The answer given for this very text, or else for one that differs in case or punctuation."""
    if header in answers or not answers:
        return answers.get(header)
    name = column_name(header)
    return next(
        (text for key, text in answers.items() if key not in headers and column_name(key) == name), None
    )


def headings(cells: Sequence[str], options: ReadOptions) -> list[Heading]:
    """The headings of a row's filled cells, after the user's own mapping."""
    found = []
    is_form = any(cell in ("_id", "_uuid", "KEY", "meta-instanceID") for cell in cells)
    for place, cell in enumerate(cells):
        text = cell or unnamed(place).text
        meant = answer_for(text, options.columns, cells)
        if not cell and meant is None:
            continue
        heading = replace(parse_heading(cell, is_form), place=place, text=text)
        if heading.name in (PROBLEM, REST_OF):
            meant = IGNORED
        heading = heading if meant is None else _mapped(heading, meant)
        found.append(replace(heading, name=heading.name or unnamed(place).name))
    return found


def _mapped(heading: Heading, meant: str) -> Heading:
    """The role is the user's. The header's unit still counts."""
    if (name := column_name(meant)) in (IGNORED, UNUSED):
        return replace(heading, role=name, rank=MAPPED)
    target = parse_heading(meant)
    if target.role == "detail" and name == "detail":  # several columns may be, so each keeps its name
        name = heading.name
    return replace(
        heading,
        name=name,
        meant=meant,
        role=target.role,
        rank=MAPPED,
        hint=target.unit,
        length_type=target.length_type or heading.length_type,
        point=target.point or heading.point,
    )


@lru_cache(maxsize=20_000)
def parse_heading(text: str, is_form: bool = False) -> Heading:
    plain = Heading(0, text, column_name(text[:_LONGEST]), meant=text)
    if len(text) > _LONGEST or not text:
        return plain
    if text.strip() == "#":
        return replace(plain, role="count", rank=vocabulary.WEAK_COUNT)
    if text.startswith(DETAIL):
        return replace(plain, name=plain.name.removeprefix(DETAIL), role="detail")
    if text == "_index":
        return replace(plain, role="serial")
    found = _read(plain, text)
    # A form's export leads each question with its groups: fish/species, or fish-species.
    if found.role is None and (
        grouped := re.fullmatch(r"\w[\w/-]*[/-](\w+)" if is_form else r"\w[\w/]*/(\w+)", text)
    ):
        last = _read(plain, grouped[1])
        return last if last.role and (is_form or len(grouped[1]) > 3) else found
    return found


def _read(plain: Heading, text: str) -> Heading:
    text = text.translate(_WIDE_BRACKETS)
    outer = words_of(_BRACKETS.sub(" ", text))
    unit: Unit | None = None
    inner: list[str] = []
    for bracket in _BRACKETS.findall(text):
        more, rest = split_unit(words_of(bracket), alone=True)
        unit, inner = _both(unit, more), inner + rest
    words = tuple(words_of(text))
    if not (known := _phrase(outer)):
        more, outer = split_unit(_unstuck(outer))
        unit = _both(unit, more)
    types = [word for word in (*outer, *inner) if word in vocabulary.LENGTH_TYPES]
    untyped = [word for word in outer if word not in types]
    inner = [word for word in inner if word not in types]
    # "Linf (CV)" is not Linf, and "Length (lower)" is a length.
    whole = _phrase([*untyped, *inner]) if inner else None
    if whole or not vocabulary.STATISTICS.isdisjoint(inner):
        known, inner = whole, []
    elif not known:
        known = _phrase(outer) or _typed(untyped, types, inner) or _by_unit(outer, unit)
    phrase = known or ""
    if types and phrase in ("sl", "total") and unit and unit.family == "length":
        phrase = "length"
    role, rank = vocabulary.PHRASES.get(phrase, (None, 0))
    role = _with_unit(role, unit)
    return replace(
        plain,
        role=role,
        rank=rank + ("code" in inner),
        unit=unit,
        length_type=vocabulary.LENGTH_TYPES[types[0]] if types and role in (*_LENGTHS, None) else None,
        point=_point(phrase, inner, text),
        odd=" ".join(word for word in inner if word not in _HARMLESS and word not in outer),
        words=words,
    )


def _both(one: Unit | None, other: Unit | None) -> Unit | None:
    """Two statements in one header, such as "Catch in thousands (t)"."""
    if one is None or other is None:
        return one or other
    if "factor" in (one.family, other.family):
        return one.times(other) if other.family == "factor" else other.times(one)
    return other if one.family in ("time", "number") else one


def _unstuck(words: list[str]) -> list[str]:
    """TLmm is TL in mm."""
    stuck = re.fullmatch(r"(.+?)(mm|cm|kg|mt)", words[-1]) if words else None
    if stuck and (stuck[1] in vocabulary.PHRASES or stuck[1] in vocabulary.LENGTH_TYPES):
        return [*words[:-1], *stuck.groups()]
    return words


def _phrase(words: Sequence[str]) -> str | None:
    """The vocabulary's phrase for these words: as they stand, without fillers, or with two swapped."""
    kept = [word for word in words if word not in vocabulary.FILLERS]
    bare = [word for word in kept if word != "fish"]
    tries = (words, kept, bare, bare[::-1] if len(bare) == 2 and bare[0] != "no" else ())
    return next((phrase for each in tries if (phrase := "".join(each)) in vocabulary.PHRASES), None)


def _typed(untyped: Sequence[str], types: Sequence[str], inner: Sequence[str]) -> str | None:
    """A length with its type: "Fork length", "TL", "Linf TL"."""
    if not types:
        return None
    if not set(untyped) - vocabulary.FILLERS:
        return "length" if len(types[0]) == 2 else None
    phrase = _phrase(untyped)
    if phrase and vocabulary.PHRASES[phrase][0] in _LENGTHS:
        return "length" if vocabulary.PHRASES[phrase][0] == "length" and phrase in ("len", "l") else phrase
    is_amount = phrase and vocabulary.PHRASES[phrase][0] in ("catch", "weight", "count", "effort")
    return phrase if is_amount and types == ["total"] else None


def _by_unit(words: Sequence[str], unit: Unit | None) -> str | None:
    """A header that is a unit alone, such as "tonnes"."""
    if unit is None or set(words) - {"in", "live", "weight", "wet", "round", "total", "wt"}:
        return None
    return {"mass": "landings" if unit.size >= 1e6 else "wt", "length": "len", "share": "freq"}.get(
        unit.family
    )


def _with_unit(role: str | None, unit: Unit | None) -> str | None:
    """A unit can show that a word is used in another sense."""
    family = unit.family if unit else None
    if role in ("catch", "weight") and family not in (None, "mass", "factor"):
        return {"number": "count", "ratio": "cpue", "rate": "cpue"}.get(family or "")
    if role in ("a", "b", "m", "growth_k") and family in ("mass", "length"):
        return None
    if role == "area" and family == "area":
        return "extent"
    if role == "value" and family in ("money", "mass"):
        return None if family == "money" else "value"
    if role in (*_LENGTHS, "lower") and family not in (None, "length"):
        return None
    if role == "count" and family == "mass":
        return "weight"
    if role in ("stock", "site", "detail", "vessel", "gear", "trip", "haul") and family not in (
        None,
        "number",
    ):
        return "effort" if family == "time" and role in ("trip", "vessel") else None
    return role


def _point(phrase: str, inner: Sequence[str], text: str) -> LengthIs | None:
    # TropFishR's lengthClass holds midpoints. An office's "Length class" may hold either.
    if phrase == "lengthclass" and not re.search("(?i)lengthclass", text):
        return None
    if phrase in vocabulary.MIDPOINTS or {"mid", "midpoint", "midpoints"} & set(inner):
        return "midpoint"
    return "lower" if phrase in vocabulary.LOWER_EDGES else None
