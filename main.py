"""The entry point: a command, or else the window."""

import os
import sys
from pathlib import Path

from engine import cli

COMMANDS = {**cli.COMMANDS, "print": ("gui.printing.command", "print sheets to a PDF file")}


def main() -> int:
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # Windows gives a program without a console neither
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
    arguments = sys.argv[1:]
    wants_window = _names_at_most_a_file(arguments)
    try:
        if not wants_window:
            return cli.run(arguments, COMMANDS)
        from gui.startup.application import run_window
    except ImportError as error:
        if "PySide6" not in f"{error.name} {error.path} {error}":
            raise
        from gui.startup.linux import explain_import_failure

        print(explain_import_failure(str(error), needs_display=wants_window), file=sys.stderr)
        return cli.BAD_INPUT
    return run_window(Path(arguments[0]) if arguments else None)


def _names_at_most_a_file(arguments: list[str]) -> bool:
    """A bare word that is no file is a mistyped command, and is answered as one."""
    if len(arguments) != 1:
        return not arguments
    word = arguments[0]
    if word in COMMANDS or word.startswith("-"):
        return False
    return bool(Path(word).suffix) or os.path.exists(word)  # noqa: PTH110 - it never raises


if __name__ == "__main__":
    sys.exit(main())
