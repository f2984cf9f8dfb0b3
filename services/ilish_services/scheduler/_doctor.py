"""Checks on the health of a working folder, for people and for monitoring."""

import shutil
from collections.abc import Callable, Iterator
from datetime import timedelta
from pathlib import Path

from filelock import Timeout

from ilish import Check, IlishError, shortlist
from ilish_services._home import Home
from ilish_services.notifying import Post
from ilish_services.notifying._outbox import Outbox, read_letter
from ilish_services.publishing._mending import is_assessing, mend_snapshot
from ilish_services.publishing._state import read_state
from ilish_services.scheduler._clock import is_in_future, night_after
from ilish_services.scheduler._safety import (
    Finding,
    check_backups,
    check_inbox,
    check_settings,
    check_warehouse,
)
from ilish_services.scheduler._service import scheduler_lock
from ilish_warehouse import last_night, now
from ilish_warehouse._integrity import DamageError
from ilish_warehouse.loading._past_units import dropped_units

_NIGHT_GRACE = timedelta(hours=6)
_LEAST_FREE_BYTES = 500_000_000


def examine(home: Home) -> Iterator[Check]:
    """Every check is made, whatever the others find."""
    home.look_at_plugins_again()
    checks: dict[str, Callable[[Home], Finding]] = {
        "settings": check_settings,
        "plugins": _plugins,
        "warehouse": check_warehouse,
        "backups": check_backups,
        "last_night": _last_night,
        "snapshot": _snapshot,  # first, since publishing may find that a result needs a refit
        "stale_stocks": _stale_stocks,
        "disk": _disk,
        "units": _units,
        "inbox": check_inbox,
        "notices": _notices,
    }
    for name, check in checks.items():
        try:
            verdict, message = check(home)
        except DamageError:
            verdict, message = "fail", "It cannot be checked until the warehouse is whole."
        except (IlishError, OSError) as error:
            verdict, message = "fail", str(error)
        except Exception as error:  # the doctor is needed most when something unforeseen is wrong
            verdict, message = "fail", f"The check ended with an unexpected {type(error).__name__}: {error}"
        yield Check(name=name, verdict=verdict, message=message)


def _plugins(home: Home) -> Finding:
    if problems := home.registry.problems:
        return "fail", " ".join(problems)
    return "pass", f"{len(home.registry)} methods load."


def _units(home: Home) -> Finding:
    with home.warehouse.connect() as db:
        sentences = dropped_units(db)
    return (
        ("warn", " ".join(sentences))
        if sentences
        else ("pass", "No load's options could have dropped a unit.")
    )


def _last_night(home: Home) -> Finding:
    with home.warehouse.connect() as db:
        night = last_night(db)
    try:
        with scheduler_lock(home):
            is_idle = True
    except Timeout:
        is_idle = False
    running = "No scheduler is running." if is_idle else "The scheduler is running."
    if night is None:
        return "warn", f"No night has been run yet. {running}"
    when = f"{night['started_at']:%Y-%m-%d %H:%M} UTC"
    remedy = "`ilish schedule --once` runs one." if is_idle else "The next night may clear this."
    if is_in_future(night, now()):
        return "fail", (
            f"The last night is dated {when}, in the future, so any number may have been missed. Check the "
            f"clock. {running} {remedy}"
        )
    if now() > night_after(home.config().schedule, night["started_at"]) + _NIGHT_GRACE:
        return "fail", f"The last night was at {when}, so one was missed. {running} {remedy}"
    if night["faults"]:
        return "fail", f"In the night at {when}: {' '.join(night['faults'])} {running} {remedy}"
    return "pass", f"At {when}: {night['summary']} {running}"


def _stale_stocks(home: Home) -> Finding:
    state = read_state(home, home.config())
    stale = sorted({task.stock for task in state.tasks if not state.settled(task)})
    if not stale:
        return "pass", f"All {len(state.catalogue.stocks)} stocks are up to date."
    crashed = any(run.outcome == "crashed" for run in state.runs.values())
    if not crashed and is_assessing(home):
        return "warn", f"{len(stale)} stocks are stale, and an assessment is under way."
    remedy = "`ilish runs` shows the crashes." if crashed else "Run `ilish assess`."
    return "fail", f"{len(stale)} stocks are stale: {shortlist(stale)}. {remedy}"


def _snapshot(home: Home) -> Finding:
    if mend_snapshot(home) == "damaged":
        return "warn", "It was damaged or incomplete, and has been published again."
    return "pass", "It is whole." if home.snapshot.version() else "Nothing has been published yet."


def _disk(home: Home) -> Finding:
    free = shutil.disk_usage(home.path).free
    size = home.warehouse.path.stat().st_size if home.warehouse.path.exists() else 0
    message = f"{free / 1e9:.1f} GB are free, and the warehouse takes {size / 1e9:.2f} GB."
    # A night needs room for a backup, and for writing the results anew after pruning.
    if free < max(_LEAST_FREE_BYTES, 2 * size):
        return "fail", f"{message} Free some space, or keep fewer backups."
    return "pass", message


def _notices(home: Home) -> Finding:
    post = Post(home)
    if post.faults:
        return "fail", " ".join(post.faults)
    sentences, outbox = [], Outbox(home.path / "outbox")
    if waiting := outbox.waiting():
        sentences.append(
            f"{len(waiting)} notices could not be sent{_why(waiting)}. Check [notify] in ilish.toml."
        )
    if refused := outbox.refused():
        sentences.append(
            f"{len(refused)} notices were given up{_why(refused)}. They are in outbox/refused. Delete "
            "them, or move them to outbox to try again."
        )
    if sentences:
        return "fail", " ".join(sentences)
    return (
        "pass",
        f"They go by {' and '.join(home.config().notify)}." if home.config().notify else "They are off.",
    )


def _why(paths: list[Path]) -> str:
    causes = {
        f"{letter.notifier}: {letter.why}" for letter in map(read_letter, paths) if letter and letter.why
    }
    return f" ({shortlist(sorted(causes))})" if causes else ""
