"""The clock is set while the service runs, and daylight saving comes and goes."""

import threading
import time
from collections import Counter
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from helpers import CATCH, wait_for, write
from ilish import Schedule
from ilish_services.scheduler import Scheduler, _inbox, _work
from ilish_services.scheduler._clock import nightly_trigger
from ilish_warehouse import add_night, now
from injuries import failing, night

_READERS = (
    "apscheduler.schedulers.base",
    "apscheduler.executors.base",
    "ilish_services.scheduler._clock",
    "ilish_warehouse._database",
)


@pytest.fixture
def set_clock(monkeypatch):
    """Moves the time of day for APScheduler and for ilish. Sleeps take as long as before, as they would."""
    offset = [timedelta(0)]

    class Kind(type):
        def __instancecheck__(cls, value):
            return isinstance(value, datetime)

    class Clock(datetime, metaclass=Kind):
        @classmethod
        def now(cls, tz=None):
            return datetime.now(tz) + offset[0]

    for module in _READERS:
        monkeypatch.setattr(f"{module}.datetime", Clock)
    return lambda **change: offset.__setitem__(0, offset[0] + timedelta(**change))


def record_night(workspace, **age):
    with workspace.home.warehouse.connect() as db:
        add_night(db, now() - timedelta(**age), "It went well.", [], 0)


@pytest.mark.parametrize(
    ("zone", "nightly"),
    [
        ("Africa/Cairo", "00:00"),
        ("Africa/Cairo", "23:30"),
        ("Europe/Berlin", "02:00"),
        ("Europe/Berlin", "02:30"),
    ],
)
def test_every_date_of_a_year_has_one_night(zone, nightly):
    trigger, nights = nightly_trigger(Schedule(nightly=nightly, timezone=zone)), []
    moment = datetime(2025, 12, 31, 23, 59, tzinfo=ZoneInfo(zone))
    while len(nights) < 365:
        nights.append(moment := trigger.get_next_fire_time(nights[-1] if nights else None, moment))
    dates = Counter(moment.astimezone(ZoneInfo(zone)).strftime("%Y %j") for moment in nights)
    assert dates == {f"2026 {day:03d}": 1 for day in range(1, 366)}


def test_the_inbox_keeps_its_pace_and_one_night_is_run_however_the_clock_is_set(
    workspace, set_clock, monkeypatch
):
    looks, nights = [], []
    monkeypatch.setattr(_inbox.Inbox, "collect", lambda *_, **__: looks.append(time.monotonic()) or [])
    monkeypatch.setattr(_work.Work, "night", lambda _: nights.append(now()))
    later = datetime.now(UTC) + timedelta(hours=12)
    schedule = f"inbox_seconds = 0.02, nightly = '{later:%H:%M}', timezone = 'UTC'"
    write(workspace.home.config_path, f"schedule = {{ {schedule} }}")
    record_night(workspace, days=0)

    def nights_after(**change):
        set_clock(**change)
        count = len(looks)
        wait_for(lambda: len(looks) > count + 10, 30)
        return len(nights)

    with Scheduler(workspace, threading.Event()) as scheduler:
        scheduler.start()
        assert nights_after(hours=-6) == 0
        nights_after(days=180)
        wait_for(lambda: nights)
        assert nights_after(days=-180) == 1
        nights_after(days=1)  # and the next is not 180 days off
        wait_for(lambda: len(nights) == 2)


@pytest.mark.parametrize("ages", [(-400, 30), (30, -400)])
def test_a_night_dated_in_the_future_hides_no_missed_ones(workspace, ages):
    for age in ages:
        record_night(workspace, days=age)
    assert "missed" in failing(workspace)["last_night"]
    night(workspace)
    assert failing(workspace) == {}


def test_a_clock_set_forward_prunes_nothing_early(workspace, load, set_clock):
    for year in (2001, 2002):
        load(f"{CATCH}A,{year},5\n")
        night(workspace)
    set_clock(days=180)
    night(workspace)
    assert not workspace.runs()["pruned"].any()
    write(workspace.home.config_path, "keep.draws_days = 1")
    night(workspace)
    assert workspace.runs()["pruned"].sum() == 2
