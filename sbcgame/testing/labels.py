"""Checks of what a model with labels, and the parts for it, declare."""

from collections.abc import Callable, Hashable, Iterator

from sbcgame.exact import to_text
from sbcgame.games.caches import allowed_in
from sbcgame.games.enumeration import subsets
from sbcgame.games.label_kinds import ignore_label_numbers, labelling_of, model_label_kinds, relabelled
from sbcgame.games.models import SharingGame
from sbcgame.partition import Coalition, Fragment, Labelled, Partition
from sbcgame.parts import BY_LOAD, Concept
from sbcgame.testing.case import Case, Mismatch
from sbcgame.translation.game_tracer import partitions_in


def _labels_are_alike(
    case: Case, what: str, observe: Callable[[Partition], object], among: list[Partition]
) -> None:
    """`observe` must give the same for partitions that exchange labels of one kind."""
    kinds = model_label_kinds(case.game)
    if kinds is None:
        return
    for partition in among:
        first = relabelled(partition, kinds.first_labelling(labelling_of(partition)))
        if first != partition and observe(first) != observe(partition):
            raise Mismatch(
                f"{what} differs between {first} and {partition}, which exchange labels of one kind"
            )


def label_kinds_hold(case: Case) -> None:
    """Exchanging labels of one kind must keep what is allowed.

    It must keep the payoffs and the welfare too, if their parts are taken to ignore the labels' numbers.
    """
    game = case.game
    if model_label_kinds(game) is None:
        return
    _labels_are_alike(
        case, "what is allowed", lambda each: not game.forbidden(each), list(partitions_in(game))
    )
    if ignore_label_numbers(game.payoff_rule):
        _labels_are_alike(case, "a payoff", case.paid, case.partitions)
        if ignore_label_numbers(game.welfare_function):
            _labels_are_alike(case, "the welfare", case.welfare.__getitem__, case.partitions)


def verdicts_ignore_labels(case: Case, concept: Concept) -> None:
    if ignore_label_numbers(case.game.payoff_rule, case.game.welfare_function):
        _labels_are_alike(case, "the verdict", case.stable(concept).__contains__, case.partitions)


def is_a_bottleneck(case: Case) -> None:
    """Each partition's welfare must be that of its worst coalition."""
    game = case.game
    if game.externalities:
        return  # no search uses it here
    worst = max if game.welfare_function.cost else min
    for partition, welfare in case.welfare.items():
        expected = worst(game.welfare_value(Fragment([part]), shortcuts=False) for part in partition)
        if expected != welfare:
            raise Mismatch(
                f"{partition} has {to_text(welfare)}, but its worst coalition has {to_text(expected)}"
            )


def goes_by_load(case: Case) -> None:
    """Two coalitions with one label and one load must have the same worth, if the model is `BY_LOAD`.

    They must have the same payoffs by weight, and the same welfare, if those parts declare it too.
    """
    game = case.game
    if not BY_LOAD.declared_by(type(game)):
        return  # no search uses it here
    if not (isinstance(game, SharingGame) and allowed_in(game).labels):
        raise Mismatch("only a model that is both a SharingGame and a LabelledGame has loads")
    seen: dict[Hashable, tuple[Coalition, object]] = {}
    for members in subsets(game.players):
        load = sum(map(game.weight, members))
        for label in range(allowed_in(game).labels):
            coalition = Labelled(members, label)
            if not game.allows(coalition):
                continue
            for what, found in _declared_by_load(game, coalition):
                twin, expected = seen.setdefault((label, load, what), (coalition, found))
                if found != expected:
                    both = f"{game.describe(twin)} and {game.describe(coalition)}"
                    raise Mismatch(f"{both} have the same load, but differ in {what}")


def _declared_by_load(game: SharingGame, coalition: Coalition) -> Iterator[tuple[str, object]]:
    """All that is declared to depend only on the coalition's label and load, each with words for it."""
    yield "their worth", game.worth(coalition)
    if BY_LOAD.declared_by(game.payoff_rule) and not game.externalities:
        for player, payoff in game.coalition_values(coalition).items():
            yield f"the payoff for the weight {to_text(game.weight(player))}", payoff
        if BY_LOAD.declared_by(game.welfare_function):
            yield "their welfare", game.welfare_value(Fragment([coalition]), shortcuts=False)
