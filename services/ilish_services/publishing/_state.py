"""Where every assessment stands: the plan set against the stored runs."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property

from ilish import (
    BASE,
    Absent,
    Assessment,
    Config,
    IlishError,
    Outcome,
    Row,
    StockStatus,
    Task,
    judge,
    plan,
    suggest,
)
from ilish_services._home import Home
from ilish_warehouse import (
    Catalogue,
    Run,
    Slot,
    Vocabulary,
    latest_releases,
    read_catalogue,
    runs_by_id,
    runs_by_key,
    standing_runs,
)


def slot_of(task: Task) -> Slot:
    return task.stock, task.method.name, task.scenario


@dataclass(frozen=True)
class State:
    """`runs` is by planned key. `earlier` is the last good run of each slot that lacks its own."""

    catalogue: Catalogue
    tasks: list[Task]
    runs: dict[str, Run]
    standing: dict[Slot, int]
    earlier: dict[Slot, Run]
    releases: dict[str, Row]
    warnings: list[str]

    def settled(self, task: Task) -> Run | None:
        """The task's own run, unless it has none or crashed."""
        run = self.runs.get(task.key)
        return run if run and run.outcome != "crashed" else None

    def shown(self, task: Task) -> Run | None:
        """The run to show for a task: its own, or else the last good one."""
        return self.settled(task) or self.earlier.get(slot_of(task))

    def assessment(self, task: Task) -> Assessment:
        method, run = task.method, self.shown(task)
        outcome: Outcome = self.runs[task.key].outcome if task.key in self.runs else "pending"
        message = run.message if run and self.settled(task) else self._why_unsettled(task)
        result = run.summary if run else None
        stale = f"This result is out of date. {message}" if result and not self.settled(task) else ""
        run_id = run.run_id if run else None
        return Assessment(
            method.name,
            method.evidence,
            outcome,
            task.scenario,
            result,
            message,
            run_id,
            stale,
            method.preference,
        )

    @cached_property
    def tasks_by_stock(self) -> dict[str, list[Task]]:
        found = defaultdict(list)
        for task in self.tasks:
            found[task.stock].append(task)
        return found

    @cached_property
    def statuses(self) -> dict[str, StockStatus]:
        return {name: self.status(name) for name in self.catalogue.stocks}

    def status(self, stock: str, method: str | None = None) -> StockStatus:
        """By all methods, or by one alone."""
        tasks = [task for task in self.tasks_by_stock[stock] if method in (None, task.method.name)]
        status = judge(stock, list(map(self.assessment, tasks)), self.catalogue.stocks[stock].simulated)
        if (release := self.releases.get(stock)) is None:
            return status
        # By key, so that a forced refit of the same inputs stays released.
        keys = [run.key for task in tasks if (run := self.shown(task)) and run.run_id == status.run_id]
        bands = {question: answer["status"] for question, answer in status.answers.items()}
        signed = (
            release["key"] in keys
            and (release["status"], release["grade"]) == (status.status, status.grade)
            and release["bands"] in (None, bands)  # other runs than the leading one bear on them
        )
        return replace(status, provisional=not signed, released=release)

    def base_tasks(self, stock: str) -> list[Task]:
        return [task for task in self.tasks_by_stock[stock] if task.scenario == BASE]

    def stock_named(self, name: str) -> str:
        """The stock of this name, or else the only one that has it as another name."""
        stocks = self.catalogue.stocks
        if name in stocks:
            return name
        others = (
            [stock, *(text for kind, text in item.names.items() if kind != "family")]
            for stock, item in stocks.items()
        )
        if len(found := Vocabulary(stocks, others).meanings(name)) != 1:
            raise IlishError(f"There is no stock '{name}'. {suggest(name, found or stocks)}")
        return min(found)

    def _why_unsettled(self, task: Task) -> str:
        if isinstance(task.method, Absent):
            return task.method.why
        # A crash's own text may quote confidential rows, and these sentences are published.
        if run := self.runs.get(task.key):
            return f"The fit crashed, in run {run.run_id}."
        for name, key in task.upstream.items():
            if key in self.runs and self.runs[key].outcome == "crashed":
                return f"It waits for {name}, which crashed."
            if any(
                other.key == key and isinstance(other.method, Absent)
                for other in self.tasks_by_stock[task.stock]
            ):
                return f"It waits for {name}, whose plugin does not load."
        return "It has not been assessed with today's data and settings. Run `ilish assess`."


def read_state(home: Home, config: Config) -> State:
    with home.warehouse.connect() as db:
        catalogue = read_catalogue(db)
        warnings = [*home.registry.problems, *config.check_stocks(catalogue.stocks)]
        tasks = plan((stock.inputs for stock in catalogue.stocks.values()), home.registry, config)
        runs, standing = runs_by_key(db, {task.key for task in tasks}), standing_runs(db)
        unsettled = {
            slot_of(task) for task in tasks if task.key not in runs or runs[task.key].outcome == "crashed"
        }
        wanted = {slot: standing[slot] for slot in unsettled if slot in standing}
        found = runs_by_id(db, wanted.values())
        releases = latest_releases(db)
    earlier = {slot: found[run_id] for slot, run_id in wanted.items()}
    return State(catalogue, tasks, runs, standing, earlier, releases, warnings)
