"""Shows the scores against known answers as text."""

from collections.abc import Callable, Mapping, Sequence

from ilish import shortlist
from ilish._contract.wording import SIMULATED
from ilish_services.cli._shared import show, show_table
from ilish_services.validation._inputs import Loaded
from ilish_services.validation._resampling import Measure
from ilish_services.validation._scorecard import ENDINGS, STATUS, Line, Scorecard

_KEY = """\
± is one standard error, from resampling whole species. Each measure counts among the stocks with an answer.
The guess always names the commonest true band. The status is scored against the more cautious true band.
Bias is the median of estimate / truth - 1. Brier skill is 0 for always stating the base rate, and 1 at best.
A sure call gives 90% or more to one side of the limit or the target, and a sure band to the status itself."""


def _with_error(measure: Measure, form: str, scale: float = 1, unit: str = "") -> str:
    if measure.value is None:
        return "-"
    error = "" if measure.se is None else f" ±{scale * measure.se:{form.lstrip('+')}}"
    return f"{scale * measure.value:{form}}{unit}{error}"


def _share(measure: Measure) -> str:
    return f"{measure.count}/{measure.of} {_with_error(measure, '.0f', 100, '%')}" if measure.of else "-"


def _points(measure: Measure) -> str:
    return _with_error(measure, "+.0f", 100, "%")


def _decimal(measure: Measure) -> str:
    return _with_error(measure, ".2f")


_Columns = Mapping[str, tuple[str, Callable[[Measure], str]]]
_BANDS: _Columns = {
    "answered": ("answered", _share),
    "right": ("right band", _share),
    "guess": ("a guess", _share),
    "gain": ("gain", _points),
    "depleted_called_healthy": ("depleted called healthy", _share),
}
_ODDS: _Columns = {
    "rank_correlation": ("rank correlation", _decimal),
    "bias": ("bias", _points),
    "in_80": ("in 80%", _share),
    "in_95": ("in 95%", _share),
    "brier_skill": ("Brier skill", _decimal),
    "sure_calls": ("sure calls right", _share),
    "sure_bands": ("sure bands right", _share),
}


def show_scorecard(card: Scorecard, loaded: Loaded, notes: Sequence[str]) -> None:
    if card.simulated:
        show(f"{SIMULATED}\n")
    show(f"Stocks: {len(card.stocks)}. Species: {card.species}. Files: {', '.join(loaded.files)}.")
    for name, why in loaded.left_out.items():
        show(f"Left out {name}: {why}.")
    if absent := card.without_data:
        show(f"These have no data, and count as unanswered: {shortlist(absent)}.")
    for note in notes:
        show(note)
    show("")
    show_table(
        ("fits", *(name.replace("_", " ") for name in ENDINGS)),
        ((name, *(counts[one] for one in ENDINGS)) for name, counts in card.endings.items()),
    )
    show_scores(card)
    show(f"\n{_KEY}")


def show_scores(card: Scorecard) -> None:
    for column in dict.fromkeys(line.column for line in card.lines):
        _show_lines([line for line in card.lines if line.column == column], column)
    _show_lines(card.by_grade, "grade")


def _show_lines(lines: Sequence[Line], column: str | None) -> None:
    for own, shown in ((lines, _BANDS), ([line for line in lines if line.question != STATUS], _ODDS)):
        if own:
            show("")
            show_table(
                ("by", "question", *([column] if column else []), *(title for title, _ in shown.values())),
                (
                    (
                        line.by,
                        line.question,
                        *([line.value or "(blank)"] if column else []),
                        *(write(getattr(line.measures, name)) for name, (_, write) in shown.items()),
                    )
                    for line in own
                ),
            )
