import os
import platform
import signal
import subprocess
import sys

import pytest
from PySide6.QtCore import QLocale, QSettings

import main
import resources
from engine.formats.project_file import read_project
from gui.crash import log_path
from gui.session.settings import home
from gui.startup import linux
from gui.startup.application import chosen_language

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="about Linux's libraries")

_CLOSE_WHILE_COMPILING = """
import sys, time
sys.stdout = sys.stderr = None
import main
from PySide6.QtCore import QTimer
from gui.solving import warm_up
from gui.startup import application

def open_and_close(path, really=application.open_window):
    window = really(path)
    assert not {"numba", "pandas"} & set(sys.modules)
    timer = QTimer(window, interval=10)
    timer.timeout.connect(lambda: window.solver.warm_up.running and window.close())
    timer.start()
    return window

warm_up._load_solver = lambda: time.sleep(600)
application.open_window = open_and_close
sys.exit(main.main())
"""

_FAIL_IN_A_SLOT_THEN_STOP = """
import signal, sys
import main
from PySide6.QtCore import QTimer
from gui.solving import warm_up
from gui.startup import application
from tests.gui.driving import message

def open_and_fail(path, really=application.open_window):
    window = really(path)
    window.opener.new()
    window.document.edit_rules("Layover", layover=9)
    QTimer.singleShot(0, lambda: 1 / 0)
    timer = QTimer(window, interval=10)
    timer.timeout.connect(lambda: message(window) and signal.raise_signal(signal.SIGTERM))
    timer.start()
    return window

warm_up._load_solver = lambda: None
application.open_window = open_and_fail
sys.exit(main.main())
"""

_FAIL_BEFORE_THE_WINDOW = """
import main
from PySide6.QtWidgets import QMessageBox
from gui.startup import application

QMessageBox.exec = lambda box: print(box.text(), box.detailedText())
application.open_window = lambda path: 1 / 0
main.main()
"""

_QT_LACKS_A_LIBRARY = """
import sys
import main
from gui.startup import linux

class Failing:
    def find_spec(self, name, *rest):
        if name == "PySide6.QtGui":
            raise ImportError("libEGL.so.1: cannot open", name="QtGui", path="PySide6/QtGui.so")

sys.meta_path.insert(0, Failing())
linux._loads = lambda library: library != "libEGL.so.1"
sys.exit(main.main())
"""


def python(*arguments, **environment):
    settings = {name: value for name, value in (os.environ | environment).items() if value}
    options = {"cwd": resources.FOLDER.parent, "capture_output": True, "text": True}
    return subprocess.run([sys.executable, *arguments], env=settings, timeout=120, **options)


def test_with_no_console_the_window_opens_and_closes_while_the_solver_compiles():
    assert python("-c", _CLOSE_WHILE_COMPILING).returncode == 0


def test_an_exception_in_the_running_program_is_logged_and_the_work_outlives_it():
    assert python("-c", _FAIL_IN_A_SLOT_THEN_STOP).returncode == 128 + signal.SIGTERM
    assert "ZeroDivisionError" in log_path().read_text(encoding="utf-8")
    (copy,) = (home() / "recovery").glob("*.arcgenx")
    assert read_project(copy).rules.layover == 9


def test_a_failure_before_the_window_opens_is_shown_without_a_console():
    done = python("-c", _FAIL_BEFORE_THE_WINDOW)
    assert "could not start" in done.stdout and "ZeroDivisionError" in done.stdout


@on_linux
def test_no_display_is_explained_instead_of_aborting():
    done = python("main.py", QT_QPA_PLATFORM="xcb", DISPLAY="", WAYLAND_DISPLAY="")
    assert done.returncode == 2
    assert "there is no display" in done.stderr


@on_linux
def test_a_library_that_qt_cannot_load_is_named_with_its_package():
    done = python("-c", _QT_LACKS_A_LIBRARY)
    assert done.returncode == 2
    assert "libEGL.so.1" in done.stderr and "sudo " in done.stderr
    assert "Traceback" not in done.stderr


@on_linux
@pytest.mark.parametrize(
    ("release", "command"),
    [
        ({"ID": "linuxmint", "ID_LIKE": "ubuntu"}, "apt install libxcb-cursor0 libxcb-icccm4"),
        ({"ID": "fedora"}, "dnf install xcb-util-cursor xcb-util-wm"),
        ({"ID": "other"}, "pacman -S xcb-util-cursor xcb-util-wm"),
    ],
)
def test_every_missing_package_is_named_at_once(monkeypatch, release, command):
    monkeypatch.setenv("DISPLAY", ":0")
    monkeypatch.setattr(platform, "freedesktop_os_release", lambda: release)
    monkeypatch.setattr(linux, "_loads", lambda name: "cursor" not in name and "icccm" not in name)
    assert linux.explain_display_failure("").endswith(command)


@on_linux
def test_a_display_that_does_not_answer_is_named(monkeypatch):
    monkeypatch.setenv("DISPLAY", "office:3")
    monkeypatch.setattr(linux, "_loads", lambda name: True)
    assert "“office:3” does not answer" in linux.explain_display_failure("could not connect")


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [(["--help"], 0, "print"), (["--version"], 0, "ArcGenX"), (["slove"], 2, "invalid choice")],
)
def test_what_is_no_file_goes_to_the_command_line(monkeypatch, capsys, arguments, status, words):
    monkeypatch.setattr(sys, "argv", ["arcgenx", *arguments])
    with pytest.raises(SystemExit) as left:
        main.main()
    assert left.value.code == status
    assert words in "".join(capsys.readouterr())


@pytest.mark.parametrize(
    ("system", "setting", "code"),
    [
        ("pt_PT", None, "pt_BR"),
        ("de_DE", None, "en"),
        ("pt_BR", "en", "en"),
        ("C", "pt_BR", "pt_BR"),
    ],
)
def test_the_language_follows_the_system_until_one_is_chosen(monkeypatch, system, setting, code):
    monkeypatch.setattr(QLocale, "system", lambda: QLocale(system))
    QSettings().setValue("language", setting or "system")
    assert chosen_language() == code
