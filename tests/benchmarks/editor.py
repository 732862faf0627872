"""How long the trip table takes to answer an edit, a sort or a filter, repaint included."""

import os
import statistics
import sys
import time
from pathlib import Path

from engine.model.schedule import Block, Schedule
from tests.benchmarks.city import generated_city
from tests.builders import project_of, read_case

REPEATS = 7
TRIPS_IN_A_BLOCK = 17


def main(data_folder: Path | None) -> None:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from PySide6.QtWidgets import QApplication

    from gui.document import Document
    from gui.timetable import TimetablePane
    from gui.worker import Worker

    name, timetable = "generated city", None
    if data_folder is not None:
        name, timetable = "Fortaleza", read_case(data_folder / "cases" / "fortaleza")
    timetable = timetable or generated_city(35_456)
    application = QApplication.instance() or QApplication([])
    document = Document(project_of(timetable, any_schedule(timetable), layover=5))
    pane = TimetablePane(document, Worker())
    pane.resize(1080, 260)
    pane.show()
    print(f"Editor: {name}, {len(timetable.trips):,} trips with a schedule; {REPEATS} runs each")
    print(f"{'Action':<26}{'median ms':>10}{'worst ms':>10}{'CPU ms':>10}")
    for title, action in actions(pane, document):
        elapsed, used = [], []
        for run in range(REPEATS):
            pane.watcher.finish()
            application.processEvents()
            started, cpu = time.perf_counter(), time.process_time()
            action(run)
            application.processEvents()  # paints
            elapsed.append((time.perf_counter() - started) * 1000)
            used.append((time.process_time() - cpu) * 1000)
        figures = (statistics.median(elapsed), max(elapsed), statistics.median(used))
        print(f"{title:<26}" + "".join(f"{figure:>10.0f}" for figure in figures))
    pane.close()


def any_schedule(timetable):
    """The table only shows each trip's bus, so the blocks need not be feasible."""
    ids = timetable.trips.columns.ids
    count = len(ids) // TRIPS_IN_A_BLOCK
    return Schedule(tuple(Block(str(n + 1), tuple(ids[n::count])) for n in range(count)))


def actions(pane, document):
    """Each takes the number of the run, so that no run repeats the one before."""
    from PySide6.QtCore import Qt

    from engine.editing.fields import COLUMN_OF
    from engine.editing.problems import find_problems

    table, model, filters = pane.trips.table, pane.trips.model, pane.trips.filters

    def edit(field, text):
        return lambda run: model.write({run: {COLUMN_OF[field]: text.format(run)}}, "Edit")

    def sort(field):
        orders = (Qt.SortOrder.AscendingOrder, Qt.SortOrder.DescendingOrder)
        header = table.horizontalHeader()
        return lambda run: header.setSortIndicator(COLUMN_OF[field], orders[run % 2])

    def command(name):
        def run_on_a_row(run):
            table.go_to(run, 1)
            pane.trips.commands[name].trigger()

        return run_on_a_row

    yield "Edit a departure", edit("departure", "7:0{}")
    yield "Edit a place", edit("destination", document.day.trips[-1].origin)
    yield "Type a new place", edit("origin", "New place {}")
    yield "Rename a trip", edit("id", "renamed-{}")
    yield "Undo", lambda run: document.undo_stack.undo()
    yield "Insert a trip", command("insert_trip")
    yield "Delete a trip", command("delete_trips")
    for field in ("id", "line", "bus", "departure"):
        yield f"Sort by {field}", sort(field)
    yield "Filter by line", lambda run: filters.line.setCurrentIndex((run + 1) % REPEATS)
    yield "Filter by place", lambda run: filters.place.setCurrentIndex((run + 1) % REPEATS)
    yield "Find text", lambda run: filters.text.setText(f"0{run}" * (run + 1 < REPEATS))
    yield "Select all or none", lambda run: table.clearSelection() if run % 2 else table.selectAll()
    yield "Scroll a page", lambda run: table.verticalScrollBar().setValue(100 * (run + 1))
    yield "All checks for problems", lambda run: find_problems(document.timetable, document.rules)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else None)
