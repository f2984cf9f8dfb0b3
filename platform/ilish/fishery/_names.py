"""Names of gears and fleets, as offices spell them."""

import re


def words_of(name: str) -> str:
    """A name in one spelling, between spaces so that whole words can be sought in it."""
    return f" {' '.join(re.split(r'[ _.,/()-]+', name.casefold())).strip()} "
