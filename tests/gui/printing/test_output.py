import errno
import re
from pathlib import Path

import pytest
from PySide6.QtPrintSupport import QPrinter

from engine.errors import CancelledError, InputError
from engine.progress import Monitor
from gui.printing.output import send_to_printer, write_pdf
from tests.gui.printing.reading import pages_of, read_pdf


class FakePrinter(QPrinter):
    """Passes for a printer that cannot make copies itself, and spools to a file."""

    def __init__(self, spool):
        super().__init__()
        self.setOutputFormat(QPrinter.OutputFormat.PdfFormat)
        self.setOutputFileName(str(spool))

    def outputFileName(self):
        return ""

    def supportsMultipleCopies(self):
        return False

    def copyCount(self):
        return 2


@pytest.fixture
def pages(sample):
    return pages_of(sample, "public")


@pytest.fixture
def earlier(tmp_path):
    (tmp_path / "out").mkdir()
    path = tmp_path / "out" / "sheets.pdf"
    path.write_bytes(b"earlier")
    return path


def assert_untouched(path):
    assert [(file, file.read_bytes()) for file in path.parent.iterdir()] == [(path, b"earlier")]


def test_cancelling_half_way_keeps_the_earlier_file(pages, earlier):
    monitor = Monitor(lambda text, fraction: fraction > 0.4 and monitor.cancel())
    with pytest.raises(CancelledError):
        write_pdf(pages, earlier, monitor)
    assert_untouched(earlier)


def test_a_full_disk_is_reported_and_leaves_no_half_file(pages, earlier, monkeypatch):
    def write_half(path, content):
        with path.open("wb") as file:
            file.write(content[:1000])
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", write_half)
    with pytest.raises(InputError, match="No space left"):
        write_pdf(pages, earlier, Monitor())
    assert_untouched(earlier)


@pytest.mark.parametrize(("collate", "order"), [(True, "2323"), (False, "2233")])
def test_a_printer_gets_the_chosen_range_and_copies(pages, tmp_path, collate, order):
    printer = FakePrinter(tmp_path / "spool.pdf")
    printer.setPrintRange(QPrinter.PrintRange.PageRange)
    printer.setFromTo(2, 3)
    printer.setCollateCopies(collate)
    send_to_printer(pages, printer, Monitor())
    texts = read_pdf(tmp_path / "spool.pdf")
    assert "".join(re.search(r"Page (\d) of 8", text)[1] for text in texts) == order


def test_a_range_past_the_last_page_is_refused(pages, tmp_path):
    printer = FakePrinter(tmp_path / "spool.pdf")
    printer.setPrintRange(QPrinter.PrintRange.PageRange)
    printer.setFromTo(9, 12)
    with pytest.raises(InputError, match="from 1 to 8"):
        send_to_printer(pages, printer, Monitor())


def test_a_printer_that_will_not_start_is_reported(pages, tmp_path):
    with pytest.raises(InputError, match="did not accept"):
        send_to_printer(pages, FakePrinter(tmp_path / "absent" / "spool.pdf"), Monitor())
