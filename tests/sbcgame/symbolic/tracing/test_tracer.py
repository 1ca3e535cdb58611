import inspect
import linecache
import re
from pathlib import Path

import pytest

import sbcgame
import styles
from traced import assert_formulas_agree, space_of, stable_formulas


@pytest.mark.parametrize("concept", styles.FOLLOWED, ids=lambda concept: concept.name)
@pytest.mark.parametrize("model", ["additive", "sbc"])
def test_ordinary_python_is_followed_rightly(concept, model):
    assert_formulas_agree(space_of(model, 3), [concept], examples=25)


@pytest.mark.parametrize("concept", styles.REFUSED, ids=lambda concept: concept.name)
def test_the_rest_is_refused_with_its_place(concept):
    with pytest.raises(sbcgame.NotProvable, match="all_games") as caught:
        sbcgame.compare([concept, "nash"], sbcgame.symbolic_games("additive", 3))
    line = re.search(rf"the concept {concept.name} .*\(styles.py, line (\d+)\)", str(caught.value))
    text, first = inspect.getsourcelines(concept.function)
    assert first < int(line[1]) < first + len(text)


def without_source(text):
    names = {"sbcgame": sbcgame}
    exec(compile(text, "<prompt>", "exec"), names)
    return sbcgame.concept("typed")(names["typed"])


TYPED = """
def welcome(move):
    return sum(move.harms(p) for p in move.hosts) <= 0
def typed(game, partition):
    count = 0
    for move in sbcgame.unilateral_moves(game, partition):
        count += move.benefits(move.movers) and welcome(move)
        if count == 2:
            yield move
"""


@pytest.mark.parametrize("model", ["additive", "sbp", "sbc"])
def test_a_function_without_source_is_run_for_each_way_through_it(model):
    assert_formulas_agree(space_of(model, 3), [without_source(TYPED)], examples=25)


@pytest.mark.parametrize(
    "body",
    [
        "calls.append(1)",
        "yield from ['whole'] * isinstance(game.payoffs(partition)[0], int)",
        "yield from ['large'] * (int(game.payoffs(partition)[0]) > 50)",
        "try: int(game.payoffs(partition)[0])\n    except BaseException: pass",
    ],
)
def test_a_function_without_source_gets_no_benefit_of_the_doubt(body):
    concept = without_source(f"calls = []\ndef typed(game, partition):\n    {body}\n    yield from ()")
    with pytest.raises(sbcgame.NotProvable, match="source of typed cannot be read"):
        stable_formulas(space_of("additive", 2), concept)


def test_a_file_that_has_changed_since_it_was_loaded_is_not_believed(tmp_path):
    text = "import sbcgame\n@sbcgame.concept('c')\ndef c(game, partition):\n    yield from ['no'] * ({})\n"
    Path(path := tmp_path / "changing.py").write_text(text.format("game.payoffs(partition)[0] is None"))
    with sbcgame.isolated_registry(path):
        path.write_text(text.format("False"))
        linecache.clearcache()
        with pytest.raises(sbcgame.NotProvable, match="source of c cannot be read"):
            stable_formulas(space_of("additive", 2), "c")


def test_lambdas_on_one_line_are_told_apart():
    one, two = (lambda g, p: ["x"] * (len(p) == 1)), (lambda g, p: (lambda n: ["x"] * (n == 2))(len(p)))
    assert_formulas_agree(space_of("additive", 3), [sbcgame.concept("a")(one), sbcgame.concept("b")(two)], 2)


def test_what_no_game_reaches_is_no_obstacle():
    @sbcgame.concept("guarded")
    def guarded(game, partition):
        for coalition in partition:
            if game.total(coalition) > len(coalition) * game.volume:
                yield str(int(game.total(coalition)))

    assert_formulas_agree(space_of("sbc", 3), [guarded], 2)
