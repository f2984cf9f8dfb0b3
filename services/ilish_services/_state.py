"""Where every assessment stands: the plan set against the stored runs."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from ilish import Assessment, Config, Outcome, StockStatus, Task, judge, plan
from ilish_services._home import Home
from ilish_warehouse import Catalogue, Run, Slot, read_catalogue, runs_by_id, runs_by_key, standing_runs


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
            method.name, method.evidence, outcome, task.scenario, result, message, run_id, stale
        )

    @cached_property
    def tasks_by_stock(self) -> dict[str, list[Task]]:
        found = defaultdict(list)
        for task in self.tasks:
            found[task.stock].append(task)
        return found

    @cached_property
    def statuses(self) -> dict[str, StockStatus]:
        return {
            name: judge(name, [self.assessment(task) for task in self.tasks_by_stock[name]], stock.simulated)
            for name, stock in self.catalogue.stocks.items()
        }

    def _why_unsettled(self, task: Task) -> str:
        # A crash's own text may quote confidential rows, and these sentences are published.
        if run := self.runs.get(task.key):
            return f"The fit crashed, in run {run.run_id}."
        for name, key in task.upstream.items():
            if key in self.runs and self.runs[key].outcome == "crashed":
                return f"It waits for {name}, which crashed."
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
    return State(
        catalogue, tasks, runs, standing, {slot: found[run_id] for slot, run_id in wanted.items()}, warnings
    )
