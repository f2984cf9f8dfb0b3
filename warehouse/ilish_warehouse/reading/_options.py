"""What a user can say about a file that the file does not say itself."""

from dataclasses import dataclass
from typing import Literal

DateOrder = Literal["dmy", "mdy", "ymd", "ydm"]
DecimalMark = Literal["point", "comma"]


@dataclass(frozen=True)
class ReadOptions:
    """Each option settles one ambiguity. A file that needs one is refused with its name."""

    encoding: str | None = None
    date_order: DateOrder | None = None
    decimal: DecimalMark | None = None
