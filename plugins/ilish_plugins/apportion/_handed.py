"""What a group's result hands to its members."""

from typing import NamedTuple, Self, TypedDict, cast

from ilish import Floats, Result, Row

_KEY = "apportioned"


class About(TypedDict):
    group: str
    members: list[str]
    sightings: list[int]
    gears: list[str]
    years: list[int]
    sorted_years: list[int]
    assumed_years: list[int]
    indices: list[list[Row]]  # by member
    concerns: list[Row]  # the group's warnings, which are its members' too


class Handed(NamedTuple):
    about: About
    members_t: Floats  # by draw, member and year. They add up to the group's catch
    imputed_t: Floats  # the estimate, by member, gear and year
    identified_t: Floats  # by member and year

    @classmethod
    def of(cls, result: Result) -> Self | None:
        if _KEY not in result.model:
            return None
        return cls(cast(About, result.model[_KEY]), *(result.draws[name] for name in cls._fields[1:]))

    def into(self, result: Result) -> Result:
        draws = dict(zip(self._fields[1:], self[1:], strict=True))
        return result.extended(model={_KEY: self.about}, draws=draws)
