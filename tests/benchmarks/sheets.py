"""How long a large timetable takes to write to each kind of spreadsheet and to read back."""

import tempfile
import time
from pathlib import Path

from engine.formats import load
from engine.formats.export import Format, export
from tests.benchmarks.city import generated_city
from tests.builders import project_of, read_case


def main(data_folder: Path | None) -> None:
    case = data_folder and data_folder / "cases" / "fortaleza"
    timetable = read_case(case) if case else generated_city(35_000)
    project = project_of(timetable)
    print(f"{len(timetable.trips):,} trips, {len(timetable.places.deadheads):,} deadheads")
    print(f"{'format':8}{'write s':>9}{'read s':>9}")
    with tempfile.TemporaryDirectory() as folder:
        for suffix in ("csv", "xlsx"):
            path = Path(folder, f"trips.{suffix}")
            deadheads = Path(folder, "deadheads.csv") if suffix == "csv" else None
            start = time.perf_counter()
            export(project, 0, path)
            if deadheads:
                export(project, 0, deadheads, Format.DEADHEADS)
            written = time.perf_counter()
            loaded = load(path, deadheads=deadheads)
            print(f"{suffix:8}{written - start:9.2f}{time.perf_counter() - written:9.2f}")
            if sorted(loaded.project.days[0].trips) != sorted(timetable.trips):
                raise SystemExit(f"The {suffix} file did not read back equal.")
