"""The platform: the plugin contract, the planner and the status rules.

Numerical code lives in `ilish.biology` and `ilish.inference`. Both import numba, so nothing here does.
"""

from ilish._absent import Absent
from ilish._advice import Advice, Lever
from ilish._config import BASE, Config, Fitting, Keeping, Schedule
from ilish._errors import IlishError, closest, obstacles, shortlist, suggest
from ilish._life_history import LifeHistory
from ilish._method import Evidence, Method, StockData
from ilish._planner import StockInputs, Task, plan, seed_for
from ilish._plugins import hookimpl, hookspec, load_plugins
from ilish._registry import Registry
from ilish._result import Chart, Check, Finding, Floats, Quantity, Result, Row, Scenario, Verdict, jsonable
from ilish._running import (
    EFFORT_STEPS,
    full_run,
    stock_data,
    task_data,
    timed_fit,
    unmet_needs,
    what_is_missing,
)
from ilish._settings import BiomassSettings, Settings, SprSettings, parse_settings
from ilish._status import Assessment, Grade, Outcome, Status, StockStatus, judge, percent, status_of
from ilish._tables import TABLES, Column, Table

__all__ = [
    "BASE",
    "EFFORT_STEPS",
    "TABLES",
    "Absent",
    "Advice",
    "Assessment",
    "BiomassSettings",
    "Chart",
    "Check",
    "Column",
    "Config",
    "Evidence",
    "Finding",
    "Fitting",
    "Floats",
    "Grade",
    "IlishError",
    "Keeping",
    "Lever",
    "LifeHistory",
    "Method",
    "Outcome",
    "Quantity",
    "Registry",
    "Result",
    "Row",
    "Scenario",
    "Schedule",
    "Settings",
    "SprSettings",
    "Status",
    "StockData",
    "StockInputs",
    "StockStatus",
    "Table",
    "Task",
    "Verdict",
    "closest",
    "full_run",
    "hookimpl",
    "hookspec",
    "jsonable",
    "judge",
    "load_plugins",
    "obstacles",
    "parse_settings",
    "percent",
    "plan",
    "seed_for",
    "shortlist",
    "status_of",
    "stock_data",
    "suggest",
    "task_data",
    "timed_fit",
    "unmet_needs",
    "what_is_missing",
]
