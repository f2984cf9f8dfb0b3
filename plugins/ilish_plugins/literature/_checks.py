"""Doubts about what was borrowed."""

import polars as pl

from ilish import Check, shortlist
from ilish_plugins.literature._inputs import Inputs
from ilish_plugins.literature._observations import LENGTHS
from ilish_plugins.literature._prediction import Prediction
from ilish_plugins.literature._waters import HOME, NEARBY

_OUTLYING = 0.2  # of a study's usual weight


def checks(inputs: Inputs, prediction: Prediction) -> list[Check]:
    return [_coverage(inputs), *_outliers(inputs, prediction), *_left_out(inputs), *_loaded(inputs)]


def _coverage(inputs: Inputs) -> Check:
    case, species = inputs.cases[0], inputs.lineage.species
    tiers = case.studies["waters"].drop_nulls()
    if tiers.is_empty():
        message = (
            f"No study gives the growth, maturity or mortality of {species}. All is predicted from relatives"
        )
        message += (
            " and its maximum length." if case.has_size else ", without its size. Load its max_length_cm."
        )
        return Check(
            name="studies", verdict="warn", message=message + inputs.library.taxonomy.suggestion(species)
        )
    home, nearby = (tiers.to_list().count(tier) for tier in (HOME, NEARBY))
    named = shortlist(inputs.settings.home_waters) or "none set"
    message = (
        f"Studies of {species}: {home} from home waters ({named}), "
        f"{nearby} from nearby and {len(tiers) - home - nearby} from distant or unnamed waters."
    )
    return Check(name="studies", verdict="pass", message=message)


def _outliers(inputs: Inputs, prediction: Prediction) -> list[Check]:
    odd = inputs.cases[0].studies.filter(pl.Series(prediction.trust < _OUTLYING))
    if odd.is_empty():
        return []
    sources = shortlist(odd["paper"].fill_null("the longest or oldest on record").unique(maintain_order=True))
    message = f"These lie far from the rest, and count for little: {sources}. Check their units and species."
    return [Check(name="outliers", verdict="warn", message=message)]


def _left_out(inputs: Inputs) -> list[Check]:
    rows, usable = inputs.rows, {case.pool.measure for case in inputs.cases}
    if "total" in usable:
        usable |= inputs.shares.keys()
    sized = rows.filter(pl.any_horizontal(pl.col(*LENGTHS).is_not_null()))
    found = []
    if types := sorted(set(sized["taken_as"]) - usable):
        message = f"Lengths of the type {shortlist(types)} cannot be converted. Their K and M are used."
        found.append(Check(name="length_types", verdict="warn", message=message))
    if "carapace width" in usable and not inputs.settings.carapace:
        message = (
            "Carapace measurements are taken as widths, as most of its relatives' are. If not, set carapace."
        )
        found.append(Check(name="carapace", verdict="warn", message=message))
    if count := (rows["doubt"] == "captive").sum():
        found.append(
            Check(name="captive", verdict="pass", message=f"Rows from captivity are left out: {count}.")
        )
    return found


def _loaded(inputs: Inputs) -> list[Check]:
    found = []
    if unnamed := inputs.library.unnamed:
        message = (
            f"{unnamed:,} rows of studies have a SpecCode and no name, and are not used. Load the table "
            "species or taxa of the same database."
        )
        found.append(Check(name="unnamed", verdict="pass" if inputs.rows.height else "warn", message=message))
    if inputs.library.rows["simulated"].any():
        message = "Some of the studies are simulated, and say nothing about any real species."
        found.append(Check(name="simulated", verdict="warn", message=message))
    return found
