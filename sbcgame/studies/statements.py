"""From what the tasks have found to statements, each with how far it holds."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby
from typing import NamedTuple

import attrs

from sbcgame.analysis.question import check
from sbcgame.exact import to_text
from sbcgame.games.game import Game
from sbcgame.results.answers import Run
from sbcgame.results.finding import inverse_price, inverse_remark
from sbcgame.results.graph import Counterexample, ImplicationGraph
from sbcgame.results.proof import FOR_ALL
from sbcgame.results.readable import capitalized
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
    """How far a claim without a counterexample holds, by the players of its proof and its widest sweep."""
    proof = f"proved for up to {counted(proved, 'player')}"
    if sweep is not None and (sweep.players > proved or not proved):
        tried = f"unrefuted on {counted(sweep.games, 'game')} of up to {counted(sweep.players, 'player')}"
        if proved <= 1:  # beside a sweep, a proof about single players is not worth a word
            return Reach("unrefuted", tried, 0, f"tried to {sweep.players}")
        proof += f", and {tried}"
    if proved:
        return Reach("proved", proof, proved, f"proved to {proved}")
    return Reach("open", f"not settled: {error or 'out of time'}")


def _refuted(game: Game, proved: int) -> Reach:
    """The reach of a claim that `game` refutes, and that is `proved` for up to so many players."""
    players = counted(game.player_count, "player")
    verdict = f"refuted with {players}"
    if proved == game.player_count - 1:
        verdict += ", the fewest"
    return Reach("refuted", verdict, proved, players)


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
    """A statement from a `claim` and its `reach`.

    `answer` is for a table's cell. The `sweep` is named among the details if the verdict cites it.
    """
    brief = ""
    if answer:
        brief = "not settled" if reach.status == "open" else f"{answer} ({reach.brief})"
    if sweep and "unrefuted" in reach.verdict:
        details = [*details, f"Tried: {sweep.domain}."]
    return Statement(
        topic,
        concept,
        claim,
        reach.status,
        reach.verdict,
        reach.proved_up_to,
        brief,
        tuple(details),
        tuple(examples),
    )


def about_the_kit(task: Conformance) -> Iterator[Statement]:
    """One statement that the conformance kit passed or did not end, or else one for each failed check."""
    name = task.part.name
    report = task.report
    claim = "It keeps what it declares"
    if report is None:
        yield _statement("kit", name, claim, _so_far(0, None, task.error))
    elif report:
        verdict = f"passes {counted(len(report.passed), 'check')} on games of up to {task.players} players"
        checks = [line.removeprefix("ok").strip() for line in report.lines()]
        checks += [f"{capitalized(line)}." for line in task.fast_methods[1:]]
        yield _statement("kit", name, claim, Reach("passed", verdict), details=checks)
    else:
        for title, why in report.failed.items():
            yield Statement("kit", name, title, "failed", f"FAILED: {why}")


def about_a_pair(
    neighbours: Neighbours, pair: Pair, topic: Topic = "standing", *, both: bool = False
) -> Statement:
    """That the pair's first concept implies its second, or with `both` that the two are equal."""
    premise, conclusion = pair
    ways = [pair, (conclusion, premise)] if both else [pair]
    proved = min(neighbours.proved.get(way, 0) for way in ways)
    claim = f"{premise} {'=' if both else '=>'} {conclusion}"
    say = partial(_statement, topic, neighbours.subject or premise, claim)
    found = neighbours.examples.get(pair)
    if found is None:
        return say(_unrefuted_pair(neighbours, ways, proved), sweep=neighbours.swept.get(pair))
    return say(_refuted(found.game, proved), examples=[_pair_example(neighbours, found)])


def _unrefuted_pair(neighbours: Neighbours, ways: list[Pair], proved: int) -> Reach:
    """How far one implication holds, or the two of an equality."""
    pair = ways[0]
    errors = [task.error for name, task in neighbours.pairs.items() if name in pair]
    error = next(filter(None, [*errors, neighbours.tasks[-1].error]), "")
    reach = _so_far(proved, neighbours.swept.get(pair), error)
    theorems = [way for way in ways if way in neighbours.theorems]
    if theorems == ways:
        reach = Reach("proved", FOR_ALL, proved)
    elif theorems:
        reach = reach._replace(verdict=f"{reach.verdict}; {' => '.join(theorems[0])} is {FOR_ALL}")
    if frozenset(pair) in neighbours.decided_by_remainder:
        reach = reach._replace(verdict=f"{reach.verdict}; the choice of remainder changes how the two stand")
    return reach


