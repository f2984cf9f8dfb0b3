"""What changed: which statuses and answers moved, and what moved them."""

import hashlib
from collections.abc import Iterator, Mapping
from typing import NotRequired, TypedDict, cast

from ilish import Grade, Row, Status
from ilish._contract.wording import number
from ilish._judging.errors import measured
from ilish_services._home import Home
from ilish_services.publishing._state import State
from ilish_services.views._rows import Cause, Move
from ilish_warehouse import add_changes, latest_changes, run_inputs

MOVED_SHARE = 0.05  # since the last recorded change, so that a slow drift is reported too
_NAMES = {"spr": "SPR", "b_bmsy": "B/Bmsy"}
_CAUSES = {
    "data": "new or corrected data ({names}) in {method}",
    "settings": "changed settings ({names}) in {method}",
    "upstream": "a new result from {names} in {method}",
    "version": "a new version of the method ({names}) in {method}",
    "method": "the method being installed or removed in {method}",
    "rules": "a new allowance for the errors that methods make",
}


class _Told(TypedDict):
    """An answer as it was last recorded."""

    status: Status
    estimate: float | None
    methods: list[str]


class _Stood(TypedDict):
    """One method's run, with its indicator's and its headline estimates."""

    run_id: int
    status: Status
    estimates: dict[str, float | None]


class _Basis(TypedDict):
    """What the next change is compared with. A record of format 1 has neither answers nor rules."""

    runs: dict[str, _Stood]
    life_history: str | None
    answers: NotRequired[dict[str, _Told]]
    rules: NotRequired[str]


class _Record(TypedDict):
    stock: str
    status: Status
    grade: Grade | None
    method: str | None
    basis: _Basis


class _NewRecord(_Record):
    previous_status: Status | None
    moves: list[Move]
    causes: list[Cause]


_UNANSWERED = _Told(status="unknown", estimate=None, methods=[])


def record_changes(home: Home, state: State) -> None:
    """Compare each stock that is up to date with its last recorded change."""
    with home.warehouse.connect() as db:
        latest = cast(dict[str, _Record], latest_changes(db))
    found = [
        change for stock in state.catalogue.stocks if (change := _change(state, stock, latest.get(stock)))
    ]
    if not found:
        return
    pairs = [(change, latest[change["stock"]]) for change in found if change["stock"] in latest]
    run_ids = {run["run_id"] for pair in pairs for row in pair for run in row["basis"]["runs"].values()}
    with home.warehouse.connect() as db:
        inputs = run_inputs(db, run_ids)
        for change, before in pairs:
            change["causes"] = list(_causes(before, change, inputs))
        add_changes(db, list(map(dict, found)))


def _change(state: State, stock: str, before: _Record | None) -> _NewRecord | None:
    status, labels = state.judged(stock), {}
    runs: dict[str, _Stood] = {}
    for task in state.base_tasks(stock):
        if run := state.shown(task):
            item, estimates = state.assessment(task), {}
            if (result := item.result) and item.finding:
                names = [item.finding.indicator, *result.headline]
                estimates = {name: result.quantities[name].estimate for name in names}
                labels[item.method] = result.labels
            runs[item.method] = {"run_id": run.run_id, "status": item.status, "estimates": estimates}
    if status.stale or not runs:
        return None
    answers = {
        question: _Told(status=found["status"], estimate=found["estimate"], methods=found["methods"])
        for question, found in status.answers.items()
    }
    moves = list(_answer_moves(_told(before), answers, labels)) if before else []
    if before and not moves and (before["status"], before["grade"]) == (status.status, status.grade):
        return None
    if before and status.method:
        old = stood["estimates"] if (stood := before["basis"]["runs"].get(status.method)) else {}
        new = {name: value for name, value in runs[status.method]["estimates"].items() if name not in answers}
        moves += _own_moves(status.method, old, new, labels[status.method])
    life_history = state.catalogue.stocks[stock].inputs.fingerprints.get("life_history")
    return _NewRecord(
        stock=stock,
        previous_status=before["status"] if before else None,
        status=status.status,
        grade=status.grade,
        method=status.method,
        moves=moves,
        causes=[],
        basis=_Basis(answers=answers, runs=runs, life_history=life_history, rules=_rules()),
    )


def _told(change: _Record) -> dict[str, _Told]:
    """A record from before there were answers told its leading method's first estimate."""
    basis, method = change["basis"], change["method"]
    if "answers" in basis:
        return dict(basis["answers"])
    estimates = list(basis["runs"][method]["estimates"].items()) if method else []
    return {
        question: _Told(status=change["status"], estimate=estimate, methods=[method or ""])
        for question, estimate in estimates[:1]
    }


