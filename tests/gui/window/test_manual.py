import pytest
from PySide6.QtCore import QUrl
from PySide6.QtGui import QImage

import resources
from gui.window.manual import ManualWindow, manual_folder
from tests.gui.driving import click


@pytest.fixture
def manual(qtbot, tmp_path):
    folder = tmp_path / "manual é"
    (folder / "images").mkdir(parents=True)
    wide = QImage(3000, 300, QImage.Format.Format_RGB32)
    wide.fill(0xFF00FF)
    for x in range(0, 3000, 2):
        for y in range(200, 300):
            wide.setPixel(x, y, 0x0000FF)
    wide.save(str(folder / "images" / "wide.png"))
    (folder / "README.md").write_text("# Start\n\n![Wide](images/wide.png)\n\n[On](next.md)\n")
    filler = "Words.\n\n" * 80
    (folder / "next.md").write_text(f"# Ação\n\n{filler}## Why, then?\n\n{filler}", "utf-8")
    manual = ManualWindow(None, folder)
    qtbot.addWidget(manual)
    manual.show()
    qtbot.waitExposed(manual)
    return manual


def test_pictures_are_drawn_and_fit_the_page(manual):
    assert manual.page.horizontalScrollBar().maximum() == 0
    page = manual.page.grab().toImage()
    colours = {page.pixelColor(400, y).name() for y in range(200)}
    assert "#ff00ff" in colours
    assert any(
        "#600000" < name < "#a00000" and name.endswith("00ff") for name in colours
    )  # blended


def test_links_lead_to_pages_and_headings_and_back(manual):
    manual.page.anchorClicked.emit(QUrl("next.md#why-then"))
    assert manual.page.toPlainText().startswith("Ação")
    assert manual.page.verticalScrollBar().value() > 500
    manual.page.anchorClicked.emit(QUrl("#ação"))
    assert manual.page.verticalScrollBar().value() < 100
    manual.page.anchorClicked.emit(QUrl("absent.md"))
    assert manual.page.toPlainText().startswith("Ação")
    for _step in range(2):
        click(manual.back)
    assert manual.page.toPlainText().startswith("Start")


def test_an_installed_manual_comes_before_the_checkouts(tmp_path, monkeypatch):
    monkeypatch.setattr(resources, "FOLDER", tmp_path / "resources")
    assert manual_folder() == tmp_path / "docs"
    (resources.FOLDER / "manual").mkdir(parents=True)
    assert manual_folder() == resources.FOLDER / "manual"


def test_a_missing_manual_or_page_is_named(qtbot, manual, tmp_path):
    manual.page.anchorClicked.emit(QUrl("absent.md"))
    assert manual.notice.isVisible() and "absent.md" in manual.notice.text()
    manual.page.anchorClicked.emit(QUrl("next.md"))
    assert manual.notice.isHidden()
    empty = ManualWindow(None, tmp_path / "nowhere")
    qtbot.addWidget(empty)
    empty.show()
    assert empty.notice.isVisible() and "nowhere" in empty.notice.text()
