"""The cells of an xlsx file that show a formula's error, which the library reads as blank."""

import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import PurePosixPath
from xml.etree import ElementTree

from engine.formats.sheets.sizes import column_number, pieces
from engine.progress import Monitor

_ERROR_CELL = re.compile(rb'c r="([A-Z]+)(\d+)"[^<>]* t="e"')
# Each kind of error is refused alike, so one stands for them all.
ERROR_TEXT = "#VALUE!"


def error_cells(archive: zipfile.ZipFile, monitor: Monitor) -> dict[str, set[tuple[int, int]]]:
    """The row and column index of each such cell, by sheet name."""
    found: dict[str, set[tuple[int, int]]] = {}
    with suppress(KeyError, ElementTree.ParseError):  # an ods or xlsb file has other parts
        for name, member in _sheet_members(archive):
            for piece in pieces(archive, member, monitor):
                for letters, number in _ERROR_CELL.findall(piece) if b't="e"' in piece else ():
                    cell = int(number) - 1, column_number(letters.decode()) - 1
                    found.setdefault(name, set()).add(cell)
    return found


def _sheet_members(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), "")
        yield sheet.attrib["name"], str(PurePosixPath("xl", targets[link])).lstrip("/")
