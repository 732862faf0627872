def test_a_point_shows_its_slack_and_opens_with_its_rules(page):
    view = page.ask("layover")
    assert view.table.table.rows[view.table.row][:3] == ["10 min", "Free lines", "34"]
    page.click_point(view.fleet_chart, 0)
    assert view.chosen.text().startswith("Captive lines, 0 min. Fragile")
    page.click_point(view.fleet_chart, 0)
    assert view.chosen.text().startswith("Free lines, 0 min.")
    page.click_row(view.table, 0)
    page.click(view.open_button)
    document = page.document
    assert (document.rules.layover, document.rules.interlining) == (0, "none")
    assert (document.evaluation.figures.cost, document.day.schedule.stale) == (3205550, False)
    assert (document.undo_stack.count(), view.notice.isVisible()) == (1, False)
