"""Toy methods that differ in cost, in what their reviews add, and in what they take."""

from ilish import Method, Quantity, Result, Settings
from toys import Total, TotalSettings


class Quick(Total):
    name = "quick"
    cost = 0.01


class CostlySettings(TotalSettings):
    review_crashes: bool = False


class Costly(Total):
    name = "costly"
    preference = 1
    review_adds = "doubts"
    settings = CostlySettings

    def review(self, data, settings, seed, result, scenarios):
        if settings.review_crashes:
            raise ZeroDivisionError
        return super().review(data, settings, seed, result, scenarios)


class Reader(Method[Settings]):
    name = "reader"
    version = "1"
    needs = ("costly",)
    settings = Settings

    def missing(self, data, settings):
        return []

    def fit(self, data, settings, seed):
        return Result(diagnostics={"saw_review": "scenarios" in data.upstream["costly"].diagnostics})


class Bare(Reader):
    name = "bare"
    _takes_bare_fits = True


class Splitter(Reader):
    name = "splitter"
    needs = ()
    tables = ("catch",)
    _splits_groups = True

    def fit(self, data, settings, seed):
        return Result(quantities={"groups": Quantity(estimate=len(data.upstream))})
