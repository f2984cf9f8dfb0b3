"""The snapshot's rows, which `publishing` writes and the views read."""

from typing import NotRequired, TypedDict

from ilish import Evidence, Grade, Outcome, Status
from ilish._judging.advice import Chosen
from ilish._judging.answers import Answer
from ilish._judging.course import Course
from ilish._judging.reviews import Review
from ilish._judging.status import Progress


class Odds(TypedDict):
    """Where one indicator lies against its two thresholds."""

    indicator: str
    limit: float
    target: float
    p_below_limit: float
    p_below_target: float
    first_year: int
    last_year: int


class Figure(Odds):
    """An estimate with its 80% interval: a stock's answer, or a fit's own posterior."""

    label: str
    status: Status
    method: str
    estimate: float | None
    q10: float | None
    q90: float | None
    f_fmsy: float | None


class Msy(TypedDict):
    estimate: float
    q10: float | None
    q90: float | None


class Slider(TypedDict):
    """The fields of `Lever`."""

    name: str
    kind: str
    today: float
    low: float
    high: float
    gear: str | None


class Fit(TypedDict):
    """One method under one scenario. It has the keys from `result` on only if it has a result."""

    method: str
    title: str
    scenario: str
    evidence: Evidence
    outcome: Outcome
    status: Status
    message: str
    stale: str
    figures: list[Figure]  # its own posteriors, unless it failed a check
    heeded: list[str]  # the questions whose answers it stands behind
    rank: int
    result: NotRequired[str]  # the name of a part
    run_id: NotRequired[int]
    review: NotRequired[Review]
    key: NotRequired[str]
    version: NotRequired[str | None]
    finished_at: NotRequired[str]
    failures: NotRequired[list[str]]
    questions: NotRequired[list[str]]  # those that it speaks to, or would have
    restates_prior: NotRequired[bool]
    msy: NotRequired[Msy | None]
    levers: NotRequired[list[Slider]]


class Release(TypedDict):
    status: Status
    released_by: str
    released_at: str
    note: str


class Judgement(TypedDict):
    stock: str
    status: Status
    grade: Grade | None
    method: str | None
    answers: dict[str, Answer]
    stale: bool
    provisional: bool
    simulated: bool
    progress: NotRequired[Progress]  # absent from an older snapshot


class Standing(Judgement):
    """What a page reads of `StockStatus`."""

    concerns: list[str]
    dissent: list[str]
    released: Release | None
    advice: NotRequired[Course | None]  # absent from an older snapshot, as is a page's `tested`


class Move(TypedDict):
    """An answer's, with its two bands, or else that of a headline estimate of the leading method."""

    method: str
    quantity: str
    label: str
    before: float | None
    after: float | None
    previous_status: NotRequired[Status]
    status: NotRequired[Status]


class Cause(TypedDict):
    method: str
    kind: str
    names: list[str]


class Change(TypedDict):
    stock: str
    changed_at: str
    previous_status: Status | None
    status: Status
    grade: Grade | None
    method: str | None
    moves: list[Move]
    causes: list[Cause]


class Held(TypedDict):
    """One table's rows for a stock."""

    table: str
    rows: int
    first_year: int | None
    last_year: int | None


class Covered(TypedDict):
    """Those of one year and gear, fleet, survey or index. `amount` is tonnes or fish."""

    table: str
    year: int
    gear: str
    rows: int
    amount: float


class Test(TypedDict):
    """The test behind a stock's advice: the fields of `Tested` that are read by name, and where it is."""

    method: str
    result: str  # the name of a part
    effort_long_run: float
    risk_allowed: float
    risk_unfished: float
    worth_of_data: float
    chance_needless: float
    mesh: float | None
    minimum_size_cm: float | None
    size_gain: float | None


class Page(TypedDict):
    """One stock's part."""

    status: Standing
    names: dict[str, str]
    members: list[str]
    data: list[Held]
    coverage: list[Covered]
    life_history: dict[str, float | str]
    assessments: list[Fit]
    advice: list[Chosen]  # single methods'
    tested: NotRequired[Test | None]
    history: list[Change]
    older: NotRequired[bool]


class Holdings(TypedDict):
    """How much of each kind of data there is."""

    years: dict[str, int]  # by table
    fish: float
    last_year: int | None
    is_group: bool
    life_history: list[str]


class Overview(Judgement):
    """What the views of all stocks need. `indicators` are the answers, and `finding` the deciding one."""

    finding: Odds | None
    indicators: dict[str, Figure]
    names: dict[str, str]
    groups: list[str]
    gears: list[str]
    disagree: bool
    failed: bool
    pending: bool
    advice: list[Chosen]
    course: NotRequired[Course | None]
    holdings: Holdings


class Entry(Overview):
    page: str  # the name of its part


class Index(TypedDict):
    published_at: str
    version: str
    marks: NotRequired[list[int]]  # how far the warehouse had got
    waiting: int
    simulated: bool
    changes: list[Change]
    responses: str  # the name of a part
    stocks: list[Entry]
    older: NotRequired[bool]


class Step(TypedDict):
    """A stock's long-run state at one multiple of a gear's effort."""

    gear: str | None
    effort: float
    status: Status
    p_below_limit: float
    relative_yield: float | None


class Responses(TypedDict):
    stock: str
    catch_t: float | None
    steps: list[Step]
    tested: NotRequired[str]  # the name of a result whose model can join a plan for all gears
