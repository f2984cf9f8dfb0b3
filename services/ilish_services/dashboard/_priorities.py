"""Which stocks to sample first."""

from ilish_services.dashboard._screen import Screen
from ilish_services.views import priorities

_STOCKS_ON_A_PAGE = 25


def show_priorities(screen: Screen) -> None:
    words, rows = screen.words, priorities(screen.entries, screen.year)
    screen.heading("priorities.title", words("priorities.caption"), level=1)
    screen.paged(rows, _STOCKS_ON_A_PAGE, lambda part, first: screen.show("stocks.priorities", part, first))
    screen.download(
        "priorities",
        lambda: [{**row, "needs": [words(f"need.{need}") for need in row["needs"]]} for row in rows],
    )
