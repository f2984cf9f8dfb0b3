"""Judges assessed stocks, and scores each method and the final answers. Nothing is fitted."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import get_args

from ilish import BASE, Assessment, Grade, Row, StockStatus, judge
from ilish_services.validation._calls import Call, final_calls, method_calls, status_call
from ilish_services.validation._known import KnownStock
from ilish_services.validation._measures import ChanceBin, Measures, Tally
from ilish_services.validation._truth_file import QUESTIONS

FINAL, STATUS = "final answer", "status"  # no method's name has a space
ENDINGS = ("passed", "failed_checks", "not_ready", "crashed")

Calls = dict[str, Call]  # by stock


@dataclass(frozen=True)
class Line:
    """The score of one method, or of the final answers, on one question and one set of stocks.

    `column` and `value` name the set. The column "grade" is the evidence grade, and None is every stock.
    """

    by: str
    question: str
    column: str | None
    value: str | None
    measures: Measures


@dataclass(frozen=True)
class Scorecard:
    stocks: Sequence[KnownStock]
    calls: Mapping[tuple[str, str], Calls]  # by who made them, and the question
    lines: list[Line]
    by_grade: list[Line]
    chances: Mapping[tuple[str, str], list[ChanceBin]]
    endings: Mapping[str, Counter[str]]  # by method

    @property
    def simulated(self) -> bool:
        return any(stock.simulated for stock in self.stocks)

    @property
    def species(self) -> int:
        return len({stock.truth.species for stock in self.stocks})

    @property
    def without_data(self) -> list[str]:
        return [stock.truth.stock for stock in self.stocks if not stock.assessments]

    def to_json(self) -> Row:
        def flat(line: Line) -> Row:
            row = asdict(line)
            measures: Row = row.pop("measures")
            return row | measures

        return {
            "simulated": self.simulated,
            "stocks": len(self.stocks),
            "species": self.species,
            "without_data": self.without_data,
            "fits": {name: {one: counts[one] for one in ENDINGS} for name, counts in self.endings.items()},
            "scores": list(map(flat, self.lines)),
            "by_grade": list(map(flat, self.by_grade)),
            "chances": [
                {"by": by, "question": question, **asdict(one)}
                for (by, question), bins in self.chances.items()
                for one in bins
            ],
            "calls": [
                {"by": by, "question": question, "stock": stock, **asdict(call)}
                for (by, question), calls in self.calls.items()
                for stock, call in calls.items()
            ],
        }


def _by_the_rules(stock: KnownStock) -> StockStatus:
    return judge(stock.truth.stock, stock.assessments, stock.simulated)


def score(
    stocks: Sequence[KnownStock],
    by: Sequence[str] = (),
    judging: Callable[[KnownStock], StockStatus] = _by_the_rules,
) -> Scorecard:
    """`by` names truth columns to split by. `judging` may try other rules, or leave a species out."""
    calls = _all_calls(stocks, judging)
    lines, by_grade, chances = [], [], {}
    for (who, question), own in calls.items():
        known = [stock for stock in stocks if question in (STATUS, *stock.truth.values)]
        whole = _tally(known, own)
        lines.append(Line(who, question, None, None, whole.measures()))
        if bins := list(whole.chance_bins()):
            chances[who, question] = bins
        for column, value, members in _splits(known, by):
            lines.append(Line(who, question, column, value, _tally(members, own).measures()))
        for grade in sorted({call.grade for call in own.values() if call.grade}, key=get_args(Grade).index):
            graded = {name: call for name, call in own.items() if call.grade == grade}
            by_grade.append(Line(who, question, "grade", grade, _tally(known, graded).measures()))
    endings: dict[str, Counter[str]] = defaultdict(Counter)
    for item in (item for stock in stocks for item in stock.assessments if item.scenario == BASE):
        endings[item.method][_ending(item)] += 1
    return Scorecard(stocks, calls, lines, by_grade, chances, dict(sorted(endings.items())))


def _all_calls(
    stocks: Sequence[KnownStock], judging: Callable[[KnownStock], StockStatus]
) -> dict[tuple[str, str], Calls]:
    """The final answers are always listed, and a method under each question that it ever answered."""
    asked = [question for question in QUESTIONS if any(question in one.truth.values for one in stocks)]
    final: dict[tuple[str, str], Calls] = {(FINAL, question): {} for question in (STATUS, *asked)}
    methods: dict[tuple[str, str], Calls] = defaultdict(dict)
    for stock in stocks:
        name, found = stock.truth.stock, judging(stock)
        if overall := status_call(found, stock):
            final[FINAL, STATUS][name] = overall
        for question, call in final_calls(found, stock).items():
            final[FINAL, question][name] = call
        for item in (item for item in stock.assessments if item.scenario == BASE):
            for question, call in method_calls(item, stock).items():
                methods[item.method, question][name] = call
    return final | {key: methods[key] for key in sorted(methods, key=lambda key: (asked.index(key[1]), key))}


def _tally(stocks: Sequence[KnownStock], calls: Calls) -> Tally:
    return Tally([calls.get(one.truth.stock) for one in stocks], [one.truth.species for one in stocks])


def _splits(stocks: Sequence[KnownStock], by: Sequence[str]) -> Iterator[tuple[str, str, list[KnownStock]]]:
    for column in dict.fromkeys(by):
        values = {stock.truth.cells[column] for stock in stocks}
        for value in sorted(values, key=lambda text: text.zfill(20) if text.isdecimal() else text):
            yield column, value, [stock for stock in stocks if stock.truth.cells[column] == value]


def _ending(item: Assessment) -> str:
    if item.result:
        return "failed_checks" if item.result.failures else "passed"
    return "not_ready" if item.outcome == "not_ready" else "crashed"  # or it waits for one that crashed
