"""The program opens no network connection."""

import subprocess
import sys

import resources
from tests.engine.formats.gtfs.feeds import town, zipped

# A hook cannot be removed, and must be there before the first import: hence a process of its own.
_IMPORT_SOLVE_AND_PRINT = """
import os, sys

def listen(event, arguments):
    if event.startswith(("socket.", "urllib.", "http.")) and event != "socket.gethostname":
        print(event, flush=True)

sys.addaudithook(listen)

from pathlib import Path
from PySide6.QtWidgets import QFileDialog
from engine.samples import SAMPLES
from gui.startup.application import create_application, open_window
from tests.gui import driving

feed, pdf = map(Path, sys.argv[1:])
QFileDialog.getSaveFileName = lambda *arguments: (str(pdf), "")
application = create_application()
window = open_window(None)
for source in (feed, SAMPLES[1].trips):
    driving.import_file(window, source)
    window.current.show(window.document.project, "Depot", saved=True)
window.opener.open_sample(SAMPLES[0])
driving.settle(window)
window.solving.solve()
driving.settle(window)
driving.click(driving.print_dialog(window).pdf_button)
driving.settle(window)

print(*(name for name in sys.modules if name == "PySide6.QtNetwork"), end="")  # out of earshot
import socket
socket.socket().close()
os._exit(0)
"""


def test_importing_solving_and_printing_open_no_socket(tmp_path):
    pdf = tmp_path / "boards.pdf"
    command = [sys.executable, "-uc", _IMPORT_SOLVE_AND_PRINT, zipped(tmp_path, town()), pdf]
    done = subprocess.run(command, cwd=resources.FOLDER.parent, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert pdf.read_bytes().startswith(b"%PDF")
    assert done.stdout.split() == ["socket.__new__"]  # the script's own, which shows that it hears
