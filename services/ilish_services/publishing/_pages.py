"""What the snapshot says of one stock. It holds figures and codes, which a page puts into words."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import cast

from ilish import BASE, Finding, Result, Row, Task, jsonable, status_of
from ilish._judging.advice import choose_advice
from ilish._judging.answers import Answer
from ilish._judging.course import is_current
from ilish._judging.outlook import spr_after
from ilish._judging.roles import deciding, heeded
from ilish_services.publishing._state import State
from ilish_services.views._rows import (
    Change,
    Covered,
    Figure,
    Fit,
    Held,
    Holdings,
    Odds,
    Overview,
    Page,
    Responses,
    Slider,
    Standing,
    Step,
    Test,
)
from ilish_warehouse import Run


def result_part(run: Run) -> str:
    return f"run-{run.run_id}-{run.key[:16]}"


def draws_part(result: str) -> str:
    return f"{result}-draws"


def stock_page(state: State, name: str, history: Sequence[Change]) -> Page:
    stock, status = state.catalogue.stocks[name], state.judged(name)
    fits = [_fit(state, task) for task in state.tasks_by_stock[name]]
    titles = {fit["method"]: fit["title"] for fit in fits}
    advice = choose_advice(status, list(map(state.assessment, state.base_tasks(name))))
    return Page(
        status=cast(Standing, asdict(status)),
        names=stock.names,
        members=list(stock.inputs.members),
        data=cast(list[Held], stock.data),
        coverage=cast(list[Covered], stock.coverage()),
        life_history=stock.inputs.life_history.model_dump(exclude_none=True),
        assessments=fits,
        advice=[jsonable({**one, "title": titles[one["method"]]}) for one in advice],
        tested=_tested(state, name),
        history=list(history),
    )


def overview_entry(page: Page, groups: Sequence[str]) -> Overview:
    status, fits, answers = page["status"], page["assessments"], page["status"]["answers"]
    return Overview(
        stock=status["stock"],
        status=status["status"],
        grade=status["grade"],
        method=status["method"],
        answers=answers,
        stale=status["stale"],
        provisional=status["provisional"],
        simulated=status["simulated"],
        progress=status["progress"],
        finding=_odds(question := deciding(answers), answers[question]) if answers else None,
        indicators={question: _answered(question, found, fits) for question, found in answers.items()},
        names=page["names"],
        groups=list(groups),
        gears=sorted(
            {row["gear"] for row in page["coverage"] if row["table"] in ("lengths", "logbook")} - {""}
        ),
        disagree=bool(status["dissent"]),
        failed=any(fit.get("failures") and fit["evidence"] != "none" for fit in fits),
        pending=any(fit["outcome"] == "pending" for fit in fits),
        advice=page["advice"][:1],
        course=status["advice"],
        holdings=_holdings(page),
    )


def gear_responses(state: State, page: Page) -> list[Responses]:
    """How the stock's answer would move with each gear's effort, by the best-ranked method that says."""
    status = state.judged(page["status"]["stock"])
    items = {task.method.name: state.assessment(task) for task in state.base_tasks(status.stock)}
    found = Responses(stock=status.stock, catch_t=state.catch_t(status.stock) or None, steps=[])
    if (tested := page.get("tested")) and "spr" in status.answers:
        result = items[tested["method"]].result
        if result and any(lever.gear for lever in result.levers):
            found["tested"] = tested["result"]
    for item in (items[method] for method in status.ranking):
        if item.result and item.finding and item.result.responses:
            question = item.result.responses[0].get("indicator", item.finding.indicator)
            if question in heeded(status, item) and (
                steps := list(_steps(item.result.responses, question, status.answers[question]))
            ):
                return [{**found, "steps": steps}]
    return [found] if "tested" in found else []


def _tested(state: State, name: str) -> Test | None:
    """The test behind the stock's advice."""
    answers = state.judged(name).answers
    for task in state.base_tasks(name):
        run = state.shown(task)
        if run and run.summary and (tested := run.summary.tested) and is_current(tested, answers):
            return cast(Test, {**tested.model_dump(), "method": task.method.name, "result": result_part(run)})
    return None


