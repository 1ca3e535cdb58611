"""From what the tasks have found to statements, each with how far it holds."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby
from typing import Any, NamedTuple, cast

import attrs

from sbcgame.analysis.question import check
from sbcgame.exact import from_sympy, to_text
from sbcgame.games.game import Game
from sbcgame.planner.prices import prices
from sbcgame.results.answers import Prices, Run
from sbcgame.results.finding import inverse_price, inverse_remark
from sbcgame.results.graph import ImplicationGraph
from sbcgame.results.proof import FOR_ALL
from sbcgame.studies.neighbours import Neighbours, Pair
from sbcgame.studies.reports.contents import Example, Statement, Status, Topic
from sbcgame.studies.tasks import Conformance, Search, Sweep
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


def about_a_search(task: Search) -> Statement:
    found = _about_a_price(task) if task.goal in ("anarchy", "stability") else _about_any_game(task)
    if found.status == "proved" and task.proved is not None and task.proved.reason:
        found = attrs.evolve(found, verdict=f"{found.verdict}; {task.proved.reason}")
    if found.status != "refuted" and (hunts := [each for each in task.hunted if each.games]):
        games = counted(sum(each.games for each in hunts), "game")
        hunted = f"Hunts tried {games}; the last was {hunts[-1].domain}."
        found = attrs.evolve(found, details=(*found.details, hunted))
    if any(each is not None and each.remainder_decided for each in (task.proved, task.swept)):
        return attrs.evolve(found, verdict=found.verdict + _REMAINDER)
    return found


def _about_any_game(task: Search) -> Statement:
    found = (
        task.proved or task.swept or next(filter(None, task.hunted), None)
    )  # a finding is true if it has a game
    proved, exists = 0 if task.proved is None else task.proved.proved_up_to, task.goal == "no-equilibrium"
    claim = "An equilibrium always exists" if exists else "Improving moves never cycle"
    say = partial(_statement, "existence" if exists else "cycle", task.concept.name)
    if found and found.game:
        example = Example("No partition of this game is stable.", found.game)
        if isinstance(run := found.evidence, Run):
            steps = tuple((f"step {at}", step.deviation.origin) for at, step in enumerate(run.cycle, 1))
            moves = " ".join(f"({at}) {step.deviation}." for at, step in enumerate(run.cycle, 1))
            movers = tuple(step.movers for step in run.cycle)
            example = Example(f"A cycle of {counted(len(steps), 'step')}.", found.game, steps, moves, movers)
        reach = _refuted(found.game, proved)
        return say(claim, reach, "not always" if exists else "yes", examples=(example,))
    reach = _so_far(proved, task.sweep, task.error)
    return say(claim, reach, "always" if exists else "no", sweep=task.sweep)


class PriceRow(NamedTuple):
    players: int
    value: Any
    game: Game | None
    exact: bool
    bound: Any = None

    def __str__(self) -> str:
        if self.value is None or self.exact:
            return "undefined" if self.value is None else to_text(self.value)
        if self.bound is None:
            return f"{to_text(self.value)} or worse"
        return "..".join(map(to_text, sorted([self.bound, self.value])))


def price_rows(task: Search) -> list[PriceRow]:
    """The worst price found among the games of up to each number of players."""
    rows = (
        []
        if task.proved is None
        else [
            PriceRow(c.players, from_sympy(c.value), c.game, c.exact, from_sympy(c.bound))
            for c in task.proved.by_players
        ]
    )
    cut = [found for found in (task.proved, task.swept) if found is not None and found.game and found.stopped]
    later = [
        *task.sweeps.items(),
        *((found.game.player_count, found) for found in (*cut, *task.hunted) if found.game),
    ]
    for players, found in sorted(later, key=lambda each: each[0]):
        last, value = rows[-1] if rows else PriceRow(0, None, None, False), from_sympy(found.value)
        if value is not None and (last.value is None or task.setting.welfare.prefers(last.value, value)):
            rows = [
                *(row for row in rows if row.players < players),
                PriceRow(max(players, last.players), value, found.game, False),
            ]
        elif players > last.players and not found.stopped:
            rows.append(last._replace(players=players, exact=False, bound=None))
    return rows


def _about_a_price(task: Search) -> Statement:
    rows, price = [row for row in price_rows(task) if row.game], f"price of {task.goal}"
    topic: Topic = "anarchy" if task.goal == "anarchy" else "stability"
    say = partial(_statement, topic, task.concept.name, sweep=task.sweep)
    cases = () if task.proved is None else task.proved.by_players
    if not rows:
        proved = max((case.players for case in cases if case.exact), default=0)
        reach = _so_far(proved, task.sweep, task.error)
        claim = f"The worst {price}" if reach.status == "open" else f"The {price} is never defined"
        return say(claim, reach, "undefined")
    worst, prefers = to_text(rows[-1].value), task.setting.welfare.prefers
    # The worst first, each with its first game.
    records = {row.value: row.game for row in reversed(rows) if row.game}
    bounds = [(case.players, from_sympy(case.bound)) for case in cases if case.bound is not None]
    proved = max((players for players, bound in bounds if not prefers(rows[-1].value, bound)), default=0)
    claim, reach = f"The worst {price} is {worst}", _so_far(proved, task.sweep, task.error)
    players = records[rows[-1].value].player_count
    if proved < players and (task.sweep is None or task.sweep.players < players):
        bound = (
            f"none is worse than {to_text(bounds[-1][1])} up to {bounds[-1][0]} players"
            if bounds
            else "no bound is proved"
        )
        claim, reach = (
            f"The {price} can be {worst}",
            Reach("proved", f"by an example; {bound}", 0, f"to {rows[-1].players}"),
        )
        worst = str(rows[-1])
    elif proved < players:
        reach = _so_far(0, task.sweep)
    runs = [(*key, list(run)[-1].players) for key, run in groupby(rows, lambda row: (row.value, row.exact))]
    steps = ", ".join(f"{to_text(value)}{' or worse' * (not exact)} (n <= {n})" for value, exact, n in runs)
    history = f"it is {steps}" if len(records) > 1 else f"reached with {counted(players, 'player')}"
    if (inverse := inverse_price(rows[-1].game, rows[-1].value)) not in ("", "1"):
        history += f"; the inverse, optimum over equilibrium, is {inverse}"
        reach = reach._replace(brief=f"inverse {inverse.replace('infinite', '∞')}; {reach.brief}")
    reach = reach._replace(verdict=f"{reach.verdict}; {history}")
    examples = [_price_example(task, game) for game in records.values()]
    return say(claim, reach, worst, examples=examples)


def _price_example(task: Search, game: Game) -> Example:
    known = (
        found.evidence
        for found in (task.proved, task.swept, *task.sweeps.values(), *task.hunted)
        if found is not None and found.game == game
    )
    found = next((each for each in known if isinstance(each, Prices)), None) or prices(
        game, task.concept, shortcuts=False
    )
    extreme = found.worst if task.goal == "anarchy" else found.best
    outcomes = {f"the {extreme.goal} equilibrium" if extreme else "": extreme, "the optimum": found.optimum}
    partitions = tuple(
        (f"{name}, with welfare {to_text(o.welfare)}", o.partition) for name, o in outcomes.items() if o
    )
    price = from_sympy(getattr(found, task.goal))
    title = f"With {counted(game.player_count, 'player')} the price is {to_text(price)}"
    return Example(f"{title}{inverse_remark(game, price)}.", game, partitions)
