def test_the_forcing_trips_are_selected_in_the_timetable(page):
    view = page.ask("why")
    page.click(view.select_button)
    assert page.document.selection == {row[2] for row in view.table.table.rows}
    assert (len(page.document.selection), page.boards_shown) == (34, [True])
    page.click_row(view.table, 1)
    assert page.document.selection == {view.table.table.rows[1][2]}
    page.click_point(view.chart, 0)
    assert page.document.selection == {trip.id for trip in view.answer.moments[0].trips}
    page.click(view.open_button)
    assert page.document.evaluation.figures.vehicles == 34


def test_a_forgotten_answers_table_takes_no_input(page):
    view = page.ask("why")
    page.document.open(page.document.project)
    assert (view.answer, view.table.isEnabled()) == (None, False)
    assert page.ask("why").table.isEnabled()
