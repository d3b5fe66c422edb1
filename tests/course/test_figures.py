"""The lessons' tests are only as strict as their way of finding a figure."""

import pytest
from course.figures import Passages, figures


def test_figures_are_read_as_a_learner_reads_them():
    text = r"t1 and $z_2$ fell by 3.5%, from 7,144 to $-5{,}023$ (or −2), at (3, 17). $s^2 = 4$."
    assert figures(text) == ["3.5%", "7144", "-5023", "-2", "3", "17", "4"]


@pytest.mark.parametrize("claim", ["0.5 19", "1", "9", "0.50", "19 19", "19 7", "-19", "19%"])
def test_a_claim_needs_whole_figures_in_order_in_one_passage(claim):
    passages = Passages(["t1 fell from 19, in 2 steps, to 0.5.", "There are 7."])
    assert "19 0.5" in passages
    assert claim not in passages
