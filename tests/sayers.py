"""Methods that say what their settings tell them to, of either question or both."""

import numpy as np

from ilish import Check, Finding, Lever, Method, Quantity, Result, Settings

LINES = {"spr": (0.2, 0.4), "b_bmsy": (0.5, 1.0)}


class Said(Settings):
    spr: float | None = None
    b_bmsy: float | None = None
    msy: float = 500.0
    default_prior: bool = False


def saying(values, **more):
    draws = {name: value * np.linspace(0.98, 1.02, 21) for name, value in values.items()}
    first, *others = (
        Finding.from_draws(
            name, own, limit=LINES[name][0], target=LINES[name][1], years=(2020, 2022), model_error=0.5
        )
        for name, own in draws.items()
    )
    quantities = {name: Quantity.from_draws(own) for name, own in draws.items()}
    return Result(quantities=quantities, finding=first, other_findings=others).extended(**more)


class Both(Method[Said]):
    """Its first finding is on B/Bmsy."""

    name, version, title, evidence, tables, settings = (
        "both",
        "1",
        "Both",
        "catch_and_length",
        ("catch",),
        Said,
    )

    def missing(self, data, settings):
        return [] if settings.spr or settings.b_bmsy else ["Nothing to say."]

    def fit(self, data, settings, seed):
        values = settings.model_dump(include=set(LINES), exclude_none=True)
        return saying(
            dict(sorted(values.items())),
            quantities={"msy": Quantity(estimate=settings.msy), "f_fmsy": Quantity(estimate=0.5)},
            headline=["msy"],
            checks=[Check(name="status_prior", verdict="warn", message="")] * settings.default_prior,
            series={
                name: [{"year": 2022, "estimate": value}, {"year": 2020, "estimate": 1.5 * value}]
                for name, value in values.items()
            },
            levers=[Lever(kind="catch", today=1, low=0, high=2)],
        )


class Other(Both):
    name, title, evidence = "other", "Other", "catch_and_index"


class Guess(Both):
    name, title, evidence = "guess", "Guess", "catch_only"
