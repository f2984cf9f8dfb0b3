"""Fits what is stale, and saves the results."""

from ilish_services.assessing._assess import Progress, assess
from ilish_services.assessing._idle import present_stamp
from ilish_services.assessing._report import AssessReport, Crash
from ilish_services.assessing._reproduce import Reproduction, reproduce, tables_used

__all__ = [
    "AssessReport",
    "Crash",
    "Progress",
    "Reproduction",
    "assess",
    "present_stamp",
    "reproduce",
    "tables_used",
]
