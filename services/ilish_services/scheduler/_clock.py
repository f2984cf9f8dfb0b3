"""When nights fall."""

from datetime import UTC, datetime

from apscheduler.triggers.cron import CronTrigger

from ilish import Schedule


def nightly_trigger(schedule: Schedule) -> CronTrigger:
    clock = dict(zip(("hour", "minute", "second"), map(int, schedule.nightly.split(":")), strict=False))
    return CronTrigger(**clock, timezone=schedule.timezone)


def night_after(schedule: Schedule, moment: datetime) -> datetime:
    """Both times are UTC without a zone, as the warehouse keeps them."""
    due: datetime = nightly_trigger(schedule).get_next_fire_time(None, moment.replace(tzinfo=UTC))
    return due.astimezone(UTC).replace(tzinfo=None)
