"""Irrational and very long numbers, through every analysis and every output."""

import json
import sys
import warnings
from fractions import Fraction
from random import Random

import attrs
import pytest
import sympy

import sbcgame
from sbcgame import exact, plot
from sbcgame.files import from_document, render_table, to_document
from sbcgame.results import Prices

S = sympy.Symbol("s")
LOG = sympy.log


def earning(formula, sizes=(2, 1, 1), volume=2):
    return sbcgame.new_game("earnings", sizes=sizes, volume=volume, earnings=formula)


def digits(text):
    return "".join(filter(str.isdigit, text))


def long_values():
    rng = Random(1)
    return [[Fraction(int(a != b), rng.randrange(10**249, 10**250)) for b in range(5)] for a in range(5)]


def long_game():
    return sbcgame.new_game("additive", values=long_values())


@pytest.fixture(autouse=True)
def the_limit_is_put_back():
    before = sys.get_int_max_str_digits()
    yield
    assert sys.get_int_max_str_digits() == before


@pytest.mark.parametrize("formula", [LOG(S), sympy.sqrt(S), LOG(S * S), S + sympy.pi])
@pytest.mark.parametrize(("sizes", "volume"), [((2, 2, 2), 2), ((1, 1, 1, 1), 2), ((2, 2, 1, 1), 3)])
def test_prices_of_irrational_welfares_agree_with_forty_digits(formula, sizes, volume):
    game = earning(formula, sizes, volume)
    welfares = {p: sympy.N(game.welfare(p), 40) for p in sbcgame.partitions(game)}
    stable = [welfares[p] / max(welfares.values()) for p in sbcgame.equilibria(game, "individual")]
    found = sbcgame.prices(game, "individual")
    assert abs(sympy.N(found.anarchy, 40) - min(stable)) < 1e-30
    assert abs(sympy.N(found.stability, 40) - max(stable)) < 1e-30


def test_the_price_of_logarithms_is_one():
    found = sbcgame.prices(earning(LOG(S)), "ne")
    assert (found.anarchy, found.stability, found.row()[3:]) == (1, 1, ["1", "1"])


def test_a_range_whose_ends_differ_only_in_form_is_settled():
    top = attrs.evolve(sbcgame.optimum(earning(LOG(S))), welfare=LOG(4), bound=2 * LOG(2))
    low = attrs.evolve(top, goal="worst", welfare=LOG(3), bound=LOG(9) / 2)
    assert top.proven
    assert exact.value(Prices("ne", top, low, top, True).anarchy) == exact.value(LOG(3) / LOG(4))
    unproven = Prices(
        "ne", attrs.evolve(top, bound=LOG(16)), attrs.evolve(low, welfare=LOG(4), bound=LOG(2)), top, True
    )
    assert unproven.anarchy_range == (sympy.Rational(1, 4), 1)


@pytest.mark.parametrize(
    "make",
    [
        long_game,
        lambda: earning(LOG(S), (2, 1, 1, 1)),
        lambda: earning(lambda s: sympy.pi * s + Fraction(1, 7**6000)),
    ],
    ids=["long", "irrational", "both"],
)
def test_every_answer_can_be_shown_and_drawn(make, tmp_path):
    game = make()
    analysis = sbcgame.analyze(game, ["nash"], None)
    found = sbcgame.search("anarchy", "nash", [game])
    verdict = sbcgame.check(game, [[player] for player in game.players], "nash")
    run = sbcgame.dynamics(game, "nash", [[player] for player in game.players], order="best")
    assert found.value == analysis["nash"].anarchy
    assert exact.to_text(found.value) in str(found)
    assert exact.to_text(analysis.optimum.welfare) in repr(analysis)
    assert exact.to_text(verdict.deviation.payoffs_after[verdict.deviation.movers[0]]) in verdict.reason
    near = sbcgame.best(make(), "nash", epsilon="1/10")
    assert exact.value(near.welfare) >= Fraction(9, 10) * exact.value(analysis["nash"].best.welfare)
    for answer in (analysis, analysis["nash"], analysis.optimum, verdict, run):
        assert "Covers: " in answer._repr_html_()
    assert f"price of anarchy is {exact.to_text(found.value)}" in found._repr_html_()
    for style in ("csv", "markdown", "latex"):
        table = render_table(["welfare"], [[near.welfare]], style)
        assert digits(exact.to_text(near.welfare)) in digits(table)
    for answer in (analysis, run):
        plot.draw(answer, path=tmp_path / "picture.svg")
        assert (tmp_path / "picture.svg").stat().st_size


