"""The functions of this package that the tracer does not follow line by line, and what it does instead.

A replacement takes the tracer and then the original's arguments, any of which may depend on the game.
`replacements` is the table of them all.
"""

import inspect
from collections.abc import Iterable, Iterator
from functools import cache, partial
from operator import gt, lt

from sbcgame import clock, exact, text
from sbcgame.analysis.helper_loop import HELPERS
from sbcgame.analysis.partitions import partitions
from sbcgame.analysis.question import check
from sbcgame.exact.extended import Entries, difference, is_extended
from sbcgame.extension.registry import current_registry
from sbcgame.games.caches import allowed_in, caches_of
from sbcgame.games.game import Game
from sbcgame.moves.deviation import Deviation, before_and_after
from sbcgame.partition import Coalition, Fragment, Labelled, Partition, with_members
from sbcgame.results.answers import Verdict
from sbcgame.symbolic.functions import builtin, mathematics
from sbcgame.symbolic.tracing.calls import Replacement
from sbcgame.symbolic.tracing.values import Operator, Sentence, Stream, Traced, options_of
from sbcgame.translation.game_tracer import FirstMove, GameTracer, partitions_in


def _run_natively(function: Traced, tracer: GameTracer, /, *arguments: Traced, **named: Traced) -> Traced:
    """Let Python run the function, once for each case of its arguments and of the comparisons that it makes.

    This suits a function of players and partitions that does no more with payoffs than to compute.
    """
    given = [tracer.listed(each) if type(each) is Stream else each for each in (*arguments, *named.values())]

    def run() -> Traced:
        definite = list(map(tracer.definite, given))
        keywords = dict(zip(named, definite[len(arguments) :], strict=True))
        result = function(*definite[: len(arguments)], **keywords)
        return list(result) if isinstance(result, Iterator) else result

    return tracer.explore(run)


def for_definite(then: Replacement) -> Replacement:
    """A replacement that splits the arguments into their cases, and calls `then` with each case in turn."""

    def replacement(tracer: GameTracer, /, *arguments: Traced, **named: Traced) -> Traced:
        calls = _run_natively(lambda *given, **options: (given, options), tracer, *arguments, **named)
        return tracer.branch(options_of(calls), lambda call: then(tracer, *call[0], **call[1]))

    return replacement


def _require_traced_game(tracer: GameTracer, game: Game) -> None:
    if game is not tracer.game:
        tracer.refuse("it asks about another game")


def _helper_replacement(helper: Traced) -> Replacement:
    """For a helper such as `breakaways`: yield each move that some game offers, under its condition."""
    signature = inspect.signature(helper)

    def moves_of(tracer: GameTracer, *arguments: Traced, **named: Traced) -> Stream:
        options = signature.bind(*arguments, **named).arguments
        _require_traced_game(tracer, options.pop("game"))
        return tracer.stream(lambda: tracer.emit_all(tracer.moves(helper, options.pop("partition"), options)))

    return for_definite(moves_of)


def _benefits(tracer: GameTracer, move: Deviation, players: Traced) -> Traced:
    """For `Deviation.benefits`: none of the players fails to gain."""
    logic = tracer.logic
    outcomes = tracer.outcomes_for(move, players, gt)
    fails_to_gain = [logic.all([is_listed, -gains]) for is_listed, gains in outcomes]
    return tracer.either(logic.all([-formula for formula in fails_to_gain]))


def _for_any(relation: Operator, tracer: GameTracer, move: Deviation, players: Traced) -> Traced:
    """For `benefits_any` and `harms`: `relation(payoff after, payoff before)` is true of some player."""
    outcomes = tracer.outcomes_for(move, players, relation)
    return tracer.either(tracer.logic.any(map(tracer.logic.all, outcomes)))


def _gain(tracer: GameTracer, move: Deviation, player: Traced) -> Traced:
    """For `Deviation.gain`: the payoff after the move less that before.

    What stays infinite has changed by zero, so a payoff that may be infinite is first split into its cases.
    """

    def settled(payoff: Traced) -> Traced:
        if any(is_extended(each) for _, each in options_of(payoff)):
            payoff = tracer.chosen(payoff)
        if type(payoff) is Entries:
            return Entries(map(settled, payoff))
        return payoff

    def gain(move: Deviation, player: int) -> Traced:
        before, after = before_and_after(move, player)
        return exact.to_sympy(difference(settled(after), settled(before)))

    return _run_natively(gain, tracer, move, player)


def _coalition_values(
    tracer: GameTracer, game: Game, coalition: Coalition, partition: Partition | None = None
) -> Traced:
    """For `Game.coalition_values`: trace the payoff rule once, and return each member's payoff in a dict."""
    _require_traced_game(tracer, game)
    context = partition if game.externalities else None

    def trace_payoffs() -> Traced:
        paid = tracer.frozen(tracer.call(game.pay, coalition, context))
        cases = options_of(tracer.natively(tuple, paid))
        wrong_length = [guard for guard, case in cases if len(case) != len(coalition)]
        tracer.forbid(tracer.logic.any(wrong_length), "it does not pay each member once")
        cases = [(guard, case) for guard, case in cases if guard not in wrong_length]
        payoffs = []
        for member in range(len(coalition)):
            payoffs.append(tracer.merged([(guard, case[member]) for guard, case in cases]))
        return dict(zip(coalition, tracer.explore(partial(_exact_payoffs, payoffs)), strict=True))

    key = (_coalition_values, coalition, context)
    found = tracer.remembered(key, trace_payoffs)
    if tracer.holds_everywhere(key) and caches_of(game).local:
        caches_of(game).paid[coalition] = found  # where a deviation looks first
    return found


