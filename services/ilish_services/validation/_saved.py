"""Scored fits in a file, so that the errors can be measured again without fitting."""

import json
from collections.abc import Sequence
from pathlib import Path

from ilish import Assessment, IlishError, Result, Row
from ilish_services.validation._known import KnownStock
from ilish_services.validation._truth_file import TruthRow
from ilish_warehouse import write_whole

_JUDGED = ("quantities", "finding", "other_findings", "checks", "scenarios")


def save(stocks: Sequence[KnownStock], path: Path) -> None:
    document = [
        {"truth": vars(stock.truth), "simulated": stock.simulated, "fits": list(map(_row, stock.assessments))}
        for stock in stocks
    ]
    write_whole(path, json.dumps(document).encode())


def read_saved(path: Path) -> list[KnownStock]:
    try:
        return [
            KnownStock(TruthRow(**stock["truth"]), list(map(_assessment, stock["fits"])), stock["simulated"])
            for stock in json.loads(path.read_bytes())
        ]
    except OSError as error:
        raise IlishError(f"{path} cannot be read: {error.strerror}. Check its name.") from None
    except (ValueError, KeyError, TypeError):
        raise IlishError(
            f"{path} was not written by `ilish validate --save`. Name a file that was."
        ) from None


def _row(item: Assessment) -> Row:
    result = item.result and item.result.to_json()
    return {**vars(item), "result": result and {name: result[name] for name in _JUDGED}}


def _assessment(row: Row) -> Assessment:
    return Assessment(**{**row, "result": row["result"] and Result(**row["result"])})
