"""Why Qt cannot start on a Linux machine, and what to install."""

import ctypes
import os
import platform
import sys
from collections.abc import Mapping

from engine.i18n import _

# What Qt's wheels expect of the system: each library's package on Debian, Fedora and Arch.
_CORE = {
    "libEGL.so.1": ("libegl1", "libglvnd-egl", "libglvnd"),
    "libGL.so.1": ("libgl1", "libglvnd-glx", "libglvnd"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2", "glib2"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs", "dbus"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig", "fontconfig"),
    "libfreetype.so.6": ("libfreetype6", "freetype", "freetype2"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon", "libxkbcommon"),
    "libX11.so.6": ("libx11-6", "libX11", "libx11"),
}
_X11 = {
    "libX11-xcb.so.1": ("libx11-xcb1", "libX11-xcb", "libx11"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
    "libxcb-render-util.so.0": (
        "libxcb-render-util0",
        "xcb-util-renderutil",
        "xcb-util-renderutil",
    ),
    "libxcb-util.so.1": ("libxcb-util1", "xcb-util", "xcb-util"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb", "libxcb"),
    "libxcb-render.so.0": ("libxcb-render0", "libxcb", "libxcb"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb", "libxcb"),
    "libxcb-shm.so.0": ("libxcb-shm0", "libxcb", "libxcb"),
    "libxcb-sync.so.1": ("libxcb-sync1", "libxcb", "libxcb"),
    "libxcb-xfixes.so.0": ("libxcb-xfixes0", "libxcb", "libxcb"),
    "libxcb-xkb.so.1": ("libxcb-xkb1", "libxcb", "libxcb"),
}
_INSTALLERS = (
    ({"debian", "ubuntu"}, "sudo apt install"),
    ({"fedora", "rhel"}, "sudo dnf install"),
    ({"arch"}, "sudo pacman -S"),
)


def explain_import_failure(reason: str, *, needs_display: bool) -> str:
    return _missing(_CORE | _X11 if needs_display else _CORE) or _in_qts_words(reason)


def explain_display_failure(reason: str) -> str:
    display = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    if sys.platform != "linux":
        return _in_qts_words(reason)
    if not display:
        return _(
            "ArcGenX cannot open its window, because there is no display: "
            "neither DISPLAY nor WAYLAND_DISPLAY is set. "
            "Start it from a desktop, or see `arcgenx --help` for what works without one."
        )
    if missing := _missing(_X11):
        return missing
    if "could not connect" in reason.lower():
        return _(
            "ArcGenX cannot open its window, because the display “{display}” does not answer. "
            "Start it from a desktop session."
        ).format(display=display)
    return _in_qts_words(reason)


def _in_qts_words(reason: str) -> str:
    return _("ArcGenX cannot start Qt, its window toolkit:\n{reason}").format(reason=reason)


def _missing(libraries: Mapping[str, tuple[str, str, str]]) -> str:
    absent = [name for name in libraries if sys.platform == "linux" and not _loads(name)]
    if not absent:
        return ""
    commands = [
        f"    {installer} {' '.join(dict.fromkeys(libraries[name][column] for name in absent))}"
        for column, installer in _installers()
    ]
    return _(
        "ArcGenX needs system libraries that are missing: {libraries}.\n"
        "Install them, then start it again:\n{commands}"
    ).format(libraries=", ".join(absent), commands="\n".join(commands))


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _installers() -> list[tuple[int, str]]:
    """This distribution's, or all of them when it is none that we know."""
    try:
        release = platform.freedesktop_os_release()
    except OSError:
        release = {}
    family = {release.get("ID"), *release.get("ID_LIKE", "").split()}
    known = [(column, command) for column, (_ids, command) in enumerate(_INSTALLERS)]
    return [entry for entry in known if family & _INSTALLERS[entry[0]][0]] or known
