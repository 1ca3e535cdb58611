"""Checks that a model, a payoff rule, a welfare function and a concept keep their promises.

Each takes a `Case`, and raises `Mismatch` with the evidence if the promise is broken in that game.
"""

from collections.abc import Callable, Iterable
from itertools import chain, combinations, islice, pairwise
from operator import gt, lt

import attrs

from sbcgame import exact
from sbcgame.analysis import rounding
from sbcgame.analysis.declared_bounds import ceilings, floors
from sbcgame.analysis.exhaustive.allowed_coalitions import adds_up
from sbcgame.analysis.question import unconstrained
from sbcgame.exact import Value, to_text, value
from sbcgame.games.allowed import declares
from sbcgame.games.caches import allowed_in, caches_of
from sbcgame.games.enumeration import subsets
from sbcgame.games.game import Game
from sbcgame.games.models import SharingGame
from sbcgame.games.symmetry import Shape, model_symmetry
from sbcgame.moves.deviation import Deviation
from sbcgame.partition import Fragment, Partition
from sbcgame.parts import BOTTLENECK, BY_LOAD, EFFICIENT, Concept, Function, Trait
from sbcgame.testing import labels
from sbcgame.testing.case import Case, Mismatch

# Some concepts offer thousands of deviations from each partition, so most have only their first checked.
# Each of these numbers is for one game, and trades the kit's time for the chance to meet a rare fault.
_PROBED_PARTITIONS = 15  # those in which further deviations are checked
_PROBED_FOR_A_MODEL = 5  # the same for each of a model's usual concepts
_PROBED_DEVIATIONS = 30  # in each of those partitions
_PROBED_WELFARES = 20  # the partitions on which `monotone` is checked
_PARTITIONS_SEARCHED_FOR_FLOATS = 4


def _require_anonymous(case: Case, what: str, observe: Callable[[Case, Partition], object]) -> None:
    """`observe` must give the same after renaming, and for partitions that the model calls symmetric."""
    symmetry = model_symmetry(case.game)
    first: dict[tuple[Shape, ...], tuple[Partition, object]] = {}
    for partition in case.partitions:
        seen = observe(case, partition)
        moved = case.rename(partition)
        if observe(case.renamed, moved) != seen:
            raise Mismatch(
                f"{what} of {partition} differs from that of {moved} in the renamed {case.renamed.game!r}"
            )
        twin, seen_before = first.setdefault(symmetry.key(partition), (partition, seen))
        if seen != seen_before:
            raise Mismatch(
                f"{what} differs between {twin} and {partition}, which exchange players of one kind"
            )


def game_is_a_value(case: Case) -> None:
    """The game must equal its copy, be hashable, and have a well-formed initial partition."""
    if attrs.evolve(case.game) != case.game:
        raise Mismatch("a parameter's converter changes its own result")
    hash(case.game)
    case.game.partition(case.game.initial_partition())


def _stays_within(
    case: Case, among: Iterable[Partition], limits: list[Value], is_beyond: Function, noun: str
) -> None:
    """In these partitions, no player's payoff may be beyond its limit, which a message calls its `noun`."""
    for partition in among:
        for player, payoff in case.game.payoff_values(partition).items():
            limit = limits[player]
            if is_beyond(payoff, limit):
                raise Mismatch(f"player {player} gets {payoff} in {partition}, beyond its {noun} {limit}")


def declarations_hold(case: Case) -> None:
    """A model that declares `forbids_more_than` or `forbids_supersets` must forbid those coalitions.

    The model's own `allows` is asked, as the game's may rest on the declarations.
    """
    game = case.game
    allowed = allowed_in(game)
    limit = None
    if allowed.by_model and declares(type(game), "forbids_more_than"):
        limit = game.forbids_more_than
    for coalition in filter(allowed.own, chain(*map(allowed.labellings, subsets(game.players)))):
        if type(limit) is int and len(coalition) > limit:
            raise Mismatch(f"it declares forbids_more_than={limit}, but allows {game.describe(coalition)}")
        if not allowed.hereditary:
            continue
        for part in combinations(coalition, len(coalition) - 1):
            if part and not allowed.own(part):
                allows = f"allows {game.describe(coalition)} and not {game.describe(part)}"
                raise Mismatch(f"it declares forbids_supersets, but {allows}")


