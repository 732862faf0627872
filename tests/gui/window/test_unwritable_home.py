"""With nowhere to keep a log or settings, every message still arrives, and is true."""

import pytest
from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QLabel

from gui.crash import CrashHandler
from tests.gui.driving import dialog_of, message, settle


@pytest.fixture(autouse=True)
def unwritable(isolated, tmp_path):
    """A file in the folder's place stops even root."""
    (tmp_path / "home").touch()


def test_an_unexpected_error_is_shown_and_so_is_its_return(window):
    window.opener.new()
    window.document.edit_rules("Layover", layover=9)
    handler = CrashHandler(window, window.current.autosave.keep_now)
    handler.handle(ValueError, ValueError("the cause"), None)
    settle(window)
    box = message(window)
    assert "could not write a recovery copy" in box.text() and "arcgenx.log" not in box.text()
    assert "the cause" in box.detailedText()
    box.accept()
    handler.handle(ValueError, ValueError("the cause"), None)
    settle(window)
    assert message(window) is None and "again" in window.status.currentMessage()


def test_a_damaged_project_is_still_explained(window, tmp_path):
    (tmp_path / "depot.arcgenx").write_text("{")
    window.opener.open(tmp_path / "depot.arcgenx")
    settle(window)
    assert "damaged" in message(window).text()


def test_the_settings_say_that_they_will_not_last(window):
    window.menus.actions["settings"].trigger()
    said = " ".join(label.text() for label in dialog_of(window).findChildren(QLabel))
    assert "forgotten" in said and QSettings().fileName() in said
