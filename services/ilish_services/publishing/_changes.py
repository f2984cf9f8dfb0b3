"""What changed: which statuses and key estimates moved, and what moved them."""

from collections.abc import Iterator, Mapping

from ilish import Row
from ilish._contract.wording import number
from ilish_services._home import Home
from ilish_services.publishing._state import State
from ilish_warehouse import add_changes, latest_changes, run_inputs

MOVED_SHARE = 0.05  # since the last recorded change, so that a slow drift is reported too
_CAUSES = {
    "data": "new or corrected data ({})",
    "settings": "changed settings ({})",
    "upstream": "a new result from {}",
    "version": "a new version of the method ({})",
    "method": "the method being installed or removed",
}


def record_changes(home: Home, state: State) -> None:
    """Compare each stock that is up to date with its last recorded change."""
    with home.warehouse.connect() as db:
        latest = latest_changes(db)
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
        add_changes(db, found)


def _change(state: State, stock: str, before: Row | None) -> Row | None:
    status, runs, labels = state.statuses[stock], {}, {}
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
    moves = list(_moves(before["basis"]["runs"], runs, labels)) if before else []
    verdict = {name: getattr(status, name) for name in ("status", "grade", "method")}
    if before and not moves and all(before[name] == value for name, value in verdict.items()):
        return None
    basis = {
        "runs": runs,
        "life_history": state.catalogue.stocks[stock].inputs.fingerprints.get("life_history"),
    }
    previous = before["status"] if before else None
    return {
        "stock": stock,
        "previous_status": previous,
        **verdict,
        "moves": moves,
        "causes": [],
        "basis": basis,
    }


def _moves(before: Row, after: Row, labels: Mapping[str, Mapping[str, str]]) -> Iterator[Row]:
    for method, run in after.items():
        for name, new in run["estimates"].items():
            old = before.get(method, {"estimates": {}})["estimates"].get(name)
            if old is not None and new is not None and abs(new - old) > MOVED_SHARE * abs(old):
                label = labels[method].get(name, name)
                yield {"method": method, "quantity": name, "label": label, "before": old, "after": new}


def _causes(before: Row, after: Row, inputs: Mapping[int, Row]) -> Iterator[Row]:
    """For the methods that moved or gave the status, and for those that fed them something new."""
    old, new = before["basis"], after["basis"]
    loaded_anew = old["life_history"] != new["life_history"]
    methods = [before["method"], after["method"], *(move["method"] for move in after["moves"])]
    methods = list(dict.fromkeys(filter(None, methods)))
    for method in methods:  # it grows as upstream causes are found
        if method not in old["runs"] or method not in new["runs"]:
            yield {"method": method, "kind": "method", "names": []}
            continue
        was, now = (inputs[basis["runs"][method]["run_id"]] for basis in (old, new))
        for kind, names in _differences(was, now, loaded_anew).items():
            yield {"method": method, "kind": kind, "names": names}
            methods += [name for name in names if kind == "upstream" and name not in methods]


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
    parts += [
        f"{move['label']} by {move['method']} went from {number(move['before'])} to {number(move['after'])}."
        for move in change["moves"]
    ]
    causes = [
        f"{_CAUSES[cause['kind']].format(', '.join(cause['names']))} in {cause['method']}"
        for cause in change["causes"]
    ]
    return " ".join([*parts, f"Cause: {'; '.join(causes) or 'a changed scenario'}."])
