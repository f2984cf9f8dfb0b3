"""Stand-ins for the methods of a plugin that has stopped loading, so that their last results stay in view."""

from typing import Any

from pydantic import create_model

from ilish._contract.method import Method, StockData
from ilish._contract.result import Result, Row
from ilish._contract.settings import Settings


class Absent(Method[Any]):
    """It is planned but never run."""

    version = "absent"
    why = "Its plugin does not load. `ilish doctor` says why."

    def missing(self, data: StockData, settings: Settings) -> list[str]:
        return [self.why]

    def fit(self, data: StockData, settings: Settings, seed: int) -> Result:
        raise NotImplementedError(self.why)


def declaration(method: Method[Any]) -> Row:
    """What a stand-in must know of a method."""
    about = {name: getattr(method, name) for name in ("name", "title", "evidence", "preference")}
    return {**about, "settings": list(method.settings.model_fields)}


def stand_in(declared: Row) -> Absent:
    fields: dict[str, Any] = dict.fromkeys(declared["settings"], (Any, None))
    settings = create_model("AbsentSettings", __base__=Settings, **fields)
    absent: Absent = type("Absent", (Absent,), {**declared, "settings": settings})()
    return absent
