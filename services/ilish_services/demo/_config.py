"""The demo's ilish.toml. To configure another method, add a function to `_METHODS`."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence

from ilish_services.simulation._gears import GEARS
from ilish_services.simulation._species import EELS, groups
from ilish_services.simulation._stock import Stock

HEADER = "# These settings are for simulated data. Nothing assessed with them describes a real stock."
_CATCH_ONLY = ("Penaeus monodon", "Metapenaeus monoceros", EELS)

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


def _catch_only(stocks: Sequence[Stock]) -> Iterator[_Section]:
    """These methods take depletion as given. Here it is the true share of the first biomass, roughly."""
    for name in _CATCH_ONLY:
        if own := [stock.biomass_t for stock in stocks if stock.species.landed_as == name]:
            first_t, last_t = (sum(tonnes[year] for tonnes in own) for year in (0, -1))
            left = max(round(float(last_t / first_t), 1), 0.2)
            yield ("stocks", name, "dbsra", "depletion_prior"), {"dist": "beta", "mean": left, "sd": 0.1}
            ends = [round(left - 0.15, 2), min(round(left + 0.15, 2), 1.0)]
            yield ("stocks", name, "cmsy"), {"start_b_k": [0.7, 1.0], "end_b_k": ends}


def _jabba(stocks: Sequence[Stock]) -> Iterator[_Section]:
    """These stocks peak near a third of k, as Fox's curve does, whose r is Fmsy. Here it is roughly true."""
    yield ("methods", "jabba"), {"shape": "fox"}
    by_name = {stock.species.stock: stock for stock in stocks}
    members = {name: [name] for name in by_name} | groups([stock.species for stock in stocks])
    for name, names in members.items():
        own = [by_name[member] for member in names]
        if any(stock.scenario.logged for stock in own):
            harvest = sum(stock.msy_t for stock in own) / sum(stock.b_msy_t for stock in own)
            yield ("stocks", name, "jabba", "r_prior"), {"median": round(float(harvest), 1), "cv": 0.3}


_METHODS: tuple[Callable[[Sequence[Stock]], Iterator[_Section]], ...] = (_blicc, _catch_only, _jabba)


def config_text(stocks: Sequence[Stock]) -> str:
    sections = [_toml(*section) for method in _METHODS for section in method(stocks)]
    return "\n\n".join([HEADER, *sections]) + "\n"


def _toml(path: Sequence[str], values: Mapping[str, object]) -> str:
    # JSON writes strings, numbers and lists as TOML does.
    title = ".".join(key if key.isidentifier() else json.dumps(key) for key in path)
    return "\n".join([f"[{title}]", *(f"{name} = {json.dumps(value)}" for name, value in values.items())])
