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
