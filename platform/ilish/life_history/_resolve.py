"""Takes each parameter as loaded, else as borrowed or estimated, else from a named formula."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import polars as pl

from ilish import Check, StockData
from ilish.biology import formulas, growth
from ilish.life_history._borrowed import Published, published
from ilish.life_history._estimates import estimates, offered_length_type, offered_m_method
from ilish.life_history._floor import least_linf_cm
from ilish.life_history._length_types import Converter, converter_for
from ilish.life_history._length_weight import LengthWeight, fit_length_weight
from ilish.life_history._loaded import loaded
from ilish.life_history._mortality import MMethod, derive_m
from ilish.life_history._parameter import Parameter, Parameters
from ilish.life_history._resolved import Resolved
from ilish.life_history._robust import LEAST_PAIRS

# And length_weight, for a method that needs weights.
TABLES_READ = ("life_history", "length_relations", "length_pairs")

_LINF_GUESS_LOG_SD, _L50_GUESS_LOG_SD = 0.1, 0.15

Known = Mapping[str, Parameter]


def resolve(
    data: StockData,
    *,
    length_type: str | None = None,
    largest_cm: float | None = None,
    m_method: MMethod | None = None,
    temperature_c: float | None = None,
    holds_linf: bool = False,
) -> Resolved:
    """All that can be known of a stock's life history. `Resolved.require` then takes what is needed.

    Lengths come in `length_type`, by default that of the stock's samples. With `largest_cm`, the largest
    fish measured, Linf is guessed as a last resort. Without `m_method`, M is derived as an upstream
    result derived it, else from the oldest age if that is known, and otherwise from growth.

    A method that holds Linf fixed while it fits lengths passes `holds_linf`. A borrowed Linf is then kept
    above what the largest fish allow, which a method that fits Linf learns by itself.
    """
    target = length_type or _samples_type(data) or offered_length_type(data) or data.life_history.length_type
    prior = published(data, target)
    converter = converter_for(data, target or (prior.length_type if prior else None))
    given, estimated = loaded(data.life_history, converter), estimates(data, converter)
    withheld = dict(data.withheld)
    if prior:
        suited = _suited(prior, given, least_linf_cm(data, converter.target), withheld)
        prior = suited if holds_linf or suited is None else prior
    found = Parameters()
    _add_growth(found, given, estimated, largest_cm, prior)
    if prior and "linf_cm" not in found:
        withheld[prior.method] = _why_no_size(prior, target)
    known = {**estimated, **given}
    _add_mortality(found, known, prior, *((m_method, temperature_c) if m_method else offered_m_method(data)))
    _add_maturity(found, known, prior)
    fit = _add_weight(found, known, data.table("length_weight"), converter, prior)
    return Resolved(
        found,
        converter.target,
        fit,
        withheld,
        _relations=tuple(converter.fits()),
        _least_linf_cm=prior.least_linf_cm if prior else None,
    )


def _suited(
    prior: Published, given: dict[str, Parameter], least_cm: float | None, withheld: dict[str, str]
) -> Published | None:
    """The prior as the samples leave it. If it cannot be of this animal, the reason is recorded instead."""
    if conflict := prior.conflict(given):
        name, why = conflict
        withheld[prior.method] = why
        check = Check(name="literature_conflict", verdict="warn", message=f"Nothing is borrowed: {why}")
        given[name] = replace(given[name], checks=(*given[name].checks, check))
        return None
    if not least_cm or "linf_cm" in given or not prior.gives_size(Parameters()):
        return prior
    if not (lifted := prior.above(least_cm)):
        withheld[prior.method] = (
            f"the fish measured are far longer than its Linf of {prior.values['linf_cm']:.3g} cm. Check "
            "their unit, their length type and the species."
        )
    return lifted


def _why_no_size(prior: Published, target: str | None) -> str:
    if prior.length_type is None:
        return f"its lengths cannot be converted to {target} length. Load length_pairs or length_relations."
    return f"it says too little of the species' {prior.length_type} length. Load a study with max_length_cm."


def _samples_type(data: StockData) -> str | None:
    types = data.table("lengths")["length_type"].drop_nulls().unique()
    return str(types[0]) if len(types) == 1 else None


def _take(found: Parameters, known: Known, *names: str) -> None:
    found.update({name: known[name] for name in names if name in known})


def _add_growth(
    found: Parameters, given: Known, estimated: Known, largest_cm: float | None, prior: Published | None
) -> None:
    """Linf and K trade off along a ridge, so half of an estimated pair is used only through phi prime."""
    pair = {"linf_cm", "growth_k"}
    _take(found, given, "linf_cm", "growth_k")
    if prior and not pair <= given.keys():
        _borrow_growth(found, given, prior)
    if not found:
        _take(found, estimated, "linf_cm", "growth_k")
    if pair <= given.keys():
        linf_cm, growth_k = given["linf_cm"].value, given["growth_k"]
        found["growth_k"] = replace(growth_k, rule=lambda v: growth_k.value * (linf_cm / v["linf_cm"]) ** 2)
        _take(found, given, "t0")
    elif len(pair & found.keys()) == 1 and pair <= estimated.keys():
        found["phi_prime"] = _estimated_phi_prime(estimated["linf_cm"], estimated["growth_k"])
        found.derive(
            "growth_k",
            f"the estimated phi prime at the {'loaded' if 'linf_cm' in given else 'borrowed'} Linf",
            ("phi_prime", "linf_cm"),
            lambda v: formulas.growth_k_from_phi_prime(v["phi_prime"], v["linf_cm"]),
        )
        found.derive(
            "linf_cm",
            "the estimated phi prime at the loaded K",
            ("phi_prime", "growth_k"),
            lambda v: formulas.linf_from_phi_prime_cm(v["phi_prime"], v["growth_k"]),
        )
    if largest_cm:
        guess_cm = formulas.linf_from_largest_cm(largest_cm)
        found.derive(
            "linf_cm", "largest fish / 0.95 (Pauly 1984)", (), lambda _: guess_cm, _LINF_GUESS_LOG_SD
        )
    if prior:
        prior.fill(found, "growth_k")
    found.derive(
        "phi_prime",
        "Pauly and Munro 1984",
        ("linf_cm", "growth_k"),
        lambda v: formulas.phi_prime(v["linf_cm"], v["growth_k"]),
    )


def _borrow_growth(found: Parameters, given: Known, prior: Published) -> None:
    """Before any estimate, since growth from the lengths that are being judged hides their depletion."""
    local = Parameters(found)
    _take(local, given, "l50_cm", "m")
    if "l95_cm" in given and "l50_cm" not in given:
        _take(local, given, "l95_cm")
        _l50_from_l95(local)
    if "linf_cm" in found or prior.gives_size(local):
        found.update(local)
        prior.fill(found, "linf_cm", "growth_k")


def _estimated_phi_prime(linf: Parameter, growth_k: Parameter) -> Parameter:
    value = float(formulas.phi_prime(linf.value, growth_k.value))
    if linf.samples is None or growth_k.samples is None:
        return replace(linf, value=value, log_sd=growth_k.log_sd / math.log(10) / max(abs(value), 1.0))
    return replace(linf, value=value, samples=formulas.phi_prime(linf.samples, growth_k.samples))


def _add_mortality(
    found: Parameters,
    known: Known,
    prior: Published | None,
    method: MMethod | None,
    temperature_c: float | None,
) -> None:
    _take(found, known, "max_age", "m", "m_k")
    if "m" in found and "m_k" in found and "growth_k" in found:
        found["m_k"] = replace(found["m_k"], checks=_agreement(*(found[n] for n in ("m", "growth_k", "m_k"))))
    found.derive("m", "M/K times K", ("m_k", "growth_k"), lambda v: v["m_k"] * v["growth_k"])
    method = method or ("then_max_age" if "max_age" in found else "then_growth")
    if prior and method == "then_growth":  # a published M follows growth too, and knows the species
        prior.fill(found, "m")
    derive_m(found, method, temperature_c)
    found.derive("m_k", "M over K", ("m", "growth_k"), lambda v: v["m"] / v["growth_k"])


def _agreement(m: Parameter, growth_k: Parameter, m_k: Parameter) -> tuple[Check, ...]:
    ratio = m.value / growth_k.value
    if growth_k.origin != "loaded" or 0.8 <= ratio / m_k.value <= 1.25:
        return m_k.checks
    message = f"m_k = {m_k.value:g} is used, but m / growth_k is {ratio:.3g}. Correct one of them."
    return (*m_k.checks, Check(name="m_k_agreement", verdict="warn", message=message))


def _l50_from_l95(found: Parameters) -> None:
    found.derive("l50_cm", "L95 / 1.1", ("l95_cm",), lambda v: v["l95_cm"] / formulas.l95_barua_cm(1.0))


def _add_maturity(found: Parameters, known: Known, prior: Published | None) -> None:
    _take(found, known, "l50_cm", "l95_cm", "age_maturity")
    if {"l50_cm", "l95_cm"} <= known.keys():
        ratio = found["l95_cm"].value / found["l50_cm"].value
        found["l95_cm"] = replace(found["l95_cm"], rule=lambda v: ratio * v["l50_cm"])
    _l50_from_l95(found)
    if prior and "linf_cm" in found:
        prior.fill(found, "l50_cm")
    found.derive(
        "l50_cm",
        "Froese and Binohlan 2000",
        ("linf_cm",),
        lambda v: formulas.l50_froese_binohlan_cm(v["linf_cm"]),
        _L50_GUESS_LOG_SD,
    )
    found.derive(
        "l95_cm", "1.1 L50 (Barua et al. 2023)", ("l50_cm",), lambda v: formulas.l95_barua_cm(v["l50_cm"])
    )
    t0 = found["t0"].value if "t0" in found else 0.0
    found.derive(
        "age_maturity",
        f"the age at L50 on the growth curve, with t0 = {t0:.3g}",
        ("l50_cm", "linf_cm", "growth_k"),
        lambda v: np.maximum(t0 + growth.age_at_length(v["l50_cm"], v["linf_cm"], v["growth_k"]), 0.0),
    )


def _add_weight(
    found: Parameters, known: Known, pairs: pl.DataFrame, converter: Converter, prior: Published | None
) -> LengthWeight | None:
    """Like Linf and K, a and b belong together: a loaded a is no use beside another b."""
    if {"lw_a", "lw_b"} <= known.keys():
        _take(found, known, "lw_b", "lw_a")
        return None
    _take(found, known, "lw_b")
    fit, checks = _fit_pairs(pairs, converter)
    if "lw_a" in known:
        message = "The loaded lw_a is not used, since it holds only with its own exponent. Load lw_b too."
        checks = (*checks, Check(name="weight_pair", verdict="warn", message=message))
    if fit is None:
        if prior and "lw_b" not in found and "lw_b" in prior.values:
            prior.fill(found, "lw_b", "lw_a")
            found["lw_b"] = replace(found["lw_b"], checks=(*found["lw_b"].checks, *checks))
        found.setdefault("lw_b", Parameter(3.0, "derived", "weight as the cube of length", checks=checks))
        return None
    source = f"least squares on {fit.pairs:,} length-weight pairs"
    found.setdefault("lw_b", Parameter(fit.b, "estimated", source, log_sd=fit.b_sd / fit.b, checks=checks))
    found["lw_a"] = Parameter(
        fit.a_given(found["lw_b"].value),
        "estimated",
        source,
        basis=("lw_b",),
        log_sd=fit.residual_sd / math.sqrt(fit.pairs),
        rule=lambda v: fit.a_given(v["lw_b"]),
        checks=checks,
    )
    return fit


def _fit_pairs(pairs: pl.DataFrame, converter: Converter) -> tuple[LengthWeight | None, tuple[Check, ...]]:
    if pairs.is_empty():
        return None, ()
    length_cm, types = pairs["length_cm"].to_numpy().copy(), pairs["length_type"]
    checks = []
    for source in types.drop_nulls().unique().sort():
        if line := converter.line(source):
            chosen = (types == source).fill_null(False).to_numpy()
            length_cm[chosen] = line[0] + line[1] * length_cm[chosen]
        else:
            checks.append(converter.mismatch(source, "The length-weight pairs are"))
    if fit := fit_length_weight(length_cm, pairs["weight_g"].to_numpy()):
        return fit, (*checks, *fit.checks())
    message = (
        f"The {pairs.height} length-weight pairs give no usable curve. It takes {LEAST_PAIRS} or more, over "
        "a range of sizes, in cm and g."
    )
    return None, (Check(name="length_weight", verdict="warn", message=message),)
