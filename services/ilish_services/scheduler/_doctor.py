"""Checks on the health of a working folder, for people and for monitoring."""

import shutil
from collections.abc import Callable, Iterator
from datetime import timedelta

from filelock import FileLock, Timeout

from ilish import Check, IlishError, Verdict, shortlist
from ilish_services._home import Home
from ilish_services.notifying import Post
from ilish_services.publishing._state import read_state
from ilish_services.scheduler._clock import night_after
from ilish_services.scheduler._service import scheduler_lock
from ilish_warehouse import last_night, now

_NIGHT_GRACE = timedelta(hours=6)
_LEAST_FREE_BYTES = 500_000_000

Finding = tuple[Verdict, str]


def examine(home: Home) -> Iterator[Check]:
    """Every check is made, whatever the others find."""
    checks: dict[str, Callable[[Home], Finding]] = {
        "settings": _settings,
        "plugins": _plugins,
        "last_night": _last_night,
        "stale_stocks": _stale_stocks,
        "disk": _disk,
        "inbox": _inbox,
        "notices": _notices,
    }
    for name, check in checks.items():
        try:
            verdict, message = check(home)
        except (IlishError, OSError) as error:
            verdict, message = "fail", str(error)
        yield Check(name=name, verdict=verdict, message=message)


def _settings(home: Home) -> Finding:
    home.config()
    return "pass", "ilish.toml is valid."


def _plugins(home: Home) -> Finding:
    if problems := home.registry.problems:
        return "fail", " ".join(problems)
    return "pass", f"{len(home.registry)} methods load."


def _last_night(home: Home) -> Finding:
    with home.warehouse.connect() as db:
        night = last_night(db)
    try:
        with scheduler_lock(home):
            running = "No scheduler is running."
    except Timeout:
        running = "The scheduler is running."
    if night is None:
        return "warn", f"No night has been run yet. {running}"
    when = f"{night['started_at']:%Y-%m-%d %H:%M} UTC"
    if now() > night_after(home.config().schedule, night["started_at"]) + _NIGHT_GRACE:
        return (
            "fail",
            f"The last night was at {when}, so one was missed. {running} `ilish schedule` catches it up.",
        )
    if night["faults"]:
        return "fail", f"In the night at {when}: {' '.join(night['faults'])}"
    return "pass", f"At {when}: {night['summary']} {running}"


def _stale_stocks(home: Home) -> Finding:
    state = read_state(home, home.config())
    stale = sorted({task.stock for task in state.tasks if not state.settled(task)})
    if not stale:
        return "pass", f"All {len(state.catalogue.stocks)} stocks are up to date."
    crashed = any(run.outcome == "crashed" for run in state.runs.values())
    if not crashed and _is_assessing(home):
        return "warn", f"{len(stale)} stocks are stale, and an assessment is under way."
    remedy = "`ilish runs` shows the crashes." if crashed else "Run `ilish assess`."
    return "fail", f"{len(stale)} stocks are stale: {shortlist(stale)}. {remedy}"


def _is_assessing(home: Home) -> bool:
    try:
        with FileLock(home.path / "assess.lock", timeout=0):
            return False
    except Timeout:
        return True


def _disk(home: Home) -> Finding:
    free = shutil.disk_usage(home.path).free
    size = home.warehouse.path.stat().st_size if home.warehouse.path.exists() else 0
    message = f"{free / 1e9:.1f} GB are free, and the warehouse takes {size / 1e9:.2f} GB."
    # A night needs room for a backup, and for writing the results anew after pruning.
    if free < max(_LEAST_FREE_BYTES, 2 * size):
        return "fail", f"{message} Free some space, or keep fewer backups."
    return "pass", message


def _inbox(home: Home) -> Finding:
    rejected = [
        path.name for path in (home.inbox / "rejected").glob("*") if not path.name.endswith(".report.txt")
    ]
    if rejected:
        return (
            "warn",
            f"inbox/rejected holds {shortlist(sorted(rejected))}. Correct them, and delete them there.",
        )
    return "pass", "No file has been rejected."


def _notices(home: Home) -> Finding:
    post = Post(home)
    if post.faults:
        return "fail", " ".join(post.faults)
    if waiting := post.waiting():
        return (
            "fail",
            f"{len(waiting)} notices could not be sent. The log says why. Check [notify] in ilish.toml.",
        )
    return (
        "pass",
        f"They go by {' and '.join(home.config().notify)}." if home.config().notify else "They are off.",
    )