def payoffs_follow_players(case: Case) -> None:
    """Renaming the players must keep the allowed partitions, and no payoff may exceed its declared ceiling.

    Unless the rule declares `anonymous=False`, each player must also keep its payoff under the renaming, and
    two players of one kind must be interchangeable.
    """
    game = case.game
    renamed = case.renamed.game
    paid = {partition: game.payoff_values(partition) for partition in case.partitions}
    if set(map(case.rename, case.partitions)) != set(case.renamed.partitions):
        raise Mismatch(f"other coalitions are allowed in the renamed {renamed!r}")
    most = ceilings(game)
    if most:
        _stays_within(case, paid, most, gt, "ceiling")
    if not case.claims_anonymity():
        return
    for partition, before in paid.items():
        after = renamed.payoff_values(case.rename(partition))
        if any(after[new] != before[old] for new, old in enumerate(case.order)):
            raise Mismatch(f"the payoffs of {partition} change in the renamed {renamed!r}")
    for members in model_symmetry(game).classes:
        for one, other in pairwise(members):
            swap = {player: player for player in game.players} | {one: other, other: one}
            for partition, before in paid.items():
                swapped = paid.get(partition.renamed(swap.__getitem__))
                if swapped is None or any(swapped[swap[player]] != before[player] for player in swap):
                    raise Mismatch(f"players {one} and {other} are of one kind, but differ in {partition}")


def welfare_keeps_its_promises(case: Case) -> None:
    """The welfare function must be additive, monotone and anonymous, as far as it declares that."""
    game = case.game
    function = game.welfare_function
    for partition, welfare in case.welfare.items():
        if function.additive and not game.externalities:
            summed = sum(game.welfare_value(Fragment([part]), shortcuts=False) for part in partition)
            if summed != welfare:
                raise Mismatch(
                    f"it is declared additive, but {partition} has {to_text(welfare)}, not {to_text(summed)}"
                )
    if function.monotone:
        _rises_with_payoffs(case, function.monotone)
    if case.claims_anonymity(function):
        _require_anonymous(case, "the welfare", lambda which, partition: which.welfare[partition])


def _rises_with_payoffs(case: Case, monotone: Function) -> None:
    """`monotone` must give a partition's welfare from its payoffs, and no worse one when those are raised."""
    game = case.game
    function = game.welfare_function
    paid = {partition: game.agent_values(partition) for partition in case.some_partitions(_PROBED_WELFARES)}
    usable = [partition for partition, payoffs in paid.items() if all(map(adds_up, payoffs))]
    for partition, other in zip(usable, usable[1:] + usable[:1], strict=True):
        low = sorted(paid[partition])
        high = list(map(max, low, paid[other]))
        given, raised = (exact.welfare(monotone(payoffs, *function.arguments)) for payoffs in (low, high))
        if given != case.welfare[partition]:
            raise Mismatch(
                f"monotone gives {partition} {to_text(given)}, not {to_text(case.welfare[partition])}"
            )
        if function.prefers(given, raised):
            raise Mismatch(f"monotone is worse for {to_text(tuple(high))} than for {to_text(tuple(low))}")


def trait_holds(case: Case, trait: Trait) -> None:
    """The game must pass the test of a trait that one of its parts declares, if the trait has a test."""
    if trait == EFFICIENT:
        _hands_out_the_worth(case)
    elif trait == BY_LOAD:
        labels.goes_by_load(case)
    elif trait == BOTTLENECK:
        labels.is_a_bottleneck(case)
    elif trait.fault:
        why = trait.fault(unconstrained(case.game))
        if why:
            raise Mismatch(why)


def _hands_out_the_worth(case: Case) -> None:
    """The shares of each coalition's members must add up to its worth."""
    game = case.game
    if not isinstance(game, SharingGame):
        raise Mismatch("only a SharingGame has a worth to hand out")
    # Without externalities, one partition for each coalition will do.
    seen = {}
    for partition in case.partitions:
        context = partition if game.payoff_rule.externalities else None
        for coalition in partition:
            seen[coalition, context] = partition
    for (coalition, _), partition in seen.items():
        # The rule's own shares, which a model may go on to adjust.
        total = sum(map(value, Game.pay(game, coalition, partition)))
        worth = value(game.worth(coalition))
        if total != worth:
            raise Mismatch(f"{game.describe(coalition)} is worth {to_text(worth)}, and gets {to_text(total)}")


