import pytest

from engine.errors import InputError
from engine.model.rules import Rules


@pytest.mark.parametrize(
    "bad",
    [
        {"layover": -1},
        {"k1": float("nan")},
        {"vehicle_cost": float("inf")},
        {"k2": None},
        {"max_vehicles": 2.5},
        {"omit": "random"},
        {"omit_cost": 1, "max_vehicles": 1},
    ],
)
def test_impossible_rules_are_refused_with_a_remedy(bad):
    with pytest.raises(InputError) as caught:
        Rules(**bad)
    assert caught.value.remedy
