import subprocess
import sys

import pytest

import resources
from engine.formats.project_file import read_project, write_project
from gui.crash import CrashHandler, log_path
from gui.session.settings import home
from tests.builders import paper_table, project_of
from tests.gui.driving import answer, message, press, settle, show, wait_until

_EDIT_AND_HANG = """
import sys
from pathlib import Path
from PySide6.QtWidgets import QApplication
from engine.formats.project_file import read_project
from gui.document import Document
from gui.session.disk_file import DiskFile, stamp_of
from gui.session.open_project import OpenProject
from gui.session.settings import locate_settings

application, path = QApplication([]), Path(sys.argv[1])
locate_settings()
current = OpenProject(Document(), application)
current.show(read_project(path), path.stem, DiskFile(path, stamp_of(path)), saved=True)
current.autosave.written.connect(lambda: print("kept", flush=True))
current.document.edit_rules("Layover", layover=9)
current.autosave.timer.start(0)
application.exec()
"""


def copies():
    return list((home() / "recovery").glob("*.arcgenx"))


@pytest.fixture
def crashed(tmp_path):
    """A project whose program was killed with a change unsaved."""
    path = tmp_path / "depot.arcgenx"
    write_project(project_of(paper_table()), path)
    command = [sys.executable, "-c", _EDIT_AND_HANG, path]
    with subprocess.Popen(command, cwd=resources.FOLDER.parent, stdout=subprocess.PIPE) as process:
        said = process.stdout.readline()
        process.kill()
    assert said.strip() == b"kept"
    return path


@pytest.fixture
def editing(window):
    show(window, project_of(paper_table()))
    window.document.edit_rules("Layover", layover=9)
    return window


def autosave(window):
    timer = window.current.autosave.timer
    assert timer.isActive()
    timer.start(0)


def test_work_is_recovered_after_a_kill_and_saved_to_its_own_file(window, crashed):
    assert window.opener.offer_recovery()
    assert "“depot”" in message(window).text()
    answer(window, "Later")
    assert window.opener.offer_recovery()
    answer(window, "Recover")
    assert window.isWindowModified() and len(copies()) == 1
    press(window, "Ctrl+S")
    settle(window)
    assert read_project(crashed) == project_of(paper_table(), layover=9)
    assert not list((home() / "recovery").iterdir())


def test_discarded_work_is_not_offered_again(window, crashed):
    window.opener.offer_recovery()
    answer(window, "Discard")
    assert not window.opener.offer_recovery()


def test_an_unreadable_copy_is_set_aside_with_the_reason(window):
    (home() / "recovery").mkdir(parents=True)
    (home() / "recovery" / "lost.arcgenx").write_bytes(b"\0" * 100)
    window.opener.offer_recovery()
    answer(window, "Recover")
    assert "lost.unreadable" in message(window).text()
    assert not window.opener.offer_recovery()


def test_a_running_windows_copy_is_left_alone_and_goes_when_it_closes(editing, windows):
    autosave(editing)
    wait_until(copies)
    assert not windows().opener.offer_recovery()
    editing.close()
    answer(editing, "Discard")
    assert copies() == []


def test_a_failing_autosave_is_made_known(editing):
    home().mkdir(exist_ok=True)
    (home() / "recovery").write_text("in the way")
    autosave(editing)
    wait_until(lambda: editing.notices.notices)
    assert "save often" in editing.notices.notices["autosave"].text()


def test_an_unexpected_exception_is_shown_once_logged_and_loses_nothing(editing):
    handler = CrashHandler(editing, editing.current.autosave.keep_now)
    for _frame in range(3):
        try:
            raise KeyError("ghost trip")
        except KeyError:
            handler.handle(*sys.exc_info())
    settle(editing)
    assert "Your work is kept" in message(editing).text()
    assert log_path().read_text(encoding="utf-8").count("KeyError: 'ghost trip'") == 1
    assert read_project(copies()[0]) == editing.document.project
    answer(editing, "OK")
    assert message(editing) is None
