"""Splits a group's catch among its species, by the trips and hauls that were sorted."""

from ilish import IlishError, Method, Result, StockData, hookimpl, obstacles
from ilish._contract.views import TRIPS
from ilish_plugins.apportion._group import gather, split
from ilish_plugins.apportion._member import own_part
from ilish_plugins.apportion._settings import ApportionSettings

__all__ = ["Apportion", "ApportionSettings"]


class Apportion(Method[ApportionSettings]):
    """A group is fitted once, and each member takes its part. A group within a group does both."""

    name = "apportion"
    version = "1"
    title = "Share of a group's catch"
    tables = ("catch", "groups", "hauls", TRIPS)
    uses = ("raising", "cpue")
    settings = ApportionSettings
    _splits_groups = True

    def missing(self, data: StockData, settings: ApportionSettings) -> list[str]:
        as_member = obstacles(own_part, data)
        return as_member and (obstacles(gather, data, settings, None) if data.members else as_member)

    def fit(self, data: StockData, settings: ApportionSettings, seed: int) -> Result:
        try:
            part = own_part(data)
        except IlishError:
            return split(gather(data, settings, None), seed)
        try:
            inputs = gather(data, settings, part)
        except IlishError:  # it has no members, or they cannot be told apart
            return part
        parts = split(inputs, seed)
        return part.extended(
            **{name: getattr(parts, name) for name in ("checks", "tables", "charts", "model", "draws")}
        )


@hookimpl
def ilish_methods() -> list[Apportion]:
    return [Apportion()]
