"""The commands that place PMUs: solve, mend, stages and curve."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence

import engine
from engine.cli import options as shared
from engine.cli.answer import Answer
from engine.cli.plan_text import plan_lines, question
from engine.cli.question import grid_of, losses_of, placement_of, study_of
from engine.cli.terminal import Styled, table_lines, warning_lines
from engine.cli.watch import watched
from engine.exports import tables, wording
from engine.exports.tables import Table
from engine.plan import Plan

BAR_WIDTH = 30


def _answer(plan: Plan, options: Namespace) -> Answer:
    return Answer(plan_lines(plan, options.all), plan.to_dict, plan.holds, plan)


def solve_options(parser: ArgumentParser) -> None:
    shared.add_case(parser)
    shared.add_solving(parser)
    shared.add_sites(parser, budget=True)
    shared.add_accuracy(parser, check=True)
    shared.add_output(parser)


def solve(options: Namespace) -> Answer:
    """Place the fewest or the cheapest PMUs, or the best that a budget affords."""
    grid = grid_of(options)
    study = study_of(options, grid)
    return _answer(
        watched(options, engine.solve, grid, study, check_accuracy=options.check_accuracy), options
    )


def mend_options(parser: ArgumentParser) -> None:
    shared.add_placement(parser)
    shared.add_solving(parser)
    shared.add_sites(parser)
    shared.add_accuracy(parser)
    shared.add_output(parser)


def mend(options: Namespace) -> Answer:
    """Add the fewest PMUs that make your placement hold."""
    grid, pmus, saved = placement_of(options)
    # A saved plan's budget and model are why it falls short, so only its sites and its losses carry over.
    base = saved and engine.Study(
        contingency=saved.study.contingency, max_per_bus=saved.study.max_per_bus, sites=saved.study.sites
    )
    study = study_of(options, grid, base)
    return _answer(watched(options, engine.mend, grid, pmus, study, **losses_of(options)), options)


def _add_rollout(parser: ArgumentParser, required: bool, described: str) -> None:
    shared.add_case(parser)
    parser.add_argument(
        "--budgets", metavar="B1,B2,...", type=shared.figures, required=required, help=described
    )
    shared.add_solving(parser)
    shared.add_sites(parser)


def stages_options(parser: ArgumentParser) -> None:
    _add_rollout(parser, True, "what each stage may spend: new PMUs, or money when costs are given")
    shared.add_accuracy(parser)
    shared.add_output(parser)


def stages(options: Namespace) -> Answer:
    """Plan a roll-out in stages, each with its own budget."""
    grid = grid_of(options)
    return _answer(
        watched(options, engine.plan_stages, grid, options.budgets, study_of(options, grid)), options
    )


def curve_options(parser: ArgumentParser) -> None:
    _add_rollout(parser, False, "the budgets to try (default: from little to enough for every bus)")
    shared.add_output(parser, shared.TABLE_KINDS)


def curve(options: Namespace) -> Answer:
    """Show how many buses each budget can make observable."""
    grid = grid_of(options)
    plans = watched(options, engine.budget_curve, grid, study_of(options, grid), budgets=options.budgets)
    points = [_point(plan) for plan in plans]
    rows = [
        (plan.study.budget, plan.cost, plan.observed, plan.status, wording.placement(plan.new))
        for plan in plans
    ]
    table = Table(("Budget", "Spent", "Buses observed", "Status", "New PMUs at"), rows)
    return Answer(
        _curve_lines(plans, table),
        lambda: {"buses": len(grid.buses), "points": points, "warnings": grid.warnings},
        any(plan.holds for plan in plans),
        table,
    )


def _point(plan: Plan) -> dict[str, object]:
    names = ("observed", "observed_bound", "cost", "count", "status", "pmus", "new", "reason")
    return {"budget": plan.study.budget, **{name: getattr(plan, name) for name in names}}


def _curve_lines(plans: Sequence[Plan], table: Table) -> Iterator[str]:
    if not plans:
        yield "No budget was solved."
        return
    last, size = plans[-1], len(plans[-1].grid.buses)
    yield Styled(f"{question(last.grid, last.study)}: observable buses, of {size:,}, by budget")
    bars = ["#" * (BAR_WIDTH * plan.observed // size) for plan in plans]
    rows = [(*row[:-1], bar.ljust(BAR_WIDTH, ".")) for row, bar in zip(table.rows, bars, strict=True)]
    yield from table_lines(Table((*table.header[:-1], ""), rows))
    yield from [plan.reason for plan in plans if plan.reason][-1:]
    yield "`solve --budget B` gives the placement for one budget, and --json gives them all."
    yield from warning_lines(tables.warnings(last))
