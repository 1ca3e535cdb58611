"""From what the tasks have found to statements, each with how far it holds."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby
from typing import NamedTuple, cast

import attrs

from sbcgame.analysis.question import check
from sbcgame.exact import to_text
from sbcgame.games.game import Game
from sbcgame.results.answers import Run
from sbcgame.results.finding import inverse_price, inverse_remark
from sbcgame.results.graph import ImplicationGraph
from sbcgame.results.proof import FOR_ALL
from sbcgame.studies.facts import ClaimFacts, PriceFacts, PriceRow
from sbcgame.studies.neighbours import Neighbours, Pair
from sbcgame.studies.reports.contents import Example, Statement, Status, Topic
from sbcgame.studies.tasks import Conformance, Sweep
from sbcgame.text import counted, listed

_REMAINDER = "; the choice of remainder decides this"


class Reach(NamedTuple):
    """How far a claim holds: its status, that in words, the players of its proof, and a cell's text."""

    status: Status
    verdict: str
    proved_up_to: int = 0
    brief: str = ""


def _so_far(proved: int, sweep: Sweep | None, error: str = "") -> Reach:
    sweep = sweep if sweep and (sweep.players > proved or not proved) else None
    tried = (
        f"unrefuted on {counted(sweep.games, 'game')} of up to {counted(sweep.players, 'player')}"
        if sweep
        else ""
    )
    if proved > bool(sweep):  # beside a sweep, a proof about single players is not worth a word
        verdict = f"proved for up to {counted(proved, 'player')}" + f", and {tried}" * bool(tried)
        return Reach("proved", verdict, proved, f"proved to {proved}")
    if sweep:
        return Reach("unrefuted", tried, 0, f"tried to {sweep.players}")
    return Reach("open", f"not settled: {error or 'out of time'}")


def _refuted(game: Game, proved: int) -> Reach:
    players = counted(game.player_count, "player")
    fewest = ", the fewest" * (proved == game.player_count - 1)
    return Reach("refuted", f"refuted with {players}{fewest}", proved, players)


def _statement(
    topic: Topic,
    concept: str,
    claim: str,
    reach: Reach,
    answer: str = "",
    *,
    sweep: Sweep | None = None,
    details: Sequence[str] = (),
    examples: Sequence[Example] = (),
) -> Statement:
    brief = "" if not answer else "not settled" if reach.status == "open" else f"{answer} ({reach.brief})"
    tried = [f"Tried: {sweep.domain}."] if sweep and "unrefuted" in reach.verdict else []
    return Statement(topic, concept, claim, *reach[:3], brief, (*details, *tried), tuple(examples))


def about_the_kit(task: Conformance) -> Iterator[Statement]:
    name, report, claim = task.part.name, task.report, "It keeps what it declares"
    if report is None:
        yield _statement("kit", name, claim, _so_far(0, None, task.error))
    elif report:
        verdict = f"passes {counted(len(report.passed), 'check')} on games of up to {task.players} players"
        checks = [line.removeprefix("ok").strip() for line in report.lines()]
        yield _statement("kit", name, claim, Reach("passed", verdict), details=checks)
    else:
        yield from (
            Statement("kit", name, title, "failed", f"FAILED: {why}") for title, why in report.failed.items()
        )


def about_a_pair(
    neighbours: Neighbours, pair: Pair, topic: Topic = "standing", *, both: bool = False
) -> Statement:
    premise, conclusion = pair
    ways = [pair, (conclusion, premise)] if both else [pair]
    proved, claim = (
        min(neighbours.proved.get(way, 0) for way in ways),
        f"{premise} {'=' if both else '=>'} {conclusion}",
    )
    say = partial(_statement, topic, neighbours.subject or premise, claim)
    if (found := neighbours.examples.get(pair)) is None:
        errors = [task.error for name, task in neighbours.pairs.items() if name in pair]
        error = next(filter(None, [*errors, neighbours.tasks[-1].error]), "")
        reach = _so_far(proved, neighbours.swept.get(pair), error)
        if neighbours.theorems.issuperset(ways):
            reach = Reach("proved", FOR_ALL, proved)
        elif half := neighbours.theorems.intersection(ways):
            reach = reach._replace(verdict=f"{reach.verdict}; {' => '.join(half.pop())} is {FOR_ALL}")
        if frozenset(pair) in neighbours.decided_by_remainder:
            reach = reach._replace(
                verdict=f"{reach.verdict}; the choice of remainder changes how the two stand"
            )
        return say(reach, sweep=neighbours.swept.get(pair))
    verdict = check(found.game, found.partition, neighbours.concepts[conclusion], shortcuts=False)
    partitions = [(f"stable under {premise}", found.partition)]
    if verdict.deviation and not found.game.forbidden(verdict.deviation.result):
        partitions.append(("after the move", verdict.deviation.result))
    movers = (verdict.deviation.movers,) * len(partitions) if verdict.deviation else ()
    why = f"Not stable under {conclusion}: {verdict.reason}."
    example = Example("", found.game, tuple(partitions), why, movers)
    return say(_refuted(found.game, proved), examples=[example])