def test_long_answers_are_saved_and_read_back(tmp_path):
    game = long_game()
    analysis = sbcgame.analyze(game, ["nash"], None)
    total = sum(map(sum, long_values()))
    assert exact.value(analysis.optimum.welfare) == total
    assert len(exact.to_text(total)) > 2 * 4300
    unproven = attrs.evolve(analysis.optimum, bound=exact.to_sympy(total + Fraction(1, 3**9100)))
    verdict = sbcgame.check(game, "0,1,2,3|4", "nash")
    for answer in (
        analysis,
        unproven,
        verdict,
        sbcgame.dynamics(game, "nash"),
        sbcgame.search("anarchy", "nash", [game]),
    ):
        sbcgame.save(answer, tmp_path / "answer.json")
        assert sbcgame.load(tmp_path / "answer.json") == answer
    document = to_document(unproven)
    with pytest.raises(sbcgame.InputError, match="is not the partition's"):
        from_document(document | {"welfare": "1" + document["welfare"]})
    with pytest.raises(sbcgame.InputError, match="too many digits"):
        from_document(document | {"bound": "9" * 10**6})


@pytest.mark.parametrize("size", ["1e1000", "1e-1000", Fraction(3**4000, 7**2300)])
def test_the_longest_parameters_are_saved_and_read_back(size, tmp_path):
    game = sbcgame.new_game("sbp", sizes=[size], volume=size)
    sbcgame.save(game, tmp_path / "game.json")
    assert sbcgame.load(tmp_path / "game.json") == game == eval(game.to_python())


@pytest.mark.parametrize(
    "line",
    [
        "analyze",
        "analyze --table csv",
        "optimum",
        "best -c nash",
        "solve -c nash",
        "equilibria -c nash",
        "dynamics -c nash",
    ],
)
def test_commands_print_long_numbers_in_full(cli, line):
    sbcgame.save(long_game(), "game.json")
    total = exact.to_text(sum(map(sum, long_values())))
    assert total in cli(f"{line} game.json").out
    if "--table" not in line:
        assert total in json.dumps(cli(f"{line} game.json --json").json())


def test_irrationals_behave_as_numbers():
    two, four = exact.value(LOG(2)), exact.value(LOG(4))
    zero = four - 2 * two
    assert len({four, 2 * two, zero, 0, four / two, 2}) == 3
    assert abs(-two) == two < float("inf")
    assert 0.5 < two < 0.75
    assert four**2 == 4 * two * two
    assert zero * exact.value(sympy.sqrt(2)) + two > 0
    with pytest.raises(ZeroDivisionError):
        two / zero
    with pytest.raises(sbcgame.PluginError, match="not an exact number"):
        two * 0.1


def test_irrationals_that_agree_in_thousands_of_digits_are_told_apart():
    huge = sympy.Integer(10) ** 1500
    assert exact.value(LOG(huge + 1)) > exact.value(LOG(huge))
    assert exact.value(LOG(4)) + Fraction(1, 10**5000) > 2 * exact.value(LOG(2))


@pytest.mark.parametrize(
    ("noisy", "meant"),
    [
        (0.7 + 0.1, "0.8"),
        (0.1 + 0.2, "0.3"),
        (1.1 * 1.1, "1.21"),
        (100.1 - 100, "0.1"),
        (4.35 * 100, "435"),
        (1234567.1 + 0.1, "1234567.2"),
        (0.00007 + 0.00001, "0.00008"),
        (9.99999999999998, "10"),
        (1 / 3, "1/3"),
        (1 - 2 / 3, "1/3"),
        (0.1 + 0.2 - 0.3, "0"),
    ],
)
def test_noise_in_a_float_draws_a_warning(noisy, meant):
    with pytest.warns(UserWarning, match=f'write "{meant}"'):
        assert exact.number(noisy) == Fraction(str(noisy))


def test_typed_floats_draw_none_and_a_noisy_list_draws_one():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for typed in (0.8, 1e-20, 1e22, 123456.789012, 2**0.5, 100000000000001.0, "0.7999999999999999"):
            exact.number(typed)
        assert not caught
        sbcgame.new_game("sbc", sizes=[0.1 * k for k in range(1, 100)], volume=1)
    assert ["more like it" in str(warning.message) for warning in caught] == [True]
