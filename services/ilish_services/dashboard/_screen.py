"""What every page is drawn with."""

import math
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import streamlit as st

from ilish import Row
from ilish_services.dashboard._address import linker, this_address
from ilish_services.views import Painter, Words, chart_table, csv_bytes
from ilish_services.views._older import read_index
from ilish_warehouse import Snapshot

T = TypeVar("T")


class Screen:
    """Widgets read their labels as Markdown, so users' text goes through `show` and never into a label."""

    def __init__(self, snapshot: Snapshot, index: Row | None, words: Words) -> None:
        self.snapshot, self.words = snapshot, words
        published = read_index(index or {"stocks": [], "simulated": False})
        self.index: Row = dict(published)
        self.entries = published["stocks"]
        self.painter = Painter(words, linker(words.language))

    @property
    def year(self) -> int:
        return int(self.index["published_at"][:4])

    def show(self, part: str, *arguments: Any) -> None:
        if html := self.painter.part(part, *arguments).strip():
            st.html(html)

    def heading(self, key: str, caption: str = "", level: int = 2) -> None:
        self.show("common.heading", self.words(key), caption, level)

    def download(self, name: str, rows: Callable[[], Sequence[Row]]) -> None:
        """The table is made only when it is asked for."""
        simulated = self.index["simulated"]
        self.offer("site.download", f"{name}.csv", lambda: csv_bytes(rows(), simulated))

    def offer(self, key: str, file_name: str, content: Callable[[], bytes]) -> None:
        st.download_button(
            self.words(key),
            content,
            file_name,
            key=f"file:{file_name}",
            on_click="ignore",
            type="tertiary",
            icon=":material/download:",
        )

    def chart(self, name: str, chart: Row) -> None:
        self.show("common.chart_heading", chart)
        # Its height is the plot's own, or a legend would squeeze it.
        st.vega_lite_chart(
            {"autosize": {"type": "fit-x"}, **chart["spec"]}, width="stretch", alt=chart["title"]
        )
        self.download(name, lambda: chart_table(chart["spec"]))

    def charts(self, name: str, charts: Sequence[Row]) -> None:
        for start in range(0, len(charts), 2):
            for number, column in enumerate(st.columns(2, gap="medium")[: len(charts) - start], start):
                with column:
                    self.chart(f"{name}-{number + 1}", charts[number])

    def paged(self, items: Sequence[T], size: int, draw: Callable[[Sequence[T], int], None]) -> None:
        """`draw` gets one page of items, and the number of its first."""
        pages, asked = max(1, math.ceil(len(items) / size)), st.query_params.get("page", "")
        page = min(max(int(asked), 1), pages) if asked.isdecimal() and len(asked) < 9 else 1
        draw(items[(page - 1) * size : page * size], (page - 1) * size + 1)
        self.show("site.pager", page, pages, [this_address(page=str(page + step)) for step in (-1, 1)])
