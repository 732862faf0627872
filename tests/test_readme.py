import re
from pathlib import Path

import engine

ROOT = Path(__file__).resolve().parents[1]


def fenced(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)


def test_the_readmes_example_runs(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    (example,) = fenced("README.md", "python")
    exec(example, {})
    printed = capsys.readouterr().out
    assert re.search(r"Buses +34\n", printed) and "Proven optimal" in printed


def test_the_api_pages_example_runs(capsys):
    (example,) = fenced("docs/python.md", "python")
    exec(example, {})
    assert "needs 15 min layover" in capsys.readouterr().out


def test_the_api_page_names_all_that_is_public():
    page = (ROOT / "docs" / "python.md").read_text("utf-8")
    assert [name for name in engine.__all__ if f"`{name}" not in page] == []
    assert all(getattr(engine, name) for name in engine.__all__)


def test_ci_runs_the_readmes_test_command():
    (command,) = (block for block in fenced("README.md", "sh") if "pytest" in block)
    assert command in (ROOT / ".ci" / "run").read_text("utf-8")
