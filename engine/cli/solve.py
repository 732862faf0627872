"""`arcgenx solve`: the smallest and cheapest vehicle schedule."""

import argparse

from engine.cli.options import add_json_option, add_rule_options, report, warn
from engine.cli.sources import add_source_options, load_source


def add_solve_options(parser: argparse.ArgumentParser) -> None:
    add_source_options(parser)
    add_rule_options(parser)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_solve_options(parser)
    add_json_option(parser)


def run(arguments: argparse.Namespace) -> int:
    project, day = load_source(arguments)
    from engine.solver import solve

    result = solve(project.timetable(day), project.rules, locks=project.days[day].locks)
    warn(result.evaluation.warnings)
    report(arguments, result.to_json(), result.summary())
    return 0
