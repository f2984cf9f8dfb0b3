"""What a result recommends and what a visitor may vary, as figures that a page can put in any language."""

from typing import Literal

from ilish._contract.part import Part


class Advice(Part):
    """One recommendation. `low` to `high` is its 80% interval, except for a slot.

    | kind | value | also |
    | catch_limit | tonnes a year | `probability` of B > Bmsy in `year`; `today` is the recent catch |
    | effort | the multiple of today's effort that reaches the target SPR | |
    | minimum_size | cm | |
    | slot | the best length, cm | `low` and `high` are the slot |
    | gear | the rise in SPR if the effort of `gear` were halved | |
    """

    kind: Literal["catch_limit", "effort", "minimum_size", "slot", "gear"]
    value: float
    low: float | None = None
    high: float | None = None
    today: float | None = None
    probability: float | None = None
    year: int | None = None
    gear: str | None = None


class Tested(Part):
    """The one piece of advice that a closed-loop test chose. See docs/advice.md.

    Efforts are multiples of today's, for all gears together and at today's sizes. A relative yield is
    against today's effort in the same year. `answers` are those that the test started from.
    """

    rule: str
    effort_next_year: float
    effort_long_run: float
    catch_t: float | None  # next year's
    risk: float  # of being below a limit in the long run
    risk_today: float  # the same, at today's effort
    risk_allowed: float
    risk_unfished: float
    relative_yield: float  # in the long run
    early_loss: float  # the share of the yield that is given up in the worst year
    years_to_gain: int | None  # until a year's yield is as large again
    years_to_pay_back: int | None  # until the yield of all years together is
    first_year: int
    years: int
    worth_of_data: float  # the rise in long-run yield if the stock's true state were known
    chance_needless: float  # that today's effort would keep it above the limits
    mesh: float | None = None  # a change of size that adds to it
    minimum_size_cm: float | None = None
    size_gain: float | None = None
    answers: dict[str, dict[str, float]]


class Lever(Part):
    """What `Method.what_if` can vary: a catch in tonnes, or a multiple of today's effort or size."""

    kind: Literal["catch", "effort", "size"]
    today: float
    low: float
    high: float
    gear: str | None = None

    @property
    def name(self) -> str:
        return self.kind if self.gear is None else f"{self.kind}:{self.gear}"