def _steps(own: Sequence[Row], question: str, found: Answer) -> Iterator[Step]:
    """Steps that cannot be carried over to the answer are kept only if they start in its band."""
    todays = {step["gear"]: step for step in own if step["effort"] == 1}
    for step in own:
        if (today := todays.get(step["gear"])) is None:
            continue
        if question == "spr" and None not in (today.get("estimate"), step.get("estimate")):
            then = spr_after(found, today["estimate"], step["estimate"])
            status, chance = then["status"], then["p_below_limit"]
        elif today["status"] == found["status"]:
            status, chance = step["status"], (found if step is today else step)["p_below_limit"]
        else:
            continue
        yield Step(
            gear=step["gear"],
            effort=step["effort"],
            status=status,
            p_below_limit=chance,
            relative_yield=step["relative_yield"],
        )


def _odds(question: str, found: Answer) -> Odds:
    return Odds(
        indicator=question,
        limit=found["limit"],
        target=found["target"],
        p_below_limit=found["p_below_limit"],
        p_below_target=found["p_below_target"],
        first_year=found["first_year"],
        last_year=found["last_year"],
    )


def _answered(question: str, found: Answer, fits: Sequence[Fit]) -> Figure:
    own = {
        fit["method"]: figure
        for fit in fits
        for figure in fit["figures"]
        if fit["scenario"] == BASE and figure["indicator"] == question
    }
    lead = own[found["methods"][0]]
    # The catch is known, so fishing mortality rises as the biomass that gave it falls.
    pressures = (
        f_fmsy * b_bmsy / found["estimate"]
        for method in found["methods"]
        if question == "b_bmsy"
        and (f_fmsy := own[method]["f_fmsy"]) is not None
        and (b_bmsy := own[method]["estimate"]) is not None
    )
    return {
        **_odds(question, found),
        "label": lead["label"],
        "status": found["status"],
        "method": lead["method"],
        "estimate": found["estimate"],
        "q10": found["q10"],
        "q90": found["q90"],
        "f_fmsy": next(pressures, None),
    }


def _fit(state: State, task: Task) -> Fit:
    item, run, status = state.assessment(task), state.shown(task), state.judged(task.stock)
    fit = Fit(
        method=item.method,
        title=task.method.title or task.method.name,
        scenario=item.scenario,
        evidence=item.evidence,
        outcome=item.outcome,
        status=item.status,
        message=item.message,
        stale=item.stale,
        figures=[],
        heeded=heeded(status, item) if item.scenario == BASE else [],
        rank=[*status.ranking, item.method].index(item.method),
    )
    if not (run and (result := item.result)):
        return fit
    msy = None if result.failures else result.quantities.get("msy")
    levers = [] if result.failures else result.levers
    fit |= {
        "figures": [_own(item.method, finding, result) for finding in item._findings],
        "result": result_part(run),
        "run_id": run.run_id,
        "review": state.review(task),
        "key": run.key,
        "version": None if item.stale else task.method.version,
        "finished_at": jsonable(run.finished_at),
        "failures": [check.message for check in result.failures],
        "questions": [finding.indicator for finding in result.findings],
        "restates_prior": item.restates_prior,
        "msy": {"estimate": msy.estimate, "q10": msy.q10, "q90": msy.q90} if msy and msy.estimate else None,
        "levers": [cast(Slider, {**lever.model_dump(), "name": lever.name}) for lever in levers],
    }
    return cast(Fit, jsonable(fit))


def _own(method: str, finding: Finding, result: Result) -> Figure:
    quantity, f_fmsy = result.quantities[finding.indicator], result.quantities.get("f_fmsy")
    return {
        **cast(Odds, finding.model_dump(exclude={"model_error"})),
        "label": result.labels.get(finding.indicator, finding.indicator),
        "status": status_of(finding),
        "method": method,
        "estimate": quantity.estimate,
        "q10": quantity.q10,
        "q90": quantity.q90,
        "f_fmsy": f_fmsy.estimate if f_fmsy else None,
    }


def _holdings(page: Page) -> Holdings:
    years = Counter(table for table, _ in {(row["table"], row["year"]) for row in page["coverage"]})
    return Holdings(
        years=dict(sorted(years.items())),
        fish=sum(row["amount"] for row in page["coverage"] if row["table"] == "lengths"),
        last_year=max((row["year"] for row in page["coverage"]), default=None),
        is_group=bool(page["members"]),
        life_history=sorted(page["life_history"]),
    )
