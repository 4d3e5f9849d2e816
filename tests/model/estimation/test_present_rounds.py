"""Who has which customers, and who takes over."""

import pytest

from rvrp_model.estimation import Crew, present_rounds

USUAL = {"a": "ida", "b": "ida", "x": "jo", "y": "jo"}
MONTH = range(20)


def rounds(days, working, replaces=None, new=(), planned=None, since=0):
    return present_rounds(days, planned or {}, since, Crew(working, replaces or {}, new))


def test_a_stand_in_gets_no_round_and_a_lasting_change_does():
    both = {"ida": MONTH, "jo": MONTH}
    holiday = [dict.fromkeys(USUAL, "ida")] * 5
    assert rounds([USUAL] * 10 + holiday, both).next == USUAL
    assert rounds([USUAL] * 10 + [USUAL | {"b": "jo"}], both).next == USUAL
    assert rounds([USUAL] * 10 + [USUAL | {"b": "jo"}] * 3, both).next == USUAL | {"b": "jo"}


@pytest.mark.parametrize(
    ("days_of_jo", "heirs"),
    [([], {"jo": "zoe"}), ([0, 1, 2], {"jo": "zoe"}), ([17], {"jo": "zoe"}), (range(5, 20), {})],
)
def test_a_newcomer_inherits_from_one_who_will_not_be_there(days_of_jo, heirs):
    working = {"ida": MONTH, "jo": days_of_jo, "zoe": range(3, 20)}
    assert rounds([USUAL] * 10, working, new={"zoe"}).heirs == heirs


def test_a_plan_outweighs_the_visits_before_it_but_not_many_after():
    both, planned = {"ida": MONTH, "jo": MONTH}, USUAL | {"b": "jo"}
    assert rounds([USUAL] * 10, both, planned=planned, since=10).next == planned
    assert rounds([USUAL] * 10, both, planned=planned, since=5).next == USUAL
