from types import SimpleNamespace

import pytest

from engine.cli import progress


@pytest.mark.parametrize(
    ("moments", "lines"),
    [([0, 0, 5, 5.01, 5.02], 0), ([tenth / 10 for tenth in range(40)], 2)],
    ids=["a pause while kernels load", "steady work"],
)
def test_only_lasting_work_shows_progress(monkeypatch, capsys, moments, lines):
    monkeypatch.setattr(progress, "time", SimpleNamespace(monotonic=iter(moments).__next__))
    with progress.progress() as monitor:
        for _moment in moments[1:]:
            monitor.report("Working…")
    assert capsys.readouterr() == ("", "Working…\n" * lines)
