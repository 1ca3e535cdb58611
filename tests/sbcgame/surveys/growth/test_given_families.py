"""The growth of a family that the user gives, and the forms of the result."""

import shutil
import subprocess
from fractions import Fraction
from math import isqrt
from pathlib import Path

import pytest
import sympy

import sbcgame
from sbcgame import clock, growth, new_game, plot
from sbcgame.errors import InputError
from sbcgame.files import from_document, to_document
from sbcgame.fitting import fitted_formula
from sbcgame.results.growth.members import can_go_on
from sbcgame.surveys.methods import Interrupted
from sbcgame.text.tables import render_table
from sbcgame_sbc.paper import theorem7_family

k = sympy.Symbol("k")
FAMILY = "import sbcgame\ndef pairs(k):\n    return sbcgame.new_game('sbc', sizes=[1] * 2 * k, volume=2)\n"


def ones(count):
    return new_game("sbc", sizes=[1] * count, volume=2)


def star(k):
    values = [[int((one == 0) != (other == 0)) for other in range(k + 1)] for one in range(k + 1)]
    return new_game("fractional", values=values)


def exported(found):
    names = {}
    exec(found.to_python(), names)
    return names


def test_theorem_7_is_a_conjecture_in_every_form(tmp_path):
    found = growth("stability", "sne", theorem7_family, range(2, 8))
    assert (found.formula, found.limit) == ((k + 2) / (2 * k), Fraction(1, 2))
    assert found.lines()[:2] == [
        "Conjecture: the price of stability of sne is (k + 2)/(2*k) for k >= 2, and tends to 1/2.",
        "For k >= 2, member k appears to be the sbc game with sizes [2*k - 1 (2*k times), 2 (2*k times)], "
        "volume 2*k (proportional payoff, utilitarian welfare). That description was checked up to k = 30.",
    ]
    assert to_document(found)["conjecture"] == {
        "formula": "(k + 2)/(2*k)",
        "for": "k >= 2",
        "limit": "1/2",
    }
    assert r"\textbf{Conjecture.} The price of stability of sne is $\frac{k + 2}{2 k}$" in found.to_latex()
    for text in found._repr_html_(), found.to_python(), plot.to_tikz(found):
        assert "Conjecture:" in text

    sbcgame.save(found, tmp_path / "growth.json")
    loaded = sbcgame.load(tmp_path / "growth.json")
    assert repr(loaded) == repr(found) and loaded.formula == found.formula
    module = exported(found)
    assert loaded.family(13) == found.family(13) == module["family"](13) == theorem7_family(13)
    assert module["conjectured_value"](13) == sbcgame.prices(theorem7_family(13), "sne").stability
    assert module["conjectured_family"](31) == theorem7_family(31)
    for family in loaded.family, module["family"]:
        with pytest.raises((InputError, ValueError), match="member 31 was not"):
            family(31)


