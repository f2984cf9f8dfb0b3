"""The demo's ilish.toml. To configure another method, add a function to `_METHODS`."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence

from ilish_services.demo._gears import GEARS
from ilish_services.demo._stock import Stock

_HEADER = "# These settings are for simulated data. Nothing assessed with them describes a real stock."

_Section = tuple[tuple[str, ...], Mapping[str, str | float | list[float]]]


def _blicc(stocks: Sequence[Stock]) -> Iterator[_Section]:
    for gear in GEARS:
        curve = "double_normal" if gear.domed else "logistic"
        yield ("methods", "blicc", "gears", gear.name), {"selectivity": curve}
    for stock in stocks:
        if len(stock.f) > 1:
            for gear, share in stock.number_shares().items():
                path = ("stocks", stock.species.stock, "blicc", "gears", gear.name)
                yield path, {"catch_share": round(share, 3)}


_METHODS: tuple[Callable[[Sequence[Stock]], Iterator[_Section]], ...] = (_blicc,)


def config_text(stocks: Sequence[Stock]) -> str:
    sections = [_toml(*section) for method in _METHODS for section in method(stocks)]
    return "\n\n".join([_HEADER, *sections]) + "\n"


def _toml(path: Sequence[str], values: Mapping[str, object]) -> str:
    # JSON writes strings, numbers and lists as TOML does.
    title = ".".join(key if key.isidentifier() else json.dumps(key) for key in path)
    return "\n".join([f"[{title}]", *(f"{name} = {json.dumps(value)}" for name, value in values.items())])
