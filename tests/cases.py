"""Reference cases for any method: small inputs with the answer that an established tool gives.

A case is a folder `<method>/<case>/` of tables, `settings.toml` and `expected.json`. Simulated cases are in
`tests/reference`. Public ones hold other people's data, so they stay in a folder beside the checkout.
"""

import json
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import polars as pl
import pytest

from ilish import TABLES, LifeHistory, Method, Registry, Result, Settings, StockData, timed_fit

OWN = Path(__file__).resolve().parent / "reference"
PUBLIC = OWN.parents[2] / "shared" / "reference"


@dataclass(frozen=True)
class Case:
    """One case's folder."""

    folder: Path

    @property
    def name(self) -> str:
        return self.folder.name

    @property
    def method(self) -> Method[Any]:
        return _registry().require(self.folder.parent.name)

    @property
    def expected(self) -> dict[str, Any]:
        return dict(json.loads((self.folder / "expected.json").read_text(encoding="utf-8")))

    def data(self) -> StockData:
        paths = [path for path in self.folder.glob("*.csv") if path.stem in TABLES]
        tables = {path.stem: table(path.stem, pl.read_csv(path, infer_schema=False)) for path in paths}
        stocks = (rows["stock"][0] for rows in tables.values() if "stock" in rows.columns)
        return StockData(next(stocks, self.name), tables, LifeHistory(**self._toml("life_history")))

    def settings(self, **changes: Any) -> Settings:
        settings: Settings = self.method.settings(**{**self._toml("settings"), **changes})
        return settings

    def fit(self, seed: int = 1, **changes: Any) -> Result:
        """Fit the case, with any of its settings changed."""
        data, settings = self.data(), self.settings(**changes)
        assert self.method.missing(data, settings) == []
        return timed_fit(self.method, data, settings, seed)

    def _toml(self, section: str) -> dict[str, Any]:
        return dict(
            tomllib.loads((self.folder / "settings.toml").read_text(encoding="utf-8")).get(section, {})
        )


def own(method: str, name: str) -> Case:
    """A simulated case, which is always present."""
    return Case(OWN / method / name)


def find(method: str = "*") -> list[Case]:
    """The method's simulated cases, and its public ones if they are here."""
    simulated, outside = (
        [Case(path.parent) for path in sorted(root.glob(f"{method}/*/expected.json"))]
        for root in (OWN, PUBLIC)
    )
    return simulated + [case for case in outside if case.expected["origin"] == "public"]


def parameters(method: str, suffix: str = "") -> list[Any]:
    """The cases whose names end in `suffix`, for `parametrize`. Absent public cases show as one skip."""
    found = [pytest.param(case, id=case.name) for case in find(method) if case.name.endswith(suffix)]
    assert found, f"{method} has no reference cases"
    if not (PUBLIC / method).is_dir():
        skip = pytest.mark.skip(reason=f"the public reference cases of {method} are not beside this checkout")
        found.append(pytest.param(None, id="public", marks=skip))
    return found


@cache
def fitted(case: Case) -> Result:
    """The case's fit, shared by all tests that only read it."""
    return case.fit()


def table(name: str, rows: pl.DataFrame) -> pl.DataFrame:
    """`rows` with all the columns and types that a method receives."""
    empty = TABLES[name].empty()
    typed = [
        pl.col(column).cast(pl.String).str.to_lowercase() == "true"
        if dtype == pl.Boolean
        else pl.col(column).str.to_date()
        if dtype == pl.Date and rows.schema[column] == pl.String
        else pl.col(column).cast(dtype)
        for column, dtype in empty.schema.items()
        if column in rows.columns
    ]
    return pl.concat([empty, rows.with_columns(typed)], how="diagonal")


def misses(result: Result, checks: list[dict[str, Any]]) -> list[str]:
    """The checks that the result does not meet. An absent or undefined number meets none."""
    document = result.to_json()
    values = [(check, _value(document, check)) for check in checks]
    return [
        f"got {value} for {check}" for check, value in values if value is None or not _meets(value, check)
    ]


def assert_matches(case: Case) -> None:
    """Hold the case's fit to every check in its `expected.json`."""
    found = misses(fitted(case), case.expected["checks"])
    assert not found, "\n".join(found)


def _value(document: dict[str, Any], check: dict[str, Any]) -> float | None:
    summaries = document["quantities"]
    if "year" in check:
        summaries = {
            name: row
            for name, rows in document["series"].items()
            for row in rows
            if row.get("year") == check["year"]
        }
    value: float | None = summaries.get(check["quantity"], {}).get(check["stat"])
    return value


def _meets(value: float, check: dict[str, Any]) -> bool:
    if "at_least" in check:
        return bool(value >= check["at_least"])
    return bool(
        value == pytest.approx(check["value"], rel=check.get("rel_tol", 0), abs=check.get("abs_tol", 0))
    )


@cache
def _registry() -> Registry:
    return Registry.installed()
