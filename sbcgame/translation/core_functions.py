"""The functions of this package that the tracer does not follow line by line, and what it does instead."""

import inspect
from collections.abc import Iterable, Iterator
from functools import cache, partial
from operator import gt, lt

from sbcgame import clock, exact, text
from sbcgame.analysis.partitions import partitions
from sbcgame.analysis.question import check
from sbcgame.exact.extended import Entries, difference, is_extended
from sbcgame.extension.registry import current_registry
from sbcgame.games.caches import allowed_in, caches_of
from sbcgame.games.game import Game
from sbcgame.moves import kinds as moves
from sbcgame.moves.deviation import Deviation, before_and_after
from sbcgame.partition import Coalition, Fragment, Labelled, Partition, with_members
from sbcgame.results.answers import Verdict
from sbcgame.symbolic.functions import builtin, mathematics
from sbcgame.symbolic.tracing.calls import Replacement
from sbcgame.symbolic.tracing.values import Operator, Sentence, Stream, Traced, options_of
from sbcgame.translation.game_tracer import FirstMove, GameTracer, partitions_in


def _as_it_is(function: Traced, tracer: GameTracer, /, *arguments: Traced, **named: Traced) -> Traced:
    """For a function of players and partitions that only computes with the payoffs."""
    given = [tracer.listed(each) if type(each) is Stream else each for each in (*arguments, *named.values())]

    def run() -> Traced:
        definite = list(map(tracer.definite, given))
        result = function(
            *definite[: len(arguments)], **dict(zip(named, definite[len(arguments) :], strict=True))
        )
        return list(result) if isinstance(result, Iterator) else result

    return tracer.explore(run)


def for_definite(then: Replacement) -> Replacement:
    """Follow `then` once for each case of the arguments."""

    def replacement(tracer: GameTracer, /, *arguments: Traced, **named: Traced) -> Traced:
        cases = options_of(_as_it_is(lambda *given, **options: (given, options), tracer, *arguments, **named))
        return tracer.branch(cases, lambda case: then(tracer, *case[0], **case[1]))

    return replacement


def _own(tracer: GameTracer, game: Game) -> None:
    if game is not tracer.game:
        tracer.refuse("it asks about another game")


def _helper(helper: Traced) -> Replacement:
    signature = inspect.signature(helper)

    def moves_of(tracer: GameTracer, *arguments: Traced, **named: Traced) -> Stream:
        options = signature.bind(*arguments, **named).arguments
        _own(tracer, options.pop("game"))
        return tracer.stream(lambda: tracer.emit_all(tracer.moves(helper, options.pop("partition"), options)))

    return for_definite(moves_of)


def _benefits(tracer: GameTracer, move: Deviation, players: Traced) -> Traced:
    logic = tracer.logic
    return tracer.either(
        logic.all([-logic.all([there, -gains]) for there, gains in tracer.outcomes_for(move, players, gt)])
    )


def _for_any(better: Operator, tracer: GameTracer, move: Deviation, players: Traced) -> Traced:
    return tracer.either(tracer.logic.any(map(tracer.logic.all, tracer.outcomes_for(move, players, better))))


def _gain(tracer: GameTracer, move: Deviation, player: Traced) -> Traced:
    """What stays infinite has changed by zero, so `difference` must see which payoffs are infinite."""

    def settled(payoff: Traced) -> Traced:
        if any(is_extended(each) for _, each in options_of(payoff)):
            payoff = tracer.chosen(payoff)
        if type(payoff) is Entries:
            return Entries(map(settled, payoff))
        return payoff

    def gain(move: Deviation, player: int) -> Traced:
        before, after = before_and_after(move, player)
        return exact.to_sympy(difference(settled(after), settled(before)))

    return _as_it_is(gain, tracer, move, player)


