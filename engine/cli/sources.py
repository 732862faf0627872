"""The file that a command reads, and the options that say how to read it."""

import argparse
from dataclasses import replace
from pathlib import Path

from engine.cli.feed_options import add_feed_options, feed_arguments
from engine.cli.options import rules_from, warn
from engine.formats import load
from engine.model.project import Project


def add_source_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--day", metavar="NAME")
    parser.add_argument("--deadheads", type=Path, metavar="FILE")
    parser.add_argument("--depot", metavar="NAME")
    add_feed_options(parser)


def load_source(arguments: argparse.Namespace) -> tuple[Project, int]:
    project, warnings = load(
        arguments.file,
        deadheads=arguments.deadheads,
        depot=arguments.depot,
        **feed_arguments(arguments),
    )
    warn(warnings)
    project = replace(project, rules=rules_from(arguments, project.rules))
    return project, project.day_index(arguments.day) if arguments.day else 0
