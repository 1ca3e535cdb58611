"""How the answers about one game are set out."""

import attrs
import pytest

import sbcgame

GAME = sbcgame.new_game("sbc", sizes=[1, 1, 1, 1], volume=2)
CHASE = sbcgame.new_game("additive", values=[[0, 3], [-1, 0]])


@pytest.mark.parametrize(
    ("ask", "answer", "example"),
    [
        (lambda: sbcgame.worst(GAME, "ne"), "worst ne: 1 (proven)", "{0, 1, 2, 3}"),
        (
            lambda: sbcgame.prices(GAME, "ne"),
            "ne: the price of anarchy is 1/2, and the price of stability is 1.",
            "{0, 1, 2, 3}",
        ),
        (
            lambda: sbcgame.prices(CHASE, "nash"),
            "nash: no equilibrium exists, so the prices are undefined.",
            "{0, 1}",
        ),
        (lambda: sbcgame.analyze(GAME, ["ne"]), "optimum: 2 (proven)", "1/2"),
        (
            lambda: sbcgame.dynamics(GAME, "nash", start="0,1|2|3"),
            "the nash dynamics reached an equilibrium after 2 steps",
            "{0, 1, 2} {3}",
        ),
        (
            lambda: sbcgame.convergence(CHASE, "nash"),
            "no run of the nash dynamics converges",
            "{0} {1} -> {0, 1} -> {0} {1}",
        ),
    ],
)
def test_the_answer_comes_first_then_the_example_then_what_it_covers(ask, answer, example):
    result = ask()
    first, *middle, last = str(result).splitlines()
    assert first == answer and example in "\n".join(middle) and last.startswith("Covers: one ")
    page = result._repr_html_()
    assert page.index(answer) < page.index("Covers: ") and f"<caption>{answer}" not in page


def test_an_f_string_keeps_to_one_sentence():
    verdict = sbcgame.check(CHASE, "0,1", "nash")
    assert str(verdict).splitlines() == ["not stable under nash:", f"  {verdict.reason}"]
    assert f"{verdict}" == f"not stable under nash: {verdict.reason}"
    assert f"{sbcgame.optimum(GAME)}" == "optimum: 2 (proven)"


def test_unproven_prices_are_ranges_and_their_partitions_are_not_called_the_worst():
    proven = sbcgame.prices(GAME, "ne")
    unproven = attrs.evolve(proven, worst=attrs.evolve(proven.worst, bound=proven.worst.bound / 2))
    assert "anarchy is 1/4..1/2" in str(unproven) and "Caveat: not all is proven" in str(unproven)
    assert "the worst equilibrium" in proven._repr_html_() and "Caveat" not in str(proven)
    assert "the worst equilibrium" not in unproven._repr_html_()


def test_a_long_run_says_what_its_table_leaves_out():
    run = sbcgame.dynamics(CHASE, "nash", order="random", stop_at_repeat=False, max_steps=53)
    assert "(after 3 more steps)" in str(run)
