"""Tests the methods and the status rules against stocks whose truth is known."""

from ilish_services.validation._report import ALL_CASES, Report, summarise
from ilish_services.validation._scores import Score
from ilish_services.validation._study import Trial, run_trials

__all__ = ["ALL_CASES", "Report", "Score", "Trial", "run_trials", "summarise"]