def about_neighbours(neighbours: Neighbours, own: str) -> Iterator[Statement]:
    """The concepts that it equals come first, then the nearest stronger and weaker ones."""
    graph, others = neighbours.graph(), [name for name in neighbours.concepts if name != own]

    yield from (about_a_pair(neighbours, (own, name), both=True) for name in graph.classes[0][1:])
    if unsettled := [name for name in others if not neighbours.is_settled(name)]:
        errors = (task.error for task in neighbours.tasks if task.error)
        yield _statement(
            "standing",
            own,
            f"Its place beside {listed(unsettled, most=4)}",
            _so_far(0, None, next(errors, "")),
        )
    elif not graph.classes[0][1:]:
        verdict = f"an example tells it from each of the {len(others)} that apply"
        yield Statement("standing", own, "It equals no known concept", "proved", verdict)
    nearest = dict.fromkeys([*graph.arrows, *neighbours.nearest_theorems()])
    for topic, side in (("stronger", 1), ("weaker", 0)):
        if not (arrows := [pair for pair in nearest if pair[side] == own]) and not unsettled:
            yield Statement(
                cast(Topic, topic),
                own,
                f"No known concept is strictly {topic}",
                "proved",
                "an example rules out each but its equals"
                if graph.classes[0][1:]
                else "an example rules out each",
            )
        for a, b in arrows:
            arrow, converse = (
                about_a_pair(neighbours, (a, b), cast(Topic, topic)),
                about_a_pair(neighbours, (b, a)),
            )
            yield attrs.evolve(
                arrow,
                verdict=f"{arrow.verdict}; the converse is {converse.verdict}",
                examples=converse.examples,
            )


def about_the_others(neighbours: Neighbours, own: str) -> Iterator[Statement]:
    for name in filter(neighbours.is_settled, sorted(neighbours.concepts.keys() - set(neighbours.nearest()))):
        for pair in (name, own), (own, name):
            yield attrs.evolve(about_a_pair(neighbours, pair, "other"), minor=True)


def about_a_graph(neighbours: Neighbours, graph: ImplicationGraph) -> Iterator[Statement]:
    yield from (
        about_a_pair(neighbours, (names[0], name), both=True) for names in graph.classes for name in names[1:]
    )
    yield from (about_a_pair(neighbours, pair) for pair in graph.arrows)
    if not graph.arrows and len(graph.classes) == len(graph.concepts):
        yield Statement("standing", "", "No concept implies another", "proved", "an example rules out each")
    for found in graph.essential_counterexamples:
        yield attrs.evolve(about_a_pair(neighbours, (found.premise, found.conclusion)), minor=True)


def about_a_search(facts: ClaimFacts | PriceFacts) -> Statement:
    """The statement on existence, on cycles or on a price, with what hunts and the remainder add to it."""
    task = facts.task
    found = _about_a_price(facts) if isinstance(facts, PriceFacts) else _about_a_claim(facts)
    hunts = [each for each in task.hunted if each.games]
    if hunts and found.status != "refuted":
        games = counted(sum(each.games for each in hunts), "game")
        hunted = f"Hunts tried {games}; the last was {hunts[-1].domain}."
        found = attrs.evolve(found, details=(*found.details, hunted))
    if any(each is not None and each.remainder_decided for each in (task.proved, task.swept)):
        return attrs.evolve(found, verdict=found.verdict + _REMAINDER)
    return found


def _with_reason(reach: Reach, reason: str) -> Reach:
    if reach.status != "proved" or not reason:
        return reach
    return reach._replace(verdict=f"{reach.verdict}; {reason}")


def _about_a_claim(facts: ClaimFacts) -> Statement:
    task = facts.task
    if task.goal == "cycle":
        say = partial(_statement, "cycle", task.concept.name, "Improving moves never cycle")
        if_true, if_false = "no", "yes"  # the table's column asks whether there are cycles
    else:
        say = partial(_statement, "existence", task.concept.name, "An equilibrium always exists")
        if_true, if_false = "always", "not always"
    if facts.game is None:
        reach = _so_far(facts.proved_up_to, task.sweep, task.error)
        return say(_with_reason(reach, facts.reason), if_true, sweep=task.sweep)
    if facts.run is None:
        example = Example("No partition of this game is stable.", facts.game)
    else:
        example = _cycle_example(facts.run)
    return say(_refuted(facts.game, facts.proved_up_to), if_false, examples=[example])


