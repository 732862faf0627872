"""The manual holds together, also where only docs/ is installed."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
DOCS = ROOT / "docs"
PAGES = sorted(DOCS.glob("*.md"))


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)


def links(page):
    """Each local link or picture, as its file and its anchor."""
    for link in re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`]*`", "", prose(page))):
        if not re.match(r"\w+:", link):
            name, _mark, anchor = link.partition("#")
            yield (page.parent / name).resolve() if name else page, anchor


def anchors(page):
    headings = re.findall(r"^#+ (.+)", prose(page), flags=re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [*ROOT.glob("*.md"), *PAGES], ids=lambda page: page.name)
def test_every_link_and_picture_resolves(page):
    for target, anchor in links(page):
        assert target.exists()
        assert target.is_relative_to(page.parent)
        assert not anchor or anchor in anchors(target)


def test_the_contents_list_every_page():
    contents = DOCS / "README.md"
    assert set(PAGES) - {target for target, _anchor in links(contents)} <= {contents}


def test_every_picture_is_used():
    used = {target for page in PAGES for target, _anchor in links(page)}
    assert set((DOCS / "images").iterdir()) <= used
