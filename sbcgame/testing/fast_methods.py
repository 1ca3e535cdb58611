"""Which of the general fast methods take a concept, and what keeps it from the others."""

from sbcgame.analysis.question import Question
from sbcgame.engine.when_to_compile import why_the_concept_is_unfit, why_the_game_is_unfit
from sbcgame.games.game import Game
from sbcgame.parts import Concept
from sbcgame.registry import current_registry


def fast_methods(concept: Concept, game: Game) -> dict[str, str | None]:
    """For each method, None if it takes the concept in games like this one, or else why it does not.

    It reads and traces the concept, which takes up to a second or two.
    """
    from sbcgame.counting import why_no_counting_rule
    from sbcgame.translation.theorems.theorem import why_no_theorems

    verdicts = {
        "pruning by locality": None if concept.locality else "it declares no locality",
        "the compiled engine": _why_no_engine(concept, game),
    }
    if current_registry().shortcut("solve", game, concept):  # the vote solver is one, and only for networks
        verdicts["the vote solver for networks"] = why_no_counting_rule(concept)
    verdicts["theorems for every number of players"] = why_no_theorems(concept)
    return verdicts


def _why_no_engine(concept: Concept, game: Game) -> str | None:
    why = why_the_concept_is_unfit(concept) or why_the_game_is_unfit(game)
    if why:
        return why
    from sbcgame.engine.programs import why_not_compiled

    return why_not_compiled(Question(game, concept, shortcuts=True))


def in_words(verdicts: dict[str, str | None]) -> list[str]:
    """One sentence for the methods that take the concept, and one for each of the others."""
    taking = [method for method, why in verdicts.items() if why is None]
    lines = [f"it gets {', '.join(taking)}" if taking else "it gets none of the fast methods"]
    for method, why in verdicts.items():
        if why is not None:
            lines.append(f"it does not get {method}: {why}")
    return lines
