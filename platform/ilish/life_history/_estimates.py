"""How one method's result offers life-history estimates to the methods that use it."""

from collections.abc import Mapping

from ilish import Check, Result, Row, StockData
from ilish.life_history._length_types import Converter
from ilish.life_history._mortality import MMethod
from ilish.life_history._parameter import Parameter

TABLE = "life_history_estimates"
GROUNDS = "grounds"  # the column that tells a borrowed value from an estimate
_M_TABLE = "m_estimator"
_LENGTHS = ("linf_cm", "l50_cm", "l95_cm")
_LOG_SD_WITHOUT_DRAWS = 0.1


def offer(quantities: Mapping[str, str], length_type: str | None) -> dict[str, list[Row]]:
    """The table that maps life-history names to a result's quantities, and to its draws if it has any."""
    rows = [
        {"parameter": name, "quantity": quantity, "length_type": length_type}
        for name, quantity in quantities.items()
    ]
    return {TABLE: rows}


def offer_m_method(method: MMethod, temperature_c: float | None) -> dict[str, list[Row]]:
    """The table that makes the methods downstream derive M as this one did, since F is what M leaves of Z."""
    return {_M_TABLE: [{"m_method": method, "temperature_c": temperature_c}]}


def offered_m_method(data: StockData) -> tuple[MMethod | None, float | None]:
    rows = (row for name in sorted(data.upstream) for row in data.upstream[name].tables.get(_M_TABLE, []))
    return next(((row["m_method"], row["temperature_c"]) for row in rows), (None, None))


def _estimated(result: Result) -> list[Row]:
    return [row for row in result.tables.get(TABLE, []) if GROUNDS not in row]


def offered_length_type(data: StockData) -> str | None:
    rows = (row for name in sorted(data.upstream) for row in _estimated(data.upstream[name]))
    return next((row["length_type"] for row in rows if row["length_type"]), None)


def estimates(data: StockData, converter: Converter) -> dict[str, Parameter]:
    """What the upstream results offer. Linf and K are taken only together, from one result."""
    found: dict[str, Parameter] = {}
    for method in sorted(data.upstream):
        result = data.upstream[method]
        rows = {
            row["parameter"]: row
            for row in _estimated(result)
            if result.quantities[row["quantity"]].estimate is not None
        }
        if not {"linf_cm", "growth_k"} <= rows.keys():
            rows = {name: row for name, row in rows.items() if name not in ("linf_cm", "growth_k")}
        for name, row in rows.items():
            parameter = _estimate(method, result, row["quantity"])
            if name in _LENGTHS:
                parameter = converter.length(parameter, row["length_type"])
            found.setdefault(name, parameter)
    return found


def _estimate(method: str, result: Result, quantity: str) -> Parameter:
    value, samples = result.quantities[quantity].estimate, result.draws.get(quantity)
    assert value is not None
    log_sd = _LOG_SD_WITHOUT_DRAWS if samples is None else 0.0
    return Parameter(
        value, "estimated", method, log_sd=log_sd, samples=samples, checks=warnings_of(method, result)
    )


def warnings_of(method: str, result: Result) -> tuple[Check, ...]:
    return tuple(
        check.model_copy(
            update={"name": f"{method}_{check.name}", "message": f"From {method}: {check.message}"}
        )
        for check in result.checks
        if check.verdict == "warn"
    )
