"""What the engine makes of a concept, and what it says where it can make nothing."""

import sbcgame
from sbcgame.analysis.question import Question
from sbcgame.engine.programs import why_not_compiled


def refusal_of(concept):
    game = sbcgame.new_game("additive", values=[[0] * 4] * 4)
    return why_not_compiled(Question.about(game, concept, True))


def whole_gains(game, partition):
    for move in sbcgame.unilateral_moves(game, partition):
        if int(move.gain(move.movers[0])) > 0:
            yield move


def test_a_refusal_names_the_line_and_speaks_of_no_proof():
    why = refusal_of(sbcgame.concept("whole-gains", anonymous=True)(whole_gains))
    assert why.startswith("the concept whole-gains cannot be compiled")
    assert "test_programs.py" in why and f"line {whole_gains.__code__.co_firstlineno + 2}" in why
    assert "proof" not in why and "sweep" not in why


def test_a_concept_that_declares_nothing_is_told_what_to_declare():
    assert "anonymous=True" in refusal_of(sbcgame.concept("whole-gains")(whole_gains))


def test_a_concept_that_is_compiled_has_no_refusal():
    assert refusal_of("nash") is None
