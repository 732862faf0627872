"""What the program remembers between runs, and where."""

import os
from pathlib import Path

import platformdirs
from PySide6.QtCore import QByteArray, QCoreApplication, QSettings

APPLICATION = "ArcGenX"
SYSTEM = "system"
_MOST_RECENT_FILES = 8


def home() -> Path:
    """The folder of the log and the recovery copies."""
    chosen = os.environ.get("ARCGENX_HOME")
    return Path(chosen) if chosen else platformdirs.user_data_path(APPLICATION, appauthor=False)


def locate_settings() -> None:
    """Tell every later `QSettings()` which file to use."""
    QCoreApplication.setOrganizationName(APPLICATION)
    QCoreApplication.setApplicationName(APPLICATION)
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    if os.environ.get("ARCGENX_HOME"):
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(home()))


def choice(name: str) -> str:
    """A setting that follows the system until the user picks a value."""
    return str(QSettings().value(name, SYSTEM))


def switch(name: str, *, default: bool) -> bool:
    return bool(QSettings().value(name, default, bool))


def layout(name: str) -> QByteArray:
    """What a widget's `saveState` or `saveGeometry` gave; empty when nothing was stored."""
    stored = QSettings().value(name)
    return stored if isinstance(stored, QByteArray) else QByteArray()


def recent_files() -> list[Path]:
    stored = QSettings().value("recent_files") or []
    names = stored if isinstance(stored, list) else [stored]  # one name is read back bare
    return [Path(name) for name in names if isinstance(name, str)]


def remember_file(path: Path) -> None:
    recent = recent_files()
    if recent[:1] != [path]:  # storing waits for the disk
        _store_recent([path, *(other for other in recent if other != path)])


def forget_file(path: Path) -> None:
    _store_recent([other for other in recent_files() if other != path])


def last_folder() -> Path:
    """One that exists: else a file dialog would start in the program's own folder."""
    folders = [*(path.parent for path in recent_files()), platformdirs.user_documents_path()]
    return next(filter(os.path.isdir, folders), Path.home())


def _store_recent(paths: list[Path]) -> None:
    QSettings().setValue("recent_files", [str(path) for path in paths[:_MOST_RECENT_FILES]])