def _cycle_example(run: Run) -> Example:
    steps = tuple((f"step {at}", step.deviation.origin) for at, step in enumerate(run.cycle, 1))
    moves = " ".join(f"({at}) {step.deviation}." for at, step in enumerate(run.cycle, 1))
    movers = tuple(step.movers for step in run.cycle)
    return Example(f"A cycle of {counted(len(steps), 'step')}.", run.game, steps, moves, movers)


def _about_a_price(facts: PriceFacts) -> Statement:
    """It says "is" if a proof or a sweep covers the worst game's players, and "can be" if not."""
    task = facts.task
    price = f"price of {task.goal}"
    topic: Topic = "anarchy" if task.goal == "anarchy" else "stability"
    say = partial(_statement, topic, task.concept.name, sweep=task.sweep)
    records = facts.records()
    if not records:
        claim, reach, answer = _without_a_priced_game(facts, price)
        return say(claim, reach, answer)
    game = records[-1]
    value = facts.values[game]
    rows = [row for row in facts.rows() if row.game]
    examples = [_price_example(facts, each) for each in reversed(records)]
    worst = to_text(value)
    if not facts.witness(game).equilibrium.proven and not facts.row(game.player_count).exact:
        worst += " or worse"
    covered = [players for players, bound in facts.bounds.items() if not facts.is_worse(bound.price, value)]
    proved = max(covered, default=0)
    claim = f"The worst {price} is {worst}"
    reason = ""
    if proved >= game.player_count:
        reach = _so_far(proved, task.sweep, task.error)
        reason = facts.bounds[proved].reason
    elif task.sweep is not None and task.sweep.players >= game.player_count:
        reach = _so_far(0, task.sweep)
    else:
        claim = f"The {price} can be {worst}"
        reach = Reach("proved", f"by an example; {_furthest_bound(facts)}", 0, f"to {rows[-1].players}")
        worst = str(rows[-1])
    history = _history(rows) if len(records) > 1 else f"reached with {counted(game.player_count, 'player')}"
    inverse = inverse_price(game, value)
    if inverse not in ("", "1"):
        history += f"; the inverse, optimum over equilibrium, is {inverse}"
        reach = reach._replace(brief=f"inverse {inverse.replace('infinite', '∞')}; {reach.brief}")
    reach = reach._replace(verdict=f"{reach.verdict}; {history}")
    return say(claim, _with_reason(reach, reason), worst, examples=examples)


def _without_a_priced_game(facts: PriceFacts, price: str) -> tuple[str, Reach, str]:
    """The claim, how far it holds and a table's answer, where no game with a defined price is known."""
    task = facts.task
    undefined = max((players for players, bound in facts.bounds.items() if bound.price is None), default=0)
    if undefined < max(facts.bounds, default=0):
        players = max(facts.bounds)
        bound = facts.bounds[players]
        reach = _with_reason(_so_far(players, None), bound.reason)
        return (
            f"The {price} is no worse than {to_text(bound.price)}",
            reach,
            f"{to_text(bound.price)} at worst",
        )
    reach = _so_far(undefined, task.sweep, task.error)
    if reach.status == "open":
        return f"The worst {price}", reach, "undefined"
    return f"The {price} is never defined", reach, "undefined"


def _furthest_bound(facts: PriceFacts) -> str:
    players = max(facts.bounds, default=0)
    if not players or facts.bounds[players].price is None:
        return "no bound is proved"
    bound = facts.bounds[players]
    proved = f"none is worse than {to_text(bound.price)} up to {counted(players, 'player')}"
    return f"{proved}, {bound.reason}" if bound.reason else proved


def _history(rows: Sequence[PriceRow]) -> str:
    """The worst price by number of players, with equal rows merged."""
    steps = []
    for (value, exact), equal in groupby(rows, lambda row: (row.value, row.exact)):
        doubt = "" if exact else " or worse"
        steps.append(f"{to_text(value)}{doubt} (n <= {list(equal)[-1].players})")
    return f"it is {', '.join(steps)}"


def _price_example(facts: PriceFacts, game: Game) -> Example:
    equilibrium, optimum = facts.witness(game)
    price = facts.values[game]
    name = f"the {equilibrium.goal} equilibrium" if equilibrium.proven else "an equilibrium"
    partitions = (
        (f"{name}, with welfare {to_text(equilibrium.welfare)}", equilibrium.partition),
        (f"the optimum, with welfare {to_text(optimum.welfare)}", optimum.partition),
    )
    remark = inverse_remark(game, price) if equilibrium.proven else " or worse"
    title = f"With {counted(game.player_count, 'player')} the price is {to_text(price)}{remark}."
    return Example(title, game, partitions)
