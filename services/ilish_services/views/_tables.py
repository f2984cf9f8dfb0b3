"""Tables to download."""

from collections.abc import Sequence

import polars as pl

from ilish import Row
from ilish_warehouse import csv_chunks


def csv_bytes(rows: Sequence[Row], simulated: bool) -> bytes:
    """CSV that Excel opens as Unicode. Simulated rows say so, wherever the file goes."""
    flat = [
        {
            name: "; ".join(map(str, value)) if isinstance(value, list | dict) else value
            for name, value in row.items()
        }
        for row in rows
        if row
    ]
    frame = pl.DataFrame(flat, infer_schema_length=None, strict=False)
    if simulated and "simulated" not in frame:
        frame = frame.with_columns(simulated=True)
    return "".join(csv_chunks(frame)).encode("utf-8-sig")
