"""A user's own queries."""

import duckdb
import polars as pl

from ilish import IlishError
from ilish_warehouse._database import Warehouse, frame


def query(warehouse: Warehouse, text: str) -> pl.DataFrame:
    """Run one SELECT. It can neither change the warehouse nor reach another file."""
    with warehouse.connect_to_read() as db:
        try:
            statements = db.extract_statements(text)
            if len(statements) != 1 or statements[0].type != duckdb.StatementType.SELECT:
                raise IlishError(
                    "Give one query that only reads, such as SELECT. To change data, load or undo."
                )
            return frame(db, text)
        except duckdb.Error as error:
            raise IlishError(
                f"The query failed: {error}\n`ilish sql 'SHOW TABLES'` lists the tables."
            ) from None
