"""The tables of published studies and of paired lengths.

Those of studies have no column `stock`: they name thousands of species, of which few are fished here.
"""

from ilish._contract.columns import Column, Table

MEASURES = ("total", "fork", "standard", "carapace")  # the types of length in which samples come
DATABASES = ("FishBase", "SeaLifeBase")
_TYPES = (*MEASURES, "carapace width", "disc width", "mantle", "shell", "other")


def _text(name: str, meaning: str, *choices: str) -> Column:
    return Column(name, "text", "optional", choices=choices, _meaning=meaning)


def _positive(name: str, meaning: str) -> Column:
    return Column(name, "number", "optional", "positive", _meaning=meaning)


_DATABASE = _text("database", "whose numbers the codes are", *DATABASES)
_SPEC_CODE = _text("spec_code", "the database's number for the species")

TABLES: tuple[Table, ...] = (
    Table(
        "studies",
        (
            Column("studied_species", "text", "optional", _meaning="the scientific name. It makes no stock"),
            _positive("linf_cm", "asymptotic length"),
            _positive("growth_k", "von Bertalanffy K, per year"),
            Column("t0", "number", "optional", _meaning="age at length zero, in years"),
            _positive("m", "natural mortality, per year"),
            _positive("l50_cm", "length at which half are mature"),
            _positive("age_maturity", "age at which half are mature, in years"),
            _positive("max_length_cm", "the longest animal found"),
            _positive("max_age", "the oldest animal found, in years"),
            _positive("lw_a", "a of grams = a cm^b"),
            _positive("lw_b", "b of grams = a cm^b"),
            _text("length_type", "of the row's lengths", *_TYPES),
            _text("sex", "of the animals studied", "female", "male", "both"),
            _text("country", "its name, or its ISO number"),
            _text("locality", "where the animals came from"),
            _text("source", "the paper. Its rows for one species and country count as one study"),
            _text("family", "by which relatives are found"),
            _text("doubt", "why to trust the row less", "doubtful", "captive"),
            _text("to_type", "for a relation between lengths: to = to_a + to_b * length", *_TYPES),
            Column("to_a", "number", "optional", _meaning="the relation's intercept, in cm"),
            _positive("to_b", "the relation's slope"),
            _DATABASE,
            _SPEC_CODE,
            _text("study", "filled in on loading. A later row with the same one corrects this row"),
        ),
        key=("study",),
        leading=17,
        _about="Published life histories, in any number for a species. They fill the gaps in life_history.",
    ),
    Table(
        "taxa",
        (
            Column("listed_name", "text", _meaning="the scientific name of a species or a family"),
            Column(
                "listed_in",
                "text",
                choices=("species", "taxa", "synonyms", "families"),
                _meaning="the export that it came from",
            ),
            _DATABASE,
            _SPEC_CODE,
            _text("family_code", "the database's number for the family"),
            _text("family", "the family's name"),
            _text("order_name", "the order's name"),
            _text("class_name", "the class's name"),
            _positive("max_length_cm", "the species' longest on record"),
            _text("length_type", "of that length", *_TYPES),
            _positive("max_age", "the species' oldest on record in the wild, in years"),
        ),
        key=("listed_name", "listed_in", "database", "spec_code", "family_code"),
        leading=8,
        _about="The names behind the codes of FishBase and SeaLifeBase. It is filled from their exports.",
    ),
    Table(
        "length_pairs",
        (Column("stock", "text"), *(_positive(f"{kind}_cm", f"{kind} length") for kind in MEASURES)),
        key=(),
        leading=5,
        repeats=True,
        _about="Single animals measured in two or more types of length. They give the line between those.",
    ),
)
