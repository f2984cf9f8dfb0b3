"""The measures, against sums done by hand and against scipy."""

from dataclasses import dataclass, field

import numpy as np
import pytest
from scipy.stats import spearmanr

from ilish import Assessment, Check, Finding, Quantity, Result, StockStatus
from ilish_services.validation._known import KnownStock
from ilish_services.validation._plot import plot_spec
from ilish_services.validation._resampling import Resampler
from ilish_services.validation._scorecard import FINAL, STATUS, score
from ilish_services.validation._truth_file import TruthRow

LINES = {"spr": {"limit": 0.2, "target": 0.4}, "b_bmsy": {"limit": 0.5, "target": 1.0}}


def stated(question, estimate, p_limit, p_target):
    """With an 80% interval of 10% either way, and a 95% interval of 30%."""
    ends = {"q025": 0.7, "q10": 0.9, "q90": 1.1, "q975": 1.3}
    quantity = Quantity(estimate=estimate, **{name: x * estimate for name, x in ends.items()})
    chances = {"p_below_limit": p_limit, "p_below_target": p_target}
    return quantity, Finding(indicator=question, **LINES[question], **chances, first_year=1, last_year=1)


def said(estimate, p_limit, p_target, question="spr", method="sizes", **more):
    quantity, finding = stated(question, estimate, p_limit, p_target)
    result = Result(quantities={question: quantity}, finding=finding, **more)
    return Assessment(method, "length", "fitted", result=result)


def known(name, values, *assessments, **cells):
    return KnownStock(TruthRow(name, values, cells), assessments)


def measures(card, by, question, value=None):
    lines = [*card.lines, *card.by_grade]
    (line,) = [one for one in lines if (one.by, one.question, one.value) == (by, question, value)]
    return line.measures


def counted(measure):
    return measure.count, measure.of


FAILED = [Check(name="fit", verdict="fail", message="No.")]
STOCKS = [
    known("A", {"spr": 0.1}, said(0.5, 0.0, 0.05), sea="east"),  # depleted, and surely called healthy
    known("B", {"spr": 0.15}, said(0.18, 0.6, 1.0), sea="east"),  # inside the 95% interval only
    known("C", {"spr": 0.4}, said(0.39, 0.1, 0.6), sea="west"),  # on the target is healthy
    known("D", {"spr": 0.6}, said(0.6, 0.0, 0.2), sea="west"),
    known("E", {"spr": 0.7}, said(0.7, 0.0, 0.0), sea="west"),
    known("F", {"spr": 0.1}, said(0.9, 0.0, 0.0, checks=FAILED), sea="west"),
    known("G", {"spr": 0.1}, Assessment("sizes", "length", "not_ready"), sea="north"),
]


def test_every_measure_agrees_with_a_count_by_hand():
    card = score(STOCKS)
    found = measures(card, "sizes", "spr")
    counts = {
        **{"answered": (5, 7), "right": (3, 5), "guess": (3, 5), "too_hopeful": (1, 5), "too_gloomy": (1, 5)},
        **{"depleted_called_healthy": (1, 2), "in_80": (3, 5), "in_95": (4, 5)},
        **{"sure_calls": (5, 7), "sure_bands": (1, 2)},
    }
    assert {name: counted(getattr(found, name)) for name in counts} == counts
    assert (found.guess_band, found.gain.value, found.bias.value) == ("healthy", 0, 0)
    assert found.width_80.value == pytest.approx(1.1 / 0.9)
    assert found.rank_correlation.value == pytest.approx(1 - 6 * (4 + 1 + 1) / (5 * 24))
    limit, target, base = (1 + 0.4**2 + 0.1**2) / 5, (0.95**2 + 0.6**2 + 0.2**2) / 5, 0.4 * 0.6
    skills = found.brier_skill_limit.value, found.brier_skill_target.value, found.brier_skill.value
    assert skills == pytest.approx((1 - limit / base, 1 - target / base, 1 - (limit + target) / (2 * base)))
    assert card.endings == {"sizes": {"passed": 5, "failed_checks": 1, "not_ready": 1}}


def test_a_split_counts_each_stock_once_and_keeps_a_set_with_no_answer():
    card = score(STOCKS, by=["sea"])
    answered = [counted(measures(card, "sizes", "spr", sea).answered) for sea in ("east", "west", "north")]
    assert answered == [(2, 2), (3, 4), (0, 1)]
    assert measures(card, "sizes", "spr", "north").brier_skill.value is None
    assert measures(card, "sizes", "spr", "west").brier_skill.value is None  # all are healthy


