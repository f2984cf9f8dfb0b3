"""A stock's life history, borrowed from published studies of its species and of its relatives."""

from ilish import Method, Result, StockData, hookimpl, obstacles
from ilish_plugins.literature._inputs import gather
from ilish_plugins.literature._report import report
from ilish_plugins.literature._settings import LiteratureSettings

__all__ = ["Literature", "LiteratureSettings"]


class Literature(Method[LiteratureSettings]):
    """Growth, maturity, mortality and weight from published studies, for whatever is not loaded."""

    name = "literature"
    version = "1"
    title = "Life history from the literature"
    # Not lengths or life_history: nearly every method takes this result, and would be refitted with it.
    tables = ("studies", "taxa", "species", "length_relations", "length_pairs")
    _requires = ("studies",)
    settings = LiteratureSettings

    def missing(self, data: StockData, settings: LiteratureSettings) -> list[str]:
        return obstacles(gather, data, settings)

    def fit(self, data: StockData, settings: LiteratureSettings, seed: int) -> Result:
        return report(gather(data, settings), seed)


@hookimpl
def ilish_methods() -> list[Literature]:
    return [Literature()]