def _exact_payoffs(payoffs: Iterable[Traced]) -> list[Traced]:
    return [exact.payoff(payoff, "the payoff rule") for payoff in payoffs]


def _welfare_value(tracer: GameTracer, game: Game, partition: Partition, *, shortcuts: bool = True) -> Traced:
    """For `Game.welfare_value`: trace the welfare function's definition, and never a shortcut."""
    _require_traced_game(tracer, game)
    exactly = partial(exact.welfare, source="the welfare function")
    return tracer.natively(exactly, tracer.call(game.welfare_function, game, partition))


def _check(tracer: GameTracer, game: Game, partition: Traced, concept: Traced, **options: Traced) -> Traced:
    """For `sbcgame.check`: a stable verdict or an unstable one, by the concept's formula for stability.

    The reason and the deviation of the unstable verdict are placeholders, as most callers never read them.
    """
    _require_traced_game(tracer, game)
    partition = game.partition(partition)
    concept = current_registry().get("concept", concept)
    is_stable = tracer.remembered(
        (_check, concept, partition), lambda: tracer.either(tracer.stable(concept, partition))
    )
    reason = Sentence(tracer.tracer, "a verdict's reason")
    move = FirstMove(tracer.tracer, "a verdict's deviation")
    move.about = concept, partition
    stable = Verdict(game, concept.name, partition)
    unstable = Verdict(game, concept.name, partition, reason, move)  # type: ignore[arg-type]
    return tracer.either(tracer.truth(is_stable), stable, unstable)


def _partitions(tracer: GameTracer, game: Game, *, up_to_symmetry: bool = False) -> Stream:
    """For `sbcgame.partitions`: yield each partition under the condition that the game allows it."""
    _require_traced_game(tracer, game)
    if up_to_symmetry:
        tracer.refuse("it lists partitions up to symmetry, which depends on the game")
    found = [(tracer.allowed(partition), partition) for partition in partitions_in(game)]
    return tracer.stream(lambda: tracer.emit_all(found))


def _to_lists(tracer: GameTracer, partition: Partition) -> Traced:
    """For `Partition.to_lists`, whose lists the traced code may go on to change."""
    return tracer.boxed(list(map(tracer.boxed, partition.to_lists())))


def _functions_of(owner: type, *names: str) -> list[Traced]:
    """The plain functions behind these methods, class methods and properties of a class."""
    members = [inspect.getattr_static(owner, name) for name in names]
    return [getattr(member, "fget", None) or getattr(member, "__func__", member) for member in members]


def _with_mutable_result(function: Operator) -> Replacement:
    """For a function that returns a new container, which the traced code may go on to change."""
    return lambda tracer, *given, **named: tracer.boxed(_run_natively(function, tracer, *given, **named))


def _on_any_number(function: Operator) -> Replacement:
    """For a function that takes symbolic numbers as they are, so that their cases need not be split."""
    return lambda tracer, *given, **named: tracer.explore(lambda: function(*given, **named))


@cache
def replacements() -> dict[int, Replacement]:
    """The replacement for each function of this package and for each built-in one, by the function's `id`."""
    # What `_run_natively` can run as it is.
    native = [
        Deviation,
        Partition,
        Fragment,
        Labelled,
        with_members,
        caches_of,
        allowed_in,
        before_and_after,
        text.counted,
        clock.tick,
        clock.report,
        Deviation.change,
        *_functions_of(Partition, "coalition_of", "players", "from_sorted"),
        *_functions_of(Game, "partition", "label", "describe"),
    ]
    table: list[tuple[Traced, Replacement]] = []
    for function in native:
        table.append((function, partial(_run_natively, function)))
    for function in _functions_of(Game, "payoff_values", "agent_values"):
        table.append((function, _with_mutable_result(function)))
    for function in (exact.value, exact.to_sympy, exact.is_symbolic):
        table.append((function, _on_any_number(function)))
    for helper in HELPERS:
        table.append((helper, _helper_replacement(helper)))
    table += [
        *mathematics.replacements(),
        (exact.number, partial(builtin.fraction, exact.number)),
        (Partition.to_lists, _to_lists),
        (Deviation.gain, _gain),
        (Deviation.benefits, _benefits),
        (Deviation.benefits_any, partial(_for_any, gt)),
        (Deviation.harms, partial(_for_any, lt)),
        (Game.coalition_values, for_definite(_coalition_values)),
        (Game.welfare_value, for_definite(_welfare_value)),
        (check, for_definite(_check)),
        (partitions, _partitions),
        (clock.ticking, lambda tracer, things: tracer.call(iter, things)),
        (exact.to_text, lambda tracer, number: tracer.call(str, number)),
    ]
    return builtin.REPLACEMENTS | {id(function): replacement for function, replacement in table}
