import importlib
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from gui.startup.linux import explain_import_failure

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def _what_qt_lacks():
    try:
        importlib.import_module("PySide6.QtWidgets")
    except ImportError as error:
        if os.environ.get("CI"):
            raise
        return explain_import_failure(str(error), needs_display=True)
    return ""


QT_LACKS = _what_qt_lacks()
collect_ignore = ["gui"] if QT_LACKS else []


def pytest_addoption(pluginmanager):
    """A bare Linux server has no libraries for Qt. The engine's tests need none."""
    if QT_LACKS:
        pluginmanager.set_blocked("pytest-qt")


def pytest_terminal_summary(terminalreporter):
    if QT_LACKS:
        terminalreporter.write_line(f"The window's tests were not run. {QT_LACKS}", yellow=True)


@pytest.fixture(scope="session")
def shared():
    """The folder of third-party cases, feeds and sheets, which the project does not hold."""
    default = Path(__file__).resolve().parents[2] / "shared"
    folder = Path(os.environ.get("ARCGENX_DATA", default))
    if not (folder / "cases").is_dir():
        pytest.skip("third-party data is absent; set ARCGENX_DATA to its folder")
    return folder
