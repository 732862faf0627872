import datetime
from dataclasses import replace

import pytest

from engine.model.project import Letterhead
from engine.solver import solve
from tests.builders import project_of, santos


@pytest.fixture(scope="session")
def sample():
    """The Santos-like sample, two buses short."""
    project = project_of(santos(), layover=10, max_vehicles=32)
    project = project.with_day(0, schedule=solve(project.timetable(), project.rules).schedule)
    return replace(project, letterhead=Letterhead("Viação Azul", b"", datetime.date(2027, 1, 4)))


@pytest.fixture(autouse=True)
def no_print_server(monkeypatch, tmp_path):
    """No test may reach a real printer."""
    monkeypatch.setenv("CUPS_SERVER", str(tmp_path / "absent.sock"))