def test_the_plot_sets_each_stated_chance_beside_what_happened():
    points = plot_spec(score(STOCKS))["data"]["values"]
    own = [one for one in points if (one["panel"], one["event"]) == ("sizes: SPR", "Below the limit")]
    assert [(one["stated"], one["happened"], one["stocks"]) for one in own] == [(0.025, 0.25, 4), (0.6, 1, 1)]


@dataclass(frozen=True)
class Answering(StockStatus):
    answers: dict = field(default_factory=dict)


def test_final_answers_come_from_the_status_and_a_methods_from_its_own_result():
    quantity, finding = stated("b_bmsy", 0.3, 0.95, 1.0)
    answer = {"status": "below_limit", **finding.model_dump(), **quantity.model_dump()}
    stock = known("A", {"spr": 0.5, "b_bmsy": 0.31}, said(0.5, 0, 0))
    card = score(
        [stock], judging=lambda _: Answering("A", "below_limit", "x", "low", "", answers={"b_bmsy": answer})
    )
    assert counted(measures(card, FINAL, "spr").answered) == (0, 1)
    assert counted(measures(card, FINAL, "b_bmsy").in_80) == (1, 1)
    assert counted(measures(card, FINAL, "b_bmsy", "low").sure_calls) == (2, 2)
    assert counted(measures(card, "sizes", "spr").right) == (1, 1)


def test_the_status_is_scored_against_the_more_cautious_truth():
    def healthy(stock):
        return StockStatus(stock.truth.stock, "healthy", "x", "low", "")

    card = score([known("A", {"spr": 0.5, "b_bmsy": 0.3}), known("B", {"spr": 0.5})], judging=healthy)
    found = measures(card, FINAL, STATUS)
    assert (counted(found.right), counted(found.depleted_called_healthy)) == ((1, 2), (1, 1))


def test_a_method_is_scored_on_each_question_that_it_answers():
    (spr, first), (b_bmsy, second) = stated("spr", 0.5, 0, 0), stated("b_bmsy", 1.5, 0, 0)
    result = Result(quantities={"spr": spr, "b_bmsy": b_bmsy}, finding=first, other_findings=[second])
    both = Assessment("both", "length", "fitted", result=result)
    card = score([known("A", {"spr": 0.5, "b_bmsy": 0.3}, both)])
    assert [measures(card, "both", question).right.count for question in LINES] == [1, 0]


def test_rank_correlation_and_median_agree_with_scipy_and_numpy_despite_ties_and_gaps():
    rng = np.random.default_rng(0)
    x = rng.integers(8, size=60).astype(float)
    y, among = (x + rng.normal(0, 3, 60)).round(), np.arange(60) % 6 > 0
    sample = Resampler(list(map(str, range(60))))
    assert sample.rank_correlation(x, y, among).value == pytest.approx(spearmanr(x[among], y[among])[0])
    z = rng.normal(size=60)
    assert sample.median(z, among).value == pytest.approx(np.median(z[among]))


def test_a_standard_error_is_the_binomial_one_and_copies_of_a_species_do_not_shrink_it():
    hits, species = np.arange(50) < 15, list(map(str, range(50)))
    alone = Resampler(species).share(hits, np.ones(50, bool))
    copied = Resampler(species * 4).share(np.tile(hits, 4), np.ones(200, bool))
    assert alone.se == pytest.approx(np.sqrt(0.3 * 0.7 / 49), rel=0.06)
    assert (copied.of, copied.se) == (200, pytest.approx(alone.se))
    assert Resampler(species).share(hits, hits).se is None


def test_the_standard_error_of_a_rank_correlation_is_its_spread_over_fresh_samples():
    rng, everyone = np.random.default_rng(0), np.ones(80, bool)
    sample = Resampler(list(map(str, range(80))))
    pairs = [(x := rng.normal(size=80), x + rng.normal(size=80)) for _ in range(400)]
    stated_se = np.mean([sample.rank_correlation(*pair, everyone).se for pair in pairs[:30]])
    assert stated_se == pytest.approx(np.std([spearmanr(*pair)[0] for pair in pairs]), rel=0.15)
