"""The few commands of every day, and the switch between the window's pages."""

from collections.abc import Mapping

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QSizePolicy, QToolBar, QToolButton, QWidget

from engine.i18n import _
from gui.window.icons import line_icon
from gui.window.menus import finish_typing

_ICON_ONLY = (("open", "save"), ("undo", "redo"))
_WITH_TEXT = (("solve", "solve_as_i_edit"), ("short_of_buses", "print"))
_PAGES = ("show_schedule", "show_studies")


class ToolBar(QToolBar):
    """Each command's icon is the file of its name."""

    def __init__(self, actions: Mapping[str, QAction]) -> None:
        super().__init__(_("Toolbar"), movable=False)
        self.setObjectName("toolbar")
        self.buttons: dict[str, QToolButton] = {}
        self._actions = actions
        self.setIconSize(QSize(18, 18))
        self.toggleViewAction().setVisible(False)
        for position, names in enumerate((*_ICON_ONLY, *_WITH_TEXT)):
            if position:
                self.addSeparator()
            self._add(names, with_text=names in _WITH_TEXT)
        spacer = QWidget()
        spacer.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(spacer)
        self._add(_PAGES, with_text=True)
        self._draw_icons()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._draw_icons()

    def _add(self, names: tuple[str, ...], *, with_text: bool) -> None:
        for name in names:
            action = self._actions[name]
            action.setIconVisibleInMenu(False)
            button = self.buttons[name] = QToolButton(autoRaise=True)
            button.setDefaultAction(action)
            button.setIconSize(self.iconSize())
            button.pressed.connect(finish_typing)  # a tool button takes no focus when clicked
            if with_text:
                button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
                keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
                action.setToolTip(f"{action.toolTip()} ({keys})" if keys else action.toolTip())
                action.setIconText(action.text().replace("&", ""))
            self.addWidget(button)

    def _draw_icons(self) -> None:
        for name in self.buttons:
            self._actions[name].setIcon(line_icon(name))
