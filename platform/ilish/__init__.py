"""The platform: the plugin contract, the planner and the status rules.

Numerical code lives in `ilish.biology` and `ilish.inference`. Both import numba, so nothing here does.
"""

from ilish._contract.absent import Absent
from ilish._contract.advice import Advice, Lever
from ilish._contract.errors import IlishError, closest, obstacles, shortlist, suggest
from ilish._contract.life_history import LifeHistory
from ilish._contract.method import Evidence, Method, StockData
from ilish._contract.plugins import hookimpl, hookspec, load_plugins
from ilish._contract.registry import Registry
from ilish._contract.result import (
    Chart,
    Check,
    Finding,
    Floats,
    Quantity,
    Result,
    Row,
    Scenario,
    Status,
    Verdict,
    jsonable,
    status_of,
)
from ilish._contract.settings import BASE, BiomassSettings, Settings, SprSettings, parse_settings
from ilish._contract.tables import TABLES, Column, Table
from ilish._contract.wording import percent
from ilish._judging.grades import Grade
from ilish._judging.status import Assessment, Outcome, StockStatus, judge
from ilish._planning.config import Config, Fitting, Keeping, Schedule
from ilish._planning.planner import StockInputs, Task, plan, seed_for
from ilish._planning.running import (
    EFFORT_STEPS,
    full_run,
    stock_data,
    task_data,
    timed_fit,
    unmet_needs,
    what_is_missing,
)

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
