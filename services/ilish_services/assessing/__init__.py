"""Runs the planner's tasks in worker processes."""

from ilish_services.assessing._assess import Progress, assess
from ilish_services.assessing._report import AssessReport, Crash

__all__ = ["AssessReport", "Crash", "Progress", "assess"]
