"""Each gear's share of the catch in numbers: as stated, as raised from the landings, or as sampled."""

from collections.abc import Mapping

from ilish import Check, IlishError, shortlist

_UNFITTED_WARN = 0.1

Stated = Mapping[str, float | None]


def fleet_shares(
    stated: Stated, raised: Mapping[str, float], fish: Mapping[str, float]
) -> tuple[dict[str, float], list[Check]]:
    """`raised` serves when no fishing gear has a stated share, and it covers them all."""
    if len(stated) == 1:
        return dict.fromkeys(stated, 1.0), []
    if all(share == 0 for share in stated.values()):
        raise IlishError(
            f"Every gear is a survey ({shortlist(stated)}), so none has an F. Load lengths from the fishery, "
            "or give a catch_share to the gear that fishes most like it."
        )
    unstated = _unstated(stated)
    if len(unstated) < 2:
        return _filled(stated, fish), []
    if all(raised.get(name) for name in unstated):
        message = "Each gear's share of the catch in numbers comes from the raised landings."
        return _filled(stated, raised), [Check(name="catch_shares", verdict="pass", message=message)]
    message = (
        "Each gear's share of the catch was taken to be its share of the fish measured. "
        "Set gears.NAME.catch_share from the catch in numbers."
    )
    return _filled(stated, fish), [
        Check(name="catch_shares", verdict="warn", message=message, lowers_grade=True)
    ]


def group_shares(
    fleet: str, stated: Stated, fish: Mapping[str, float]
) -> tuple[dict[str, float], list[Check]]:
    """The shares of one gear's catch that its groups of stations take."""
    if len(stated) == 1:
        return dict.fromkeys(stated, 1.0), []
    if all(share == 0 for share in stated.values()):
        raise IlishError(f"Every group of stations of '{fleet}' has a catch_share of 0. Give one a catch.")
    if len(_unstated(stated)) < 2:
        return _filled(stated, fish), []
    message = (
        f"The catch of {fleet} was divided among its stations as the fish measured were. Set "
        f'gears."{next(iter(stated))}".catch_share, and the others\', to their shares of that catch.'
    )
    check = Check(name="station_shares", verdict="warn", message=message, lowers_grade=True)
    return _filled(stated, fish), [check]


def unfitted_checks(
    fitted: Stated, left_out: Mapping[str, float], raised: Mapping[str, float]
) -> list[Check]:
    """A warning if gears outside the model take much of the catch, by stated or else raised shares."""
    stated = {name: share for name, share in fitted.items() if share}
    known = {**stated, **left_out} if stated else raised
    fishing = [name for name, share in fitted.items() if share != 0]
    absent = {name: share for name, share in known.items() if name not in fitted and share}
    if not all(name in known for name in fishing) or sum(absent.values()) <= _UNFITTED_WARN * sum(
        known.values()
    ):
        return []
    message = (
        f"{sum(absent.values()) / sum(known.values()):.0%} of the catch in numbers is taken by "
        f"{shortlist(sorted(absent))}, which the fit leaves out. Those deaths are put down to the others, "
        "or missed if the fish are smaller than theirs. Measure that catch, and fit it."
    )
    return [Check(name="unfitted_catch", verdict="warn", message=message, lowers_grade=True)]


def _unstated(stated: Stated) -> list[str]:
    unstated = [name for name, share in stated.items() if share is None]
    if unstated and any(stated.values()):
        raise IlishError(f"Some gears have a catch_share and {shortlist(unstated)} none. Give all or none.")
    return unstated


def _filled(stated: Stated, otherwise: Mapping[str, float]) -> dict[str, float]:
    weights = {name: otherwise[name] if share is None else share for name, share in stated.items()}
    return {name: weight / sum(weights.values()) for name, weight in weights.items()}
