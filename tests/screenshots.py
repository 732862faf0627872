"""Draws the pictures of docs/images from the real window: `python -m tests.screenshots`."""

import os
import tempfile

from PySide6.QtCore import QSettings, Qt

import resources
from engine.samples import SAMPLES
from gui.session.settings import locate_settings
from gui.startup.application import create_application
from gui.window import MainWindow
from tests.gui.driving import click, press, print_dialog, settle

FOLDER = resources.FOLDER.parent / "docs" / "images"


def keep(widget, name):
    assert widget.grab().save(str(FOLDER / f"{name}.png"), quality=0)  # packed the tightest


def walk(window):
    window.setWindowState(Qt.WindowState.WindowNoState)
    window.resize(1366, 768)
    window.show()
    click(window.start_page.buttons[SAMPLES[0].name])
    settle(window)
    window.workspace.splitter.setSizes([240, 460])
    press(window, "F5")
    settle(window)
    keep(window, "window")
    press(window, "F6")
    press(window, "Return")
    settle(window)
    keep(window.workspace.studies, "one-bus-fewer")
    dialog = print_dialog(window)
    dialog.resize(1000, 640)
    settle(window)
    keep(dialog, "print")
    dialog.reject()


def main():
    FOLDER.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(ARCGENX_HOME=home, QT_QPA_PLATFORM="offscreen")
        locate_settings()
        for name, value in (("language", "en"), ("theme", "light")):
            QSettings().setValue(name, value)
        application = create_application()
        window = MainWindow()
        walk(window)
        window.close_without_asking()
        application.processEvents()


if __name__ == "__main__":
    main()
