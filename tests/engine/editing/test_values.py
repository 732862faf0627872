import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.editing import values
from engine.editing.clipboard import block_html, block_text, lay_block, parse_block
from engine.editing.spelling import look_alikes, natural_key, natural_order, natural_ranks
from engine.errors import InputError


@pytest.mark.parametrize("text", ["0.85", "0,85", "85%", " 85 % ", ",85"])
def test_occupancy_is_read_in_every_usual_form(text):
    assert values.parse_occupancy(text) == 0.85


@pytest.mark.parametrize("text", ["85", "full", "-0.1", "%", "nan", "1e2", "0.8.5"])
def test_a_doubtful_occupancy_is_refused(text):
    with pytest.raises(InputError, match="85%"):
        values.parse_occupancy(text)


@pytest.mark.parametrize(
    ("text", "minutes"),
    [("12", 12), ("7,5", 7.5), ("12 min", 12), ("1h10", 70), ("0:12", 12), ("00:12:30", 12.5)],
)
def test_minutes(text, minutes):
    assert values.parse_minutes(text) == minutes


@pytest.mark.parametrize("text", ["7:30", "min", "-1", "99999", "inf"])
def test_doubtful_minutes_are_refused(text):
    with pytest.raises(InputError):
        values.parse_minutes(text)


def test_a_name_takes_the_known_case_and_accents_but_is_never_guessed():
    spell = values.speller(["Centro", "PRAIA", "Praia", "Praça"])
    assert spell("praca") == "Praça"
    assert [spell(t) for t in (" centro ", "Praia", "Centr")] == ["Centro", "Praia", "Centr"]


def test_natural_order():
    assert natural_order(["10", "Épi", "9A", "9", "f"]) == ["9", "9A", "10", "Épi", "f"]
    assert natural_order([]) == []


@pytest.mark.parametrize(
    "pair",
    [
        ("Centro", "Cetnro"),
        ("Terminal A", "Termnal A"),
        ("Praça Mauá", "praca maua"),
        ("Market St", "Market St."),
        ("Ponta Praia", "PontaPraia"),
        ("Station", "Stasion"),
    ],
)
def test_slips_look_alike(pair):
    assert look_alikes(pair) == [pair]


def test_deliberate_differences_do_not():
    names = (
        "Terminal A",
        "Terminal B",
        "Gate 1",
        "Gate 2",
        "Gate 11",
        "Gate 1-1",
        "Leste",
        "Oeste",
    )
    assert look_alikes((*names, "East End", "West End", "1009", "1008", "★", "☆")) == []


def test_a_block_survives_the_clipboard():
    block = [["a\tb", 'say "hi"', ""], ["two\nlines", "", "é"]]
    assert parse_block(block_text(block)) == block
    assert parse_block(block_text([["a"], [""], ["b"]])) == [["a"], [""], ["b"]]


def test_spreadsheet_line_ends_and_stray_quotes():
    assert parse_block("1\t7:30\r\n2\t7:45\r\n\r\n") == [["1", "7:30"], ["2", "7:45"]]
    assert parse_block('"Old" market\t5\n') == [['"Old" market', "5"]]


def test_text_is_marked_as_text_for_spreadsheets():
    markup = block_html([["=<b>", "12"]], [True, False], headed=False)
    assert '@">=&lt;b&gt;</td><td>12</td>' in markup


def test_a_block_repeats_over_a_selection_or_runs_from_its_corner():
    assert lay_block([["x"]], [1, 5], [2]) == {1: {2: "x"}, 5: {2: "x"}}
    assert lay_block([["a", "b"], ["c"]], [3], [1]) == {3: {1: "a", 2: "b"}, 4: {1: "c"}}


def test_times_and_percentages_reach_a_spreadsheet_as_values():
    markup = block_html([["30:00", "85%", "07:30"]], [False, False, True], headed=False)
    assert '<td sdval="1.25" sdnum="1033;1033;[HH]:MM:SS">30:00</td><td sdval="0.85"' in markup
    assert '@">07:30' in markup


def test_refused_minutes_are_quoted_as_typed():
    assert values.parse_minutes("1H10") == values.parse_minutes("70 MIN") == 70
    with pytest.raises(InputError, match="“Soon”"):
        values.parse_minutes("Soon")


@given(st.lists(st.text("aÁz019 -\0", max_size=6)))
def test_order_and_ranks_agree_with_the_key(texts):
    assert natural_order(texts) == sorted(texts, key=natural_key)
    rank = dict(zip(texts, natural_ranks(texts), strict=True))
    assert sorted(rank, key=rank.get) == sorted(rank, key=natural_key)
