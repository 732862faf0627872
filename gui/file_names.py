"""File names suggested from users' text."""

import re

_FORBIDDEN = re.compile(r'[\\/:*?"<>|\x00-\x1f]')
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(?=\.|$)", re.IGNORECASE)
_MOST_BYTES = 160


def safe_file_name(text: str) -> str:
    """A name, without its suffix, that Linux and Windows both accept."""
    short = _FORBIDDEN.sub("-", text).encode(errors="replace")[:_MOST_BYTES]
    name = short.decode(errors="ignore").strip(". ") or "ArcGenX"
    return f"_{name}" if _WINDOWS_DEVICE.match(name) else name