@pytest.mark.parametrize(
    ("volume", "ks", "other"), [(isqrt, range(4, 9), 10), (lambda k: k // 2 + 1, [4, 6, 8, 10], 7)]
)
def test_a_guess_at_the_family_gives_no_false_member(volume, ks, other):
    found = growth("anarchy", "ne", lambda k: new_game("sbc", sizes=[1] * k, volume=volume(k)), ks)
    assert "volume 2 " not in repr(found) and "Member k is" not in repr(found)
    for family in from_document(to_document(found)).family, exported(found)["family"]:
        assert family(8) == found.family(8)
        with pytest.raises((InputError, ValueError, KeyError)):
            family(other)


def test_a_formula_for_even_members_gives_nothing_for_the_odd_ones():
    def chase(k):
        return new_game("additive", values=[[0, 1], [-k if k % 2 else k, 0]])

    found = growth("longest-path", "nash", chase, range(1, 10))
    assert [found.formula.subs(k, each) for each in (1, 3, 4)] == [sympy.nan, sympy.nan, 1]
    assert found.limit is None and "Infinite: k = 1, 3, 5, 7, 9." in found.lines()
    assert to_document(found)["conjecture"] == {
        "formula": str(found.formula),
        "for": "even k >= 2",
        "limit": None,
    }
    with pytest.raises(ValueError, match="only for even k >= 2"):
        exported(found)["conjectured_value"](3)


def test_a_family_that_holds_a_function_is_not_exported_as_python():
    def size(player, coalition):
        return len(coalition)

    found = growth(
        "anarchy", "nash", lambda k: new_game("hedonic-function", player_count=k, utility=size), [2, 3]
    )
    with pytest.raises(InputError, match="cannot be written as Python"):
        found.to_python()


@pytest.mark.parametrize(
    ("price", "lasts"),
    [
        (lambda k: Fraction(20 - k, k * k + 20), False),
        (lambda k: Fraction(k * k + k - 20, k * k + 5), False),
        (lambda k: Fraction(100 - 2**k, 100), False),
        (lambda k: Fraction((k - 20) ** 2, 2 * k * k + 400), True),
    ],
)
def test_a_price_may_not_leave_its_range_on_the_way_to_its_limit(price, lasts):
    values = {k: price(k) for k in range(4, 14)}
    assert can_go_on(fitted_formula(values), [0], ones(2)) == lasts


def test_minus_infinity_is_set_as_a_symbol():
    assert r"$-\infty$" in render_table(["price"], [["-oo"]], "latex")


@pytest.mark.parametrize(
    ("family", "ks"),
    [
        (star, range(2, 6)),
        (
            lambda k: new_game("sbp", sizes=[Fraction(1, k)] * k + ["1/7"], volume=1, payoff="equal"),
            range(2, 6),
        ),
        (
            lambda k: new_game("load-balancing", sizes=[k] + [1] * k, speeds=[1, k], max_members=9),
            range(2, 6),
        ),
        (lambda k: new_game("sbc", sizes=[1] * (k // 2 + 1), volume=2), range(1, 9)),
    ],
)
def test_the_exported_family_goes_on_as_the_given_one(family, ks):
    assert exported(growth("anarchy", "nash", family, ks))["family"](9) == family(9)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_compiles_without_a_package(tmp_path):
    families = (
        (theorem7_family, range(2, 6)),
        (ones, range(1, 10)),
        (star, range(2, 6)),
        (ones, [2, 8, 14, 20]),
    )
    body = "\n".join(growth("anarchy", "nash", *each).to_latex() for each in families)
    (tmp_path / "all.tex").write_text(rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}")
    subprocess.run(["pdflatex", "-interaction=batchmode", "-draftmode", "all.tex"], cwd=tmp_path, check=True)


def test_a_family_without_a_pattern_is_exported_and_loaded_as_its_members():
    def family(k):
        return new_game("sbc", sizes=range(1, k + 1), volume=2)

    found = growth("anarchy", "ne", family, range(2, 6))
    loaded = from_document(to_document(found))
    assert exported(found)["family"](4) == loaded.family(4) == family(4)
    with pytest.raises(InputError, match="member 9 was not saved"):
        loaded.family(9)


def test_a_period_is_said():
    both = growth("anarchy", "ne", ones, range(2, 10))
    assert "is 2/k (even k) and 2/(k - 1) (odd k) for k >= 2, and tends to 0" in both.lines()[0]
    assert all(both.formula.subs(k, member.k) == member.value for member in both.members)
    assert exported(both)["conjectured_value"](11) == Fraction(1, 5)
    assert "is 2/k for even k >= 2" in growth("anarchy", "ne", ones, [2, 4, 6, 8]).lines()[0]


@pytest.mark.parametrize(
    ("family", "ks", "reason"),
    [
        (lambda k: ones(2 * k), range(1, 4), "A formula takes at least 4"),
        (lambda k: ones(2 * min(k, 6)), range(1, 8), "must hold on larger members"),
        (lambda k: ones(2 * max(k, 2)), range(1, 8), "try from k = 2"),
        (lambda k: ones(1 if k == 6 else 2 * k), range(1, 7), "Undefined: k = 6"),
    ],
)
def test_nothing_fits(family, ks, reason):
    found = growth("anarchy", "ne", family, ks)
    assert not found and found.formula is found.limit is None
    assert found.lines()[0].startswith("No formula fits") and reason in repr(found)
    assert "conjectured_value" not in exported(found) and "onjecture" not in plot.to_tikz(found)


@pytest.mark.parametrize("shortfall", [lambda k: k, lambda k: 20 - k])
def test_a_trend_that_must_end_is_no_conjecture(shortfall):
    @sbcgame.concept("apart")
    def apart(game, partition):
        if len(partition) == 1:
            yield sbcgame.Deviation(game, partition, [0], [[0]])

    def family(k):  # the price cannot rise for ever, and will hardly fall below 0
        return new_game("additive", values=[[0, 20], [0, 0]], welfare=bonus(20 - shortfall(k)))

    def bonus(alone):
        return sbcgame.welfare_function("bonus")(lambda game, partition: alone if len(partition) == 2 else 20)

    found = growth("anarchy", apart, family, range(1, 7))
    assert [member.value for member in found.members] == [1 - Fraction(shortfall(k), 20) for k in range(1, 7)]
    assert found.formula is None


def test_an_undefined_first_member_is_marked_and_left_out_in_words():
    found = growth("anarchy", "ne", lambda k: ones(2 * k + 1), range(6))
    assert found.members[0].status == "undefined" and "is 1/k for k >= 1" in found.lines()[0]
    assert "undefined (the optimum" in repr(found)


def test_a_longest_path_may_grow_without_bound_or_cycle():
    def packing(n):
        return new_game("sbp", sizes=[1] * n, volume=2, payoff="equal")

    found = growth("longest-path", "nash", packing, [2, 4, 6, 8])
    assert (found.formula, found.limit) == (k / 2, sympy.oo) and "tends to infinity" in repr(found)
    chase = new_game("additive", values=[[0, 1], [-1, 0]])
    cycles = growth("longest-path", "nash", lambda k: chase, range(4))
    assert not cycles and cycles.members[0].value == sympy.oo and "infinite (a cycle)" in repr(cycles)
    assert repr(from_document(to_document(cycles))) == repr(cycles)
    assert "tikzpicture" in plot.to_tikz(cycles)


def test_members_that_the_time_leaves_open_are_marked(counted_clock):
    def family(k):
        return new_game("sbc", sizes=[1] * 2 * k if k < 6 else range(1, 26), volume=2 if k < 6 else 31)

    found = growth("anarchy", "ne", family, range(1, 7), shortcuts=False, time_limit=0.3)
    last = found.members[-1]
    assert last.value is None and last.is_open and found.stopped == "out of time"
    assert f"{last.status.capitalize()}: k = 6." in found.lines() and "k = 6" in plot.to_tikz(found)
    assert repr(from_document(to_document(found))) == repr(found)
    none = growth("anarchy", "ne", family, range(1, 7), time_limit=0)
    assert [member.status for member in none.members] == ["out of time"] * 6 and none.formula is None
    with pytest.raises(sbcgame.OutOfTime), clock.limit(0):
        growth("anarchy", "ne", family)


def test_ctrl_c_keeps_what_was_computed():
    def family(k):
        if k == 6:
            raise KeyboardInterrupt
        return ones(2 * k)

    with pytest.raises(Interrupted) as stop:
        growth("anarchy", "ne", family, range(1, 8))
    assert stop.value.result.formula == 1 / k and "Out of time: k = 6, 7." in stop.value.result.lines()


def test_a_name_stays_text():
    @sbcgame.concept("a_$b<i>", anonymous=True)
    def content(game, partition):
        yield from ()

    found = growth("stability", content, lambda k: ones(k + 1), range(1, 5))
    assert r"a\_\$b" in found.to_latex() and "<i>" not in found._repr_html_()
    assert "assume what the concept a_$b<i> declares: anonymous" in repr(found)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("cycle", "ne", ones), "unknown goal"),
        (("anarchy", "ne", [ones(2)]), "a function from k to a game"),
        (("anarchy", "ne", lambda k: None), "for k = 2 it gave None"),
        (("anarchy", "ne", ones, 5), "ks must be whole numbers"),
        (("anarchy", "ne", ones, []), "from 1 to 1,000"),
        (("anarchy", "ne", ones, [1.5]), "ks: "),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(InputError, match=message):
        growth(*arguments)


def test_the_command_takes_a_family(cli):
    Path("mine.py").write_text(FAMILY)
    asked = "growth anarchy --concept ne --family mine.py:pairs"
    found = cli(f"{asked} --ks 1..5 -o found.py --plot found.tex")
    assert found.status == 0 and found.out.startswith("Conjecture: the price of anarchy of ne is 1/k")
    assert (
        "def family" in Path("found.py").read_text() and "conjectured limit" in Path("found.tex").read_text()
    )
    few = cli(f"{asked} --ks 1,2 --json")
    assert few.status == 1 and few.json()["conjecture"] is None
    assert "does not go with --kinds" in cli(f"{asked} --kinds 2").err
    assert "--ks is a range" in cli(f"{asked} --ks many").err
    assert "would overwrite" in cli(f"{asked} -o mine.py").err and Path("mine.py").read_text() == FAMILY


def test_a_family_keeps_its_games_when_a_variable_that_it_reads_changes():
    volume = 2

    def family(k):
        return sbcgame.new_game("sbc", sizes=[1] * volume * k, volume=volume)

    found = sbcgame.growth("anarchy", "ne", family, range(1, 6))
    volume = 3
    assert found.family(2).volume == found.family(9).volume == 2


def test_the_kinds_of_a_users_model_are_named_as_an_assumption():
    @sbcgame.model("pairs-pay", payoff="equal")
    class PairsPay(sbcgame.SharingGame):
        player_count: int = sbcgame.parameter(int, "the number of players")

        def kind(self, player):
            return 0

        def weight(self, player):
            return 1

        def worth(self, coalition):
            return int(len(coalition) >= 2)

    found = sbcgame.growth("anarchy", "nash", lambda k: sbcgame.new_game(PairsPay, player_count=k), [2, 3])
    assert "players of one kind are interchangeable in the model pairs-pay" in str(found)


def test_a_family_keeps_its_rule_when_the_variable_that_names_it_changes():
    rule = "equal"

    def family(k):
        return sbcgame.new_game("sbc", sizes=[1] * 2 * k, volume=2, payoff=rule)

    found = sbcgame.growth("anarchy", "ne", family, range(1, 6))
    rule = "proportional"
    assert found.family(9).payoff_rule.name == "equal"
