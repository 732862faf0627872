import threading

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QApplication

from engine.formats.project_file import backup_path, read_project, write_project
from gui.session import saving, settings
from gui.session.settings import recent_files
from tests.builders import paper_table, project_of, santos
from tests.gui.driving import activate, answer, button_in, click, message, press, settle, type_into


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "garagem são joão.arcgenx"
    write_project(project_of(paper_table(), layover=1), path)
    return path


@pytest.fixture
def editing(window, path):
    """The window with the file open and an unsaved change."""
    open_file(window, path)
    window.document.edit_rules("Layover", layover=5)
    return window


def open_file(window, path):
    window.opener.open(path)
    settle(window)


def layover_in(path):
    return read_project(path).rules.layover


def change_on_disk(path):
    write_project(project_of(paper_table(), layover=77), path)


def test_the_title_marks_unsaved_changes_until_saved_or_undone(editing, path):
    assert editing.isWindowModified() and path.stem in editing.windowTitle()
    press(editing, "Ctrl+Z")
    assert not editing.isWindowModified()
    press(editing, "Ctrl+Y")
    press(editing, "Ctrl+S")
    settle(editing)
    assert not editing.isWindowModified()
    assert (layover_in(path), layover_in(backup_path(path))) == (5, 1)


def test_saving_twice_keeps_the_previous_version(editing, path):
    for _time in range(2):
        press(editing, "Ctrl+S")
    settle(editing)
    assert layover_in(backup_path(path)) == 1


def test_a_number_still_being_typed_is_saved(editing, path):
    type_into(editing.parameters.fields["layover"], "12")
    press(editing, "Ctrl+S")
    settle(editing)
    assert layover_in(path) == 12


@pytest.mark.parametrize(
    ("choice", "closed", "layover"), [("Save", True, 5), ("Discard", True, 1), ("Cancel", False, 1)]
)
def test_closing_asks_about_unsaved_work(editing, path, choice, closed, layover):
    editing.close()
    answer(editing, choice)
    assert (editing.isHidden(), layover_in(path)) == (closed, layover)


@pytest.mark.parametrize("keys", ["Ctrl+N", "Ctrl+W"])
def test_leaving_a_project_asks_too(editing, keys):
    press(editing, keys)
    answer(editing, "Cancel")
    assert editing.document.rules.layover == 5
    press(editing, keys)
    answer(editing, "Discard")
    assert not editing.document.day.trips


def test_an_edit_made_during_the_save_is_not_lost_on_closing(editing, path, monkeypatch):
    gate = threading.Event()
    monkeypatch.setattr(
        saving, "write_project", lambda *given: gate.wait() and write_project(*given)
    )
    editing.close()
    click(button_in(message(editing), "Save"))
    editing.document.edit_rules("Layover", layover=6)
    gate.set()
    settle(editing)
    assert editing.isVisible() and editing.isWindowModified()
    answer(editing, "Save")
    assert editing.isHidden() and layover_in(path) == 6


def test_a_failed_save_says_so_and_keeps_the_window_open(window, tmp_path, choose_file):
    window.opener.new()
    window.document.edit_rules("Layover", layover=5)
    choose_file(tmp_path / "no such folder" / "depot.arcgenx")
    window.close()
    answer(window, "Save")
    assert "could not be written" in message(window).text()
    assert window.isVisible() and window.isWindowModified()


def test_a_name_typed_without_its_ending_does_not_overwrite_unasked(window, path, choose_file):
    window.opener.new()
    choose_file(path.with_suffix(""))
    press(window, "Ctrl+S")
    assert "already exists" in message(window).text()
    answer(window, "Overwrite")
    assert layover_in(path) == 0


def test_a_file_changed_on_disk_is_overwritten_only_on_request(editing, path):
    change_on_disk(path)
    press(editing, "Ctrl+S")
    answer(editing, "Cancel")
    assert layover_in(path) == 77
    press(editing, "Ctrl+S")
    answer(editing, "Overwrite")
    assert (layover_in(path), layover_in(backup_path(path))) == (5, 77)


def test_coming_back_to_the_window_offers_to_reload_a_changed_file(editing, windows, path):
    windows()
    change_on_disk(path)
    activate(editing)
    QApplication.processEvents()
    click(button_in(editing.notices, "Reload"))
    settle(editing)
    answer(editing, "Reload")
    assert editing.document.rules.layover == 77
    assert not editing.isWindowModified() and not editing.notices.notices


def test_a_file_open_elsewhere_is_offered_as_a_copy(editing, windows, path):
    second = windows()
    open_file(second, path)
    assert "open in another" in message(second).text()
    answer(second, "Open a copy")
    assert second.document.day.trips and second.current.file is None
    editing.close_without_asking()
    open_file(second, path)
    assert second.current.file.path == path


def test_a_damaged_file_is_refused_and_the_open_work_stays(editing, tmp_path):
    damaged = tmp_path / "damaged.arcgenx"
    damaged.write_text('{"format": "arcgenx", "vers')
    open_file(editing, damaged)
    assert "damaged" in message(editing).text()
    assert editing.document.rules.layover == 5


def test_a_previous_copy_opens_without_becoming_the_file(window, path):
    change_on_disk(path)
    open_file(window, backup_path(path))
    assert (window.document.rules.layover, window.current.file) == (1, None)


def test_recent_files_open_from_the_start_page_and_vanished_ones_are_dropped(windows, path):
    first = windows()
    open_file(first, path)
    first.close()
    assert not list(path.parent.glob(".*.lock"))
    second = windows()
    recent = second.start_page.recent
    recent.itemActivated.emit(recent.item(0))
    settle(second)
    assert second.current.file.path == path
    path.unlink()
    open_file(second, path)
    assert "cannot be found" in message(second).text()
    assert recent_files() == []


def test_a_dropped_file_opens(window, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path)])
    held = (Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
    window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, *held))
    settle(window)
    assert window.document.project == read_project(path)


def test_of_two_projects_asked_for_in_a_row_the_later_one_opens(window, tmp_path):
    for name, timetable in (("quick", paper_table()), ("slow", santos())):
        write_project(project_of(timetable), tmp_path / f"{name}.arcgenx")
    for name in ("quick", "slow"):
        window.opener.open(tmp_path / f"{name}.arcgenx")
    settle(window)
    assert window.current.title == "slow"


def test_a_reloaded_project_is_not_compared_with_its_former_self(window):
    for _time in range(2):
        project = project_of(paper_table())
        project = project.with_day(0, trips=list(project.days[0].trips))
        window.document.open(project)
        assert window.document.evaluation.timetable.trips is project.days[0].trips


def test_file_dialogs_start_in_a_folder_that_exists(tmp_path):
    settings.remember_file(tmp_path / "unplugged" / "depot.arcgenx")
    assert settings.last_folder().is_dir()
    settings.remember_file(tmp_path / "depot.arcgenx")
    settings.remember_file(tmp_path / "unplugged" / "other.arcgenx")
    assert settings.last_folder() == tmp_path