def _rules() -> str:
    model = measured()
    return hashlib.sha256(repr((model.errors, model.spread, model.correlation)).encode()).hexdigest()[:12]


def _has_moved(old: float | None, new: float | None) -> bool:
    return old is not None and new is not None and abs(new - old) > MOVED_SHARE * abs(old)


def _answer_moves(
    before: Mapping[str, _Told], after: Mapping[str, _Told], labels: Mapping[str, Mapping[str, str]]
) -> Iterator[Move]:
    for question in {**after, **before}:
        old, new = before.get(question, _UNANSWERED), after.get(question, _UNANSWERED)
        if old["status"] != new["status"] or _has_moved(old["estimate"], new["estimate"]):
            method = (new["methods"] or old["methods"])[0]
            yield Move(
                method=method,
                quantity=question,
                label=_NAMES.get(question) or labels.get(method, {}).get(question, question),
                before=old["estimate"],
                after=new["estimate"],
                previous_status=old["status"],
                status=new["status"],
            )


def _own_moves(
    method: str,
    before: Mapping[str, float | None],
    after: Mapping[str, float | None],
    labels: Mapping[str, str],
) -> Iterator[Move]:
    """Such as MSY. They go with a change, and never make one."""
    for name, new in after.items():
        if _has_moved(old := before.get(name), new):
            yield Move(method=method, quantity=name, label=labels.get(name, name), before=old, after=new)


def _causes(before: _Record, after: _Record, inputs: Mapping[int, Row]) -> Iterator[Cause]:
    """For the methods behind the old and new answers, and for those that fed them something new."""
    old, new = before["basis"], after["basis"]
    loaded_anew = old["life_history"] != new["life_history"]
    answers = [*_told(before).values(), *_told(after).values()]
    methods = list(dict.fromkeys(method for found in answers for method in found["methods"]))
    for method in methods:  # it grows as upstream causes are found
        if method not in old["runs"] or method not in new["runs"]:
            yield Cause(method=method, kind="method", names=[])
            continue
        was, now = (inputs[basis["runs"][method]["run_id"]] for basis in (old, new))
        for kind, names in _differences(was, now, loaded_anew).items():
            yield Cause(method=method, kind=kind, names=names)
            methods += [
                name for name in names if kind == "upstream" and name not in methods and "@" not in name
            ]
    if old.get("rules") != new["rules"]:
        yield Cause(method=after["method"] or before["method"] or "", kind="rules", names=[])


def _differences(before: Row, after: Row, loaded_anew: bool) -> dict[str, list[str]]:
    """How two runs' inputs differ, by kind. Life history is data if loaded anew, and else a setting."""

    def differing(part: str) -> list[str]:
        one, other = (inputs[part] if isinstance(inputs[part], dict) else {} for inputs in (before, after))
        return sorted(name for name in {*one, *other} if one.get(name) != other.get(name))

    found = {kind: differing(kind) for kind in ("data", "settings", "upstream")}
    found["data"] += ["groups"] * (before["members"] != after["members"])
    found["data" if loaded_anew else "settings"] += ["life_history"] * bool(differing("life_history"))
    found["settings"] += ["seed"] * (before["seed"] != after["seed"])
    found["version"] = [after["version"]] * (before["version"] != after["version"])
    return {kind: names for kind, names in found.items() if names}


def in_words(change: Row) -> str:
    before, after = (str(change[name]).replace("_", " ") for name in ("previous_status", "status"))
    grade = f" ({change['grade'].replace('_', ' ')} grade)" if change["grade"] else ""
    if change["previous_status"] is None:
        return f"{change['stock']}: first assessed as {after}{grade}."
    parts = [f"{change['stock']}: {'still' if before == after else f'from {before} to'} {after}{grade}."]
    parts += map(_move_in_words, change["moves"])
    causes = [
        _CAUSES[cause["kind"]].format(
            names=", ".join(cause["names"]).replace("@", " for "), method=cause["method"]
        )
        for cause in change["causes"]
    ]
    return " ".join([*parts, f"Cause: {'; '.join(causes) or 'a changed scenario'}."])


def _move_in_words(move: Move) -> str:
    label, before, after = move["label"], number(move["before"]), number(move["after"])
    if "status" not in move:
        return f"{label} by {move['method']} went from {before} to {after}."
    was, now = move["previous_status"].replace("_", " "), move["status"].replace("_", " ")
    if "unknown" in (was, now):
        return f"{label} now has an answer: {after}, {now}." if after else f"{label} no longer has an answer."
    band = f"still {now}" if was == now else f"from {was} to {now}"
    return f"The answer on {label} went from {before} to {after}, {band}."