def require_real(case: Case, concept: Concept, partition: Partition, move: Deviation) -> None:
    """A deviation must start from the partition, be allowed and change something.

    If the concept is selfish, some mover must gain too. All this is judged from whole partitions, and not by
    the move's own methods.
    """
    game = case.game
    if (move.game is not game and move.game != game) or move.origin != partition:
        raise Mismatch(f"a deviation from {partition} starts from another game or partition")
    key = (partition, move.movers, move.formed, concept.selfish)
    if key in case.real:
        return
    result = game.partition(move.result.to_lists())
    if not allowed_in(game).free:
        game.feasible_partition(result)
    elif not all(map(game.allows, move.formed)):
        raise Mismatch(f"a deviation from {partition} forms a coalition that is not allowed")
    if result == partition:
        raise Mismatch(f"a deviation from {partition} changes nothing")
    before = case.paid(partition)
    after = case.paid(result)
    # A mover's gain is that of all the players whom its agent owns.
    owned = (caches_of(game).agent_of.get(mover, (mover,)) for mover in move.movers)
    gains = (sum(after[p] for p in players) > sum(before[p] for p in players) for players in owned)
    if concept.selfish and not any(gains):
        raise Mismatch(f"no mover gains (declare selfish=False if that is meant): from {partition}, {move}")
    case.real.add(key)


def deviations_are_real(case: Case, concept: Concept, own: bool) -> None:
    """The concept's deviations must pass `require_real`, and its stable partitions keep its declared floors.

    `own` is false for a model's usual concepts, which get fewer probes here than when they are verified.
    """
    probed = set(case.some_partitions(_PROBED_PARTITIONS if own else _PROBED_FOR_A_MODEL))
    for partition, first in case.verdicts(concept).first_fault.items():
        faults: Iterable[object] = [first]
        if first is not None and partition in probed:
            faults = islice(case.plainly(concept).faults(partition), _PROBED_DEVIATIONS)
        for fault in faults:
            if isinstance(fault, Deviation):
                require_real(case, concept, partition, fault)
    least = floors(case.game, concept)
    if least:
        _stays_within(case, case.stable(concept), least, lt, "individually rational payoff")


def names_do_not_matter(case: Case, concept: Concept) -> None:
    """Renaming the players must change no verdict, unless a part declares `anonymous=False`."""
    if case.claims_anonymity(concept, case.game.welfare_function):
        _require_anonymous(case, "the verdict", lambda which, partition: partition in which.stable(concept))


def locality_holds(case: Case, concept: Concept) -> None:
    """The concept's declared locality must be true, as searches prune by it.

    Any selection of a stable partition's coalitions must be stable by itself. With "pairs", only selections
    of one or two are asked, and an unstable partition must have an unstable one among those.
    """
    if case.game.externalities or case.game.agents or not allowed_in(case.game).separable:
        return  # the search does not use it here
    holds = case.plainly(concept).holds_by_definition
    verdicts: dict[Fragment, bool] = {}
    for partition in case.partitions:
        stable = partition in case.stable(concept)
        if not stable and concept.locality != "pairs":
            continue
        counts = (1, 2) if concept.locality == "pairs" else range(1, len(partition) + 1)
        fragments = [Fragment(some) for count in counts for some in combinations(partition, count)]
        verdicts |= {fragment: holds(fragment) for fragment in fragments if fragment not in verdicts}
        failing = next((fragment for fragment in fragments if not verdicts[fragment]), None)
        if stable and failing:
            raise Mismatch(f"{partition} is stable, but its coalitions {failing} by themselves are not")
        if not stable and not failing:
            raise Mismatch(f"{partition} is not stable, though every one or two of its coalitions are")


def heredity_holds(case: Case, concept: Concept) -> None:
    """Any coalitions of a partition that meets the requirement must meet it by themselves."""
    inadmissible = case.plainly(concept).inadmissible
    for partition in case.partitions:
        if partition.labelled or inadmissible(partition):
            continue
        for count in range(1, len(partition) + 1):
            for fragment in map(Fragment, combinations(partition, count)):
                if inadmissible(fragment):
                    raise Mismatch(f"{partition} meets the requirement, but its coalitions {fragment} do not")


def rounding_in(cases: list[Case], concept: Concept | None) -> str | None:
    """A sentence on the first line at which floats can decide a payoff, a welfare or a verdict."""
    for case in cases:
        if rounding.is_suspect(case.game, concept):
            for partition in case.some_partitions(_PARTITIONS_SEARCHED_FOR_FLOATS):
                found = rounding.find_rounding(case.game, concept, partition)
                if found is not None:
                    return str(found)
    return None
