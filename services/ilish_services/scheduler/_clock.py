"""When nights fall, and an APScheduler that keeps its pace when the clock is set."""

from datetime import UTC, datetime, time, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from apscheduler.schedulers.background import BackgroundScheduler
from apscheduler.triggers.base import BaseTrigger

from ilish import Row, Schedule

_LONGEST_SLEEP_SECONDS = 1.0
_DRIFT = timedelta(minutes=10)  # that a clock may be corrected by without anything being wrong


class Nightly(BaseTrigger):  # type: ignore[misc]
    """Once on each local date. A time that daylight saving repeats is its first, and one that it skips
    falls as much later as the clocks moved."""

    def __init__(self, schedule: Schedule) -> None:
        hour, minute, *second = map(int, schedule.nightly.split(":"))
        self._time = time(hour, minute, sum(second), tzinfo=ZoneInfo(schedule.timezone))

    def get_next_fire_time(self, previous_fire_time: datetime | None, now: datetime) -> datetime:
        today, now = now.astimezone(self._time.tzinfo).date(), now.astimezone(UTC)
        nights = (
            datetime.combine(today + timedelta(days), self._time).astimezone(UTC) for days in range(-1, 3)
        )
        return next(night for night in nights if night > now or (night == now and not previous_fire_time))


class Every(BaseTrigger):  # type: ignore[misc]
    """Counted from now, so that no turns are ever missed, and none are listed after a jump."""

    def __init__(self, seconds: float) -> None:
        self._pause = timedelta(seconds=seconds)

    def get_next_fire_time(self, previous_fire_time: datetime | None, now: datetime) -> datetime:
        return now + self._pause


class AtOnce(BaseTrigger):  # type: ignore[misc]
    """Whatever the clock says by then."""

    def get_next_fire_time(self, previous_fire_time: datetime | None, now: datetime) -> datetime | None:
        return None if previous_fire_time else now


class SteadyScheduler(BackgroundScheduler):  # type: ignore[misc]
    """Its sleeps are timed apart from the clock, and it looks at the clock after each."""

    def _process_jobs(self) -> Any:
        for job in self.get_jobs():
            due = job.trigger.get_next_fire_time(None, datetime.now(UTC))
            if job.next_run_time > due:  # the clock was set back
                job.modify(next_run_time=due)
        seconds = super()._process_jobs()
        return _LONGEST_SLEEP_SECONDS if seconds is None else min(seconds, _LONGEST_SLEEP_SECONDS)


def nightly_trigger(schedule: Schedule) -> Nightly:
    return Nightly(schedule)


def night_after(schedule: Schedule, moment: datetime) -> datetime:
    """Both times are UTC without a zone, as the warehouse keeps them."""
    return Nightly(schedule).get_next_fire_time(None, moment.replace(tzinfo=UTC)).replace(tzinfo=None)


def is_in_future(night: Row, moment: datetime) -> bool:
    """Then the clock was wrong or is, and the night's date says nothing of how many have been missed."""
    return bool(night["started_at"] > moment + _DRIFT)
