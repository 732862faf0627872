"""Undo and Redo, each naming the step it would take."""

from PySide6.QtGui import QKeySequence, QUndoStack
from PySide6.QtWidgets import QWidget

from engine.i18n import _
from gui.actions import Command, CommandAction
from gui.text import plain_caption, plain_tooltip


def add_undo_commands(owner: QWidget, stack: QUndoStack) -> None:
    undo = CommandAction(
        Command("undo", "edit", _("&Undo"), stack.undo, "Ctrl+Z", stack.canUndo, group=-1), owner
    )
    redo = CommandAction(
        Command("redo", "edit", _("&Redo"), stack.redo, None, stack.canRedo, group=-1), owner
    )
    redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
    stack.undoTextChanged.connect(lambda step: _name(undo, _("&Undo: {step}"), step))
    stack.redoTextChanged.connect(lambda step: _name(redo, _("&Redo: {step}"), step))


def _name(action: CommandAction, pattern: str, step: str) -> None:
    action.setText(pattern.format(step=plain_caption(step)) if step else action.command.text)
    action.setToolTip(plain_tooltip(action.iconText()))
    action.setEnabled(bool(step))
