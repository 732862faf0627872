import pytest

from tests.builders import project_of, schedule
from tests.engine.planning.depot import TIMETABLE
from tests.gui.board.user import User


@pytest.fixture
def open_board(qtbot):
    return lambda project: User(qtbot, project)


@pytest.fixture
def user(open_board):
    made = schedule("a b c", "d e", "f", proven_optimal=True)
    return open_board(project_of(TIMETABLE, made, layover=10))
