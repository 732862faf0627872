"""What reading any file gives."""

from typing import NamedTuple

from engine.model.project import Project


class Loaded(NamedTuple):
    """`warnings` tell the user what was assumed or left out."""

    project: Project
    warnings: tuple[str, ...] = ()