def _coalition_values(
    tracer: GameTracer, game: Game, coalition: Coalition, partition: Partition | None = None
) -> Traced:
    _own(tracer, game)
    seen = partition if game.externalities else None

    def paid() -> Traced:
        payoffs = tracer.frozen(tracer.call(game.pay, coalition, seen))
        cases = options_of(tracer.natively(tuple, payoffs))
        unfit = [guard for guard, case in cases if len(case) != len(coalition)]
        tracer.forbid(tracer.logic.any(unfit), "it does not pay each member once")
        cases = [(guard, case) for guard, case in cases if guard not in unfit]
        each = (tracer.merged([(guard, case[at]) for guard, case in cases]) for at in range(len(coalition)))
        return dict(zip(coalition, tracer.explore(partial(_exactly, list(each))), strict=True))

    found = tracer.remembered(key := (_coalition_values, coalition, seen), paid)
    if tracer.holds_everywhere(key) and caches_of(game).local:
        caches_of(game).paid[coalition] = found  # where a deviation looks first
    return found


def _exactly(payoffs: Iterable[Traced]) -> list[Traced]:
    return [exact.payoff(payoff, "the payoff rule") for payoff in payoffs]


def _welfare_value(tracer: GameTracer, game: Game, partition: Partition, *, shortcuts: bool = True) -> Traced:
    _own(tracer, game)

    exactly = partial(exact.welfare, source="the welfare function")
    return tracer.natively(exactly, tracer.call(game.welfare_function, game, partition))


def _check(tracer: GameTracer, game: Game, partition: Traced, concept: Traced, **options: Traced) -> Traced:
    _own(tracer, game)
    given, found = game.partition(partition), current_registry().get("concept", concept)
    stable = tracer.remembered((_check, found, given), lambda: tracer.either(tracer.stable(found, given)))
    why, move = (
        Sentence(tracer.tracer, "a verdict's reason"),
        FirstMove(tracer.tracer, "a verdict's deviation"),
    )
    move.about = found, given
    verdicts = Verdict(game, found.name, given), Verdict(game, found.name, given, why, move)  # type: ignore[arg-type]
    return tracer.either(tracer.truth(stable), *verdicts)


def _partitions(tracer: GameTracer, game: Game, *, up_to_symmetry: bool = False) -> Stream:
    _own(tracer, game)
    if up_to_symmetry:
        tracer.refuse("it lists partitions up to symmetry, which depends on the game")
    found = [(tracer.allowed(partition), partition) for partition in partitions_in(game)]
    return tracer.stream(lambda: tracer.emit_all(found))


def _to_lists(tracer: GameTracer, partition: Partition) -> Traced:
    return tracer.boxed(list(map(tracer.boxed, partition.to_lists())))


@cache
def replacements() -> dict[int, Replacement]:
    def methods(owner: type, *names: str) -> list[Traced]:
        found = [inspect.getattr_static(owner, name) for name in names]
        return [getattr(each, "fget", None) or getattr(each, "__func__", each) for each in found]

    def anew(function: Operator) -> Replacement:
        return lambda tracer, *given, **named: tracer.boxed(_as_it_is(function, tracer, *given, **named))

    def on_any_number(function: Operator) -> Replacement:
        return lambda tracer, *given, **named: tracer.explore(lambda: function(*given, **named))

    as_they_are = [
        *(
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
        ),
        Deviation.change,
        *methods(Partition, "coalition_of", "players", "from_sorted"),
        *methods(Game, "partition", "label", "describe"),
    ]
    helpers = [
        moves.unilateral_moves,
        moves.migrations,
        moves.breakaways,
        moves.joint_moves,
        moves.regroupings,
    ]
    table: list[tuple[Traced, Replacement]] = [
        *((function, partial(_as_it_is, function)) for function in as_they_are),
        *((function, anew(function)) for function in methods(Game, "payoff_values", "agent_values")),
        *(
            (function, on_any_number(function))
            for function in (exact.value, exact.to_sympy, exact.is_symbolic)
        ),
        *((helper, _helper(helper)) for helper in helpers),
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