def _pair_example(neighbours: Neighbours, found: Counterexample) -> Example:
    """A counterexample to show: the stable partition, why the conclusion fails, and the move's result."""
    verdict = check(found.game, found.partition, neighbours.concepts[found.conclusion], shortcuts=False)
    partitions = [(f"stable under {found.premise}", found.partition)]
    why = f"Not stable under {found.conclusion}: {verdict.reason}."
    move = verdict.deviation
    if not move:
        return Example("", found.game, tuple(partitions), why)
    if not found.game.forbidden(move.result):
        partitions.append(("after the move", move.result))
    return Example("", found.game, tuple(partitions), why, tuple(move.movers for _ in partitions))


def about_neighbours(neighbours: Neighbours, own: str) -> Iterator[Statement]:
    """Where the concept `own` stands: those that it equals, then the nearest stronger and weaker ones."""
    graph = neighbours.graph()
    equals = graph.classes[0][1:]
    others = [name for name in neighbours.concepts if name != own]
    unsettled = [name for name in others if not neighbours.is_settled(name)]
    for name in equals:
        yield about_a_pair(neighbours, (own, name), both=True)
    if unsettled:
        error = next((task.error for task in neighbours.tasks if task.error), "")
        claim = f"Its place beside {listed(unsettled, most=4)}"
        yield _statement("standing", own, claim, _so_far(0, None, error))
    elif not equals:
        verdict = f"an example tells it from each of the {len(others)} that apply"
        yield Statement("standing", own, "It equals no known concept", "proved", verdict)
    nearest = dict.fromkeys([*graph.arrows, *neighbours.nearest_theorems()])
    sides: dict[Topic, list[Pair]] = {
        "stronger": [pair for pair in nearest if pair[1] == own],
        "weaker": [pair for pair in nearest if pair[0] == own],
    }
    for topic, arrows in sides.items():
        if not arrows and not unsettled:
            verdict = "an example rules out each but its equals" if equals else "an example rules out each"
            yield Statement(topic, own, f"No known concept is strictly {topic}", "proved", verdict)
        for premise, conclusion in arrows:
            arrow = about_a_pair(neighbours, (premise, conclusion), topic)
            converse = about_a_pair(neighbours, (conclusion, premise))
            verdict = f"{arrow.verdict}; the converse is {converse.verdict}"
            yield attrs.evolve(arrow, verdict=verdict, examples=converse.examples)


def about_the_others(neighbours: Neighbours, own: str) -> Iterator[Statement]:
    """Minor statements, both ways, on the concept `own` and each settled one that is not next to it."""
    far = sorted(neighbours.concepts.keys() - set(neighbours.nearest()))
    for name in filter(neighbours.is_settled, far):
        for pair in (name, own), (own, name):
            yield attrs.evolve(about_a_pair(neighbours, pair, "other"), minor=True)


def about_a_graph(neighbours: Neighbours, graph: ImplicationGraph) -> Iterator[Statement]:
    """For a study of a rule: the equalities, the arrows, and the examples that rule out all others."""
    for first, *equals in graph.classes:
        for name in equals:
            yield about_a_pair(neighbours, (first, name), both=True)
    for pair in graph.arrows:
        yield about_a_pair(neighbours, pair)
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
    """The `reach`, with what its proof rests on added to the verdict."""
    if reach.status != "proved" or not reason:
        return reach
    return reach._replace(verdict=f"{reach.verdict}; {reason}")


def _about_a_claim(facts: ClaimFacts) -> Statement:
    """The statement that an equilibrium always exists, or that moves never cycle, or its refutation."""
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
    """The partitions of a run's cycle, with the move from each."""
    steps = tuple((f"step {at}", step.deviation.origin) for at, step in enumerate(run.cycle, 1))
    moves = " ".join(f"({at}) {step.deviation}." for at, step in enumerate(run.cycle, 1))
    movers = tuple(step.movers for step in run.cycle)
    return Example(f"A cycle of {counted(len(steps), 'step')}.", run.game, steps, moves, movers)


def _about_a_price(facts: PriceFacts) -> Statement:
    """The statement on the worst price of anarchy or stability, with the games that set its records.

    It says that the price "is" so if a proof or a sweep covers the worst game's players, and else that it
    "can be".
    """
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
    """In words, the proved bound that covers the most players."""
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
    """A game with its price, and the equilibrium and the optimum behind that."""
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
