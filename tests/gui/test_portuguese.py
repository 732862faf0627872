"""The window in Portuguese."""

import re
from collections import Counter

from tests.builders import paper_table, project_of
from tests.gui.driving import show, window, windows  # noqa: F401
from tests.test_translations import portuguese  # noqa: F401


def clashes(actions):
    texts = [action.text() for action in actions]
    keys = {text: found[1].lower() for text in texts if (found := re.search(r"&(\w)", text))}
    uses = Counter(keys.values())
    return [text for text, key in keys.items() if uses[key] > 1]


def test_the_menus_are_in_portuguese_and_no_mnemonic_is_used_twice(portuguese, window):  # noqa: F811
    show(window, project_of(paper_table()))
    titles = window.menuBar().actions()
    assert [title.text() for title in titles[:2]] == ["&Arquivo", "&Editar"]
    menus = [titles, *(menu.actions() for menu in window.menus.by_name.values())]
    assert [text for actions in menus for text in clashes(actions)] == []
