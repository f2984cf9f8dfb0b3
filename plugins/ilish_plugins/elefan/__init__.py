"""Growth from the modes of a series of length samples (Pauly and David 1981)."""

from collections.abc import Mapping
from importlib import import_module

from ilish import Method, Result, StockData, hookimpl, obstacles
from ilish.life_history import TABLES_READ
from ilish_plugins.elefan._borrowed import is_borrowed, set_aside
from ilish_plugins.elefan._checks import overruled
from ilish_plugins.elefan._inputs import gather
from ilish_plugins.elefan._settings import LEAST_WINDOW, ElefanSettings

__all__ = ["Elefan", "ElefanSettings"]


class Elefan(Method[ElefanSettings]):
    """The von Bertalanffy curve, plain or seasonal, that passes through the most modes."""

    name = "elefan"
    version = "2"
    title = "Growth from length frequencies"
    tables = ("lengths", "gears", *TABLES_READ)
    uses = _spared_by = ("literature",)
    _unless_loaded = {"literature": ("linf_cm", "growth_k")}
    settings = ElefanSettings
    cost = 0.5
    review_adds = "doubts"  # it gives no status, and a method that takes its growth waits for the review

    def missing(self, data: StockData, settings: ElefanSettings) -> list[str]:
        return obstacles(gather, data, settings)

    def warm_up(self) -> None:
        import_module("ilish_plugins.elefan._report")

    def fit(self, data: StockData, settings: ElefanSettings, seed: int) -> Result:
        from ilish_plugins.elefan._report import assess  # imports numba

        inputs = gather(data, settings)
        result = overruled(inputs, assess(inputs, seed))
        return set_aside(result) if is_borrowed(data) else result

    def scenarios(self, data: StockData, settings: ElefanSettings) -> Mapping[str, ElefanSettings]:
        """The window is a matter of judgement, so its neighbours are fitted too."""
        inputs = gather(data, settings)
        return {
            f"moving average of {window} bins": settings.model_copy(update={"moving_average": window})
            for window in (inputs.window - 2, inputs.window + 2)
            if window >= LEAST_WINDOW and inputs.searches_growth and not is_borrowed(data)
        }

    def review(
        self,
        data: StockData,
        settings: ElefanSettings,
        seed: int,
        result: Result,
        scenarios: Mapping[str, Result],
    ) -> Result:
        from ilish_plugins.elefan._review import review

        if is_borrowed(data):
            return self._unreviewed(data, settings, result)
        inputs = gather(data, settings)
        return overruled(inputs, review(inputs, seed, result))

    def _unreviewed(self, data: StockData, settings: ElefanSettings, result: Result) -> Result:
        from ilish_plugins.elefan._review import with_samples

        return with_samples(gather(data, settings), result)


@hookimpl
def ilish_methods() -> list[Elefan]:
    return [Elefan()]
