"""Where every assessment stands: the plan set against the stored runs."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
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
from ilish._judging.reviews import Review, can_matter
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

_RECENT_YEARS = 3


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
    reviews_all: bool = False
    _judged: dict[str, StockStatus] = field(default_factory=dict, repr=False, compare=False)

    def learn(self, run: Run) -> None:
        """Take in a run that has just ended. As in the store, a crash hides no result."""
        if run.outcome != "crashed" or not self._good(run.key):
            self.runs[run.key] = run
        self._judged.pop(self.by_key[run.key].stock, None)

    def settled(self, task: Task) -> Run | None:
        """The task's own run, or else its bare fit. None if it has none, or crashed."""
        return self._good(task.key) or (self._good(task._bare.key) if task._bare else None)

    def latest(self, task: Task) -> Run | None:
        """As `settled`, or else the run that crashed."""
        return self.settled(task) or self.runs.get((task._bare or task).key) or self.runs.get(task.key)

    def has_fit(self, task: Task) -> bool:
        return bool((run := self.settled(task)) and run.packed)

    def is_whole(self, task: Task) -> bool:
        return self._good(task.key) is not None

    def lacks_review(self, task: Task) -> bool:
        return self.has_fit(task) and not self.is_whole(task)

    def review(self, task: Task) -> Review:
        """Until the stock's fits are all in, it is not known which reviews will matter."""
        if not self.lacks_review(task):
            return "done"
        if task.key in self.runs:
            return "crashed"
        return "waiting" if self.reviews_all or self.judged(task.stock).waiting_for else "skipped"

    def reviews_that_matter(self, stock: str) -> list[str]:
        """The keys of those that can move the stock's answers, grades or advice."""
        return [task.key for task in self._to_review(self.judged(stock))]

    def shown(self, task: Task) -> Run | None:
        """The run to show for a task: its own, or else the last good one."""
        return self.settled(task) or self.earlier.get(slot_of(task))

    def assessment(self, task: Task) -> Assessment:
        method, run = task.method, self.shown(task)
        outcome: Outcome = latest.outcome if (latest := self.latest(task)) else "pending"
        message = run.message if run and self.settled(task) else self._why_unsettled(task)
        result = run.summary if run else None
        stale = f"This result is out of date. {message}" if result and not self.settled(task) else ""
        run_id = run.run_id if run else None
        unchecked = self.lacks_review(task) and task.key in self.runs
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
            f"The review of {method.name} crashed, so its further checks were not made." * unchecked,
        )

    @cached_property
    def tasks_by_stock(self) -> dict[str, list[Task]]:
        found = defaultdict(list)
        for task in self.tasks:
            found[task.stock].append(task)
        return found

    @cached_property
    def by_key(self) -> dict[str, Task]:
        """Bare fits too. Where scenarios share a key, the first has it."""
        return {one.key: one for task in reversed(self.tasks) for one in (task, task._bare) if one}

    @property
    def statuses(self) -> dict[str, StockStatus]:
        return {name: self.judged(name) for name in self.catalogue.stocks}

    def judged(self, stock: str) -> StockStatus:
        if stock not in self._judged:
            self._judged[stock] = self.status(stock)
        return self._judged[stock]

    def is_answered(self, stock: str) -> bool:
        """As `bool(status.answers)`, at less cost."""
        items = (self.assessment(task) for task in self.base_tasks(stock) if task.method.evidence != "none")
        return any(item.finding and not item.restates_prior for item in items)

    def catch_t(self, stock: str) -> float:
        """The mean of the last years' loaded catch, or 0."""
        totals: Counter[int] = Counter()
        for row in self.catalogue.stocks[stock].coverage():
            if row["table"] == "catch":
                totals[row["year"]] += row["amount"]
        recent = [totals[year] for year in sorted(totals)[-_RECENT_YEARS:]]
        return sum(recent) / max(len(recent), 1)

    def rows(self, stock: str) -> int:
        return sum(row["rows"] for row in self.catalogue.stocks[stock].data)

    def status(self, stock: str, method: str | None = None) -> StockStatus:
        """By all methods, or by one alone."""
        tasks = [task for task in self.tasks_by_stock[stock] if method in (None, task.method.name)]
        status = judge(stock, list(map(self.assessment, tasks)), self.catalogue.stocks[stock].simulated)
        status = self._with_progress(status, tasks)
        if (release := self.releases.get(stock)) is None:
            return status
        # By key, so that a forced refit of the same inputs stays released.
        keys = [
            key
            for task in tasks
            if (run := self.shown(task)) and run.run_id == status.run_id
            for key in (run.key, *([task._bare.key] if task._bare and run.key == task.key else []))
        ]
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

    def _good(self, key: str) -> Run | None:
        run = self.runs.get(key)
        return run if run and run.outcome != "crashed" else None

    def _to_review(self, status: StockStatus) -> list[Task]:
        return [
            task
            for task in self.base_tasks(status.stock)
            if self.lacks_review(task) and can_matter(status, task.method.name, task.method.review_adds)
        ]

    def _is_coming(self, task: Task) -> bool:
        """Whether it has no run, and nothing stands in the way of one."""
        return (
            task.key not in self.runs
            and not isinstance(task.method, Absent)
            and all(self._good(key) or self._is_coming(self.by_key[key]) for key in task._fed_by)
        )

    def _with_progress(self, status: StockStatus, tasks: list[Task]) -> StockStatus:
        fits = [task for task in tasks if task.method.evidence != "none" and not self.settled(task)]
        coming = (task for task in [*fits, *self._to_review(status)] if self._is_coming(task))
        if not (names := list(dict.fromkeys(task.method.name for task in coming))):
            return status
        if not status.answers:
            reason = f"It is waiting for {', '.join(names)}. Run `ilish assess`, unless that is under way."
            known = [item for item in map(self.assessment, tasks) if item.method not in names]
            if any(item.evidence != "none" for item in known):
                reason += f" {judge(status.stock, known).reason}"
            return replace(status, progress="waiting", waiting_for=names, reason=reason)
        reason = f"{status.reason} It may still move: it waits for {', '.join(names)}."
        return replace(status, progress="first_answer", waiting_for=names, reason=reason)

    def _why_unsettled(self, task: Task) -> str:
        if isinstance(task.method, Absent):
            return task.method.why
        # A crash's own text may quote confidential rows, and these sentences are published.
        if run := self.latest(task):
            return f"The fit crashed, in run {run.run_id}."
        for key in task.upstream.values():
            feeder = self.by_key[key]
            name = feeder.method.name + f" of {feeder.stock}" * (feeder.stock != task.stock)
            if not self._good(key) and any(
                one and one.key in self.runs and not self._good(one.key) for one in (feeder, feeder._bare)
            ):
                return f"It waits for {name}, which crashed."
            if isinstance(feeder.method, Absent):
                return f"It waits for {name}, whose plugin does not load."
        return "It has not been assessed with today's data and settings. Run `ilish assess`."


def read_state(home: Home, config: Config) -> State:
    with home.warehouse.connect() as db:
        catalogue = read_catalogue(db)
        warnings = [*home.registry.problems, *config.check_stocks(catalogue.stocks)]
        tasks = plan((stock.inputs for stock in catalogue.stocks.values()), home.registry, config)
        keys = {one.key for task in tasks for one in (task, task._bare) if one}
        runs, standing, releases = runs_by_key(db, keys), standing_runs(db), latest_releases(db)
        state = State(
            catalogue, tasks, runs, standing, {}, releases, warnings, config.assess.reviews == "all"
        )
        unsettled = {slot_of(task) for task in tasks if not state.settled(task)}
        wanted = {slot: standing[slot] for slot in unsettled if slot in standing}
        found = runs_by_id(db, wanted.values())
    state.earlier.update({slot: found[run_id] for slot, run_id in wanted.items()})
    return state
