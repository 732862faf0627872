"""Keys and clicks, sent where a user's would go."""

import re

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication

from engine.editing.fields import COLUMN_OF


def press(keys):
    """`press("730<Tab><Ctrl+D>")`: text, with named keys in angle brackets."""
    for named, character in re.findall(r"<([\w+]+)>|(.)", keys):
        target = QApplication.activePopupWidget() or QApplication.focusWidget()
        assert target is not None, "nothing has the focus"
        if named:
            stroke = QKeySequence(named)[0]
            if stroke.keyboardModifiers() & Qt.KeyboardModifier.AltModifier:
                QTest.keyPress(target, Qt.Key.Key_Alt)  # it may close a list of names
                target = QApplication.focusWidget()
            QTest.keyClick(target, stroke.key(), stroke.keyboardModifiers())
        else:
            QTest.keyClick(target, character)
        settle()


def settle():
    """Run pending events, and hand the keyboard to the front window as a desktop would."""
    QApplication.processEvents()
    shown = [w for w in QApplication.topLevelWidgets() if w.isVisible() and w.isWindow()]
    front = QApplication.activeModalWidget() or next((w for w in shown if not w.parent()), None)
    if front and not QApplication.activePopupWidget() and QApplication.activeWindow() is not front:
        front.activateWindow()
        QTest.qWaitForWindowActive(front)


def click_at(widget, point, modifiers=Qt.KeyboardModifier.NoModifier):
    QTest.mouseClick(widget, Qt.MouseButton.LeftButton, modifiers, point)
    settle()


def click_cell(view, row, column, modifiers=Qt.KeyboardModifier.NoModifier):
    index = view.model().index(row, COLUMN_OF.get(column, column))
    view.scrollTo(index)
    click_at(view.viewport(), view.visualRect(index).center(), modifiers)


def click_header(header, section, modifiers=Qt.KeyboardModifier.NoModifier):
    point = header.viewport().rect().center()
    middle = header.sectionViewportPosition(section) + header.sectionSize(section) // 2
    (point.setX if header.orientation() == Qt.Orientation.Horizontal else point.setY)(middle)
    click_at(header.viewport(), point, modifiers)


def click_tab(pane, number):
    click_at(pane.tab_bar, pane.tab_bar.tabRect(number).center())


def click_button(parent, caption):
    buttons = parent.findChildren(QAbstractButton)
    (button,) = (b for b in buttons if b.isVisible() and b.text().replace("&", "") == caption)
    click_at(button, button.rect().center())


def shown(view, row, column):
    return view.model().index(row, COLUMN_OF.get(column, column)).data()
