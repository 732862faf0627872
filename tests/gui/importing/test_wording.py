import ast
from pathlib import Path

import engine.formats.sheets
from engine.i18n import LANGUAGES, _, set_language
from gui.importing.wording import without_flags


def messages():
    """The importer's sentences that name an option of the command line."""
    for path in Path(engine.formats.sheets.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Constant) and "--" in str(node.value):
                yield node.value


def test_no_option_reaches_the_dialog_in_any_language():
    # Only the command line stops at bad rows with this advice.
    shown = [text for text in messages() if "--skip-bad-rows" not in text]
    assert shown
    try:
        for language in LANGUAGES:
            set_language(language)
            assert [text for text in shown if "--" in without_flags(_(text))] == []
    finally:
        set_language("en")


def test_a_users_dashes_are_kept():
    text = "“6:00 (--)” is not a time."
    assert without_flags(text) == text
