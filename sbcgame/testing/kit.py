"""The conformance kit: hold a part against what it declares, on small games."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import product
from typing import TypeAlias, cast, get_args

import attrs

from sbcgame import clock
from sbcgame.errors import InputError, OutOfTime, SbcGameError, unknown_name
from sbcgame.explaining import without_repeats
from sbcgame.extension.bundled_parts import bundled_original
from sbcgame.extension.plugin import Plugin, failure, kind_of
from sbcgame.families.sample import Sample, random_games
from sbcgame.games.allowed import declares
from sbcgame.games.game import Game
from sbcgame.games.label_kinds import ignore_label_numbers, kind_method
from sbcgame.parameters import Parameters
from sbcgame.parts import (
    ANY,
    Concept,
    Part,
    PayoffRule,
    Shortcut,
    Task,
    Trait,
    WelfareFunction,
    name_of,
    traits_of,
)
from sbcgame.planner.prices import usual_concepts
from sbcgame.registry import current_registry
from sbcgame.results.proof import FOR_ALL
from sbcgame.testing import definitions, implications, labels, shortcuts
from sbcgame.testing.case import Case, Mismatch
from sbcgame.testing.fast_methods import fast_methods, in_words
from sbcgame.testing.implications import Claim
from sbcgame.text import counted

_Subject: TypeAlias = Part | type[Game]

_KINDS = ("concept", "payoff rule", "welfare function", "model", "shortcut")
_CONCEPTS_IN_FULL, _COSTLY_PLAYERS, _FEWEST_LARGEST = 9, 6, 4


@attrs.frozen(repr=False)
class Report:
    """`passed` has the number of games for each check; `failed` the evidence from the smallest game;
    `proved` the number of players up to which a declared implication holds for all real parameters;
    `theorems` the implications that hold with any number of players; `notes` what is no failure, but worth
    knowing, such as a line at which floats can decide a verdict, and which fast methods take a concept.

    >>> Report(passed={"nash: deviations are real": 5})
    ok      nash: deviations are real (5 games)
    """

    passed: dict[str, int] = attrs.Factory(dict)
    failed: dict[str, str] = attrs.Factory(dict)
    proved: dict[str, int] = attrs.Factory(dict)
    theorems: list[str] = attrs.Factory(list)
    notes: list[str] = attrs.Factory(list)

    def __bool__(self) -> bool:
        return not self.failed

    def lines(self) -> list[str]:
        proved = {title: f"; proved for up to {counted(n, 'player')}" for title, n in self.proved.items()}
        proved |= dict.fromkeys(self.theorems, f"; {FOR_ALL}")
        return [
            *(
                f"ok      {title} ({counted(count, 'game')}{proved.get(title, '')})"
                for title, count in self.passed.items()
            ),
            *(f"note    {note}" for note in self.notes),
            *(f"FAILED  {title}: {evidence}" for title, evidence in self.failed.items()),
        ]

    def __repr__(self) -> str:
        return "\n".join(self.lines())


class ConformanceError(SbcGameError, AssertionError):
    """A check of the kit has failed; `report` has them all.

    >>> import sbcgame
    >>> restless = sbcgame.concept("restless")(sbcgame.unilateral_moves)
    >>> try:
    ...     verify(restless, max_players=2, examples=5)
    ... except ConformanceError as error:
    ...     print(*error.report.failed)
    restless: deviations are real
    """

    report: Report


@without_repeats()
def verify(
    subject: object,
    *,
    model: type[Game] | str | None = None,
    payoff: PayoffRule | str | None = None,
    welfare: WelfareFunction | str | None = None,
    games: Iterable[Game] | None = None,
    max_players: int = 6,
    examples: int = 60,
    seed: int = 0,
    **bounds: object,
) -> Report:
    """Hold a part against what it declares, and give a `Report` or raise `ConformanceError`.

    subject: a concept, payoff rule, welfare function, model, shortcut or whole plugin, or its name.
    games: the games to try it on. Without them it gets a sample, which the other arguments describe as they
        do for `random_games`.
    model: by default the first that the subject applies to.

    With more than nine concepts, counting each model's usual ones, a plugin gets fewer games of 6 players,
    but at least four. With k implications, each is tried on only every k-th of the games that its proof
    covers.

    >>> verify("nash", max_players=3, examples=5)
    ok      nash: deviations are real (5 games)
    ok      nash: renaming changes nothing (5 games)
    ok      nash: locality pairs (5 games)
    """
    report = Report()
    asked: Parameters = {"model": model, "payoff": payoff, "welfare": welfare}
    try:
        _check_parts(report, _parts(subject), asked, games, max_players, examples, seed, bounds)
    except OutOfTime:  # a failure stands, however few of the other checks were made
        if not report.failed:
            raise OutOfTime("out of time before the checks were finished; none had failed") from None
    if report.failed:
        error = ConformanceError("; ".join(f"{title}: {why}" for title, why in report.failed.items()))
        error.report = report
        raise error
    return report


def _check_parts(
    report: Report,
    parts: list[_Subject],
    asked: Parameters,
    games: Iterable[Game] | None,
    max_players: int,
    examples: int,
    seed: int,
    bounds: Parameters,
) -> None:
    own = None if games is None else _cases(games, seed)
    samples: dict[tuple[object, ...], list[Case]] = {}
    draws: dict[tuple[type[Game], bool], Sample] = {}
    claims: dict[type[Game], dict[implications.Pair, Claim]] = {}
    for part in parts:
        chosen = dict(asked)
        if isinstance(part, Shortcut):
            chosen = _within_scope(part, chosen)
        elif not isinstance(part, Concept):
            chosen[str(kind_of(part)).split()[0]] = part
        cls = current_registry().model(
            chosen.pop("model") or (model_for(part) if isinstance(part, Part) else part)
        )
        sample = own
        if sample is None:
            terms = {**chosen, **cls.kit_bounds, **bounds}
            drawn = random_games(cls, max_players, examples=examples, seed=seed, **terms)
            drawn = drawn.for_parts(*_related(part))
            if (key := (cls, drawn.payoff, drawn.welfare, drawn.every_order)) not in samples:
                # Any rule gets the same games.
                members = draws.setdefault((cls, drawn.every_order), drawn).members()
                samples[key] = _affordable(_cases(map(drawn.build, members), seed), parts)
            sample = samples[key]
        _run(report, part, sample)
        rounding = definitions.rounding_in(sample, part if isinstance(part, Concept) else None)
        if rounding and rounding not in report.notes:
            report.notes.append(rounding)
        if isinstance(part, Concept) and not any(
            t.startswith(f"{part.name}: deviations") for t in report.failed
        ):
            for pair in implications.declared(part):
                claims.setdefault(cls, {}).setdefault(pair, Claim(pair, sample))
        if isinstance(part, Concept) and sample and not (bundled_original(part) or report.failed):
            largest = max((case.game for case in sample), key=lambda game: game.player_count)
            report.notes.extend(f"{part.name}: {line}" for line in in_words(fast_methods(part, largest)))
    for cls, found in claims.items():
        terms = {"payoff": asked["payoff"], "welfare": asked["welfare"], **bounds}
        _settle(report, list(found.values()), None if own else cls, max_players, examples, terms)


def _parts(subject: object) -> list[_Subject]:
    registry = current_registry()
    if isinstance(subject, str):
        named = [registry.get(kind, subject) for kind in _KINDS if registry.knows(kind, subject)]
        plugins = [p for p in registry.plugins if subject in (p.name, getattr(p.source, "__name__", None))]
        if not named and not plugins:
            known = [name_of(part) for kind in _KINDS[:-1] for part in registry.all(kind)]
            raise unknown_name("plugin or part", subject, [*known, *(p.name for p in registry.plugins)])
        whole = [part for plugin in plugins for kind in _KINDS for part in plugin.parts(kind)]
        found = whole + [part for part in named if part not in whole]
    else:
        found = [part for kind in _KINDS for part in Plugin("subject", subject, installed=False).parts(kind)]
    if not found:
        raise InputError(f"{subject!r} has no {', '.join(_KINDS[:-1])} or shortcut to verify")
    return cast(list[_Subject], list(dict.fromkeys(found)))


def _related(part: _Subject) -> list[Concept]:
    """The concepts that the checks of this part call."""
    if isinstance(part, Concept):
        return [current_registry().get("concept", each) for each in (part, *part.implies, *part.implied_by)]
    if isinstance(part, Shortcut) and part.concept not in (None, ANY):
        return [current_registry().get("concept", part.concept)]
    return []


def _affordable(cases: list[Case], parts: list[_Subject]) -> list[Case]:
    """The largest games take most of the time, so a plugin of many concepts or models gets fewer of them."""
    of_models = sum(len(part.default_concepts) for part in parts if isinstance(part, type))
    concepts = max(of_models, sum(isinstance(part, Concept) for part in parts))
    most = max((case.game.player_count for case in cases), default=0)
    largest = [case for case in cases if case.game.player_count == most]
    count = max(_FEWEST_LARGEST, len(largest) * _CONCEPTS_IN_FULL // max(concepts, 1))
    if most < _COSTLY_PLAYERS or count >= len(largest):
        return cases
    kept = [largest[(2 * at + 1) * len(largest) // (2 * count)] for at in range(count)]
    return [case for case in cases if case.game.player_count < most or case in kept]


def _cases(games: Iterable[Game], seed: int) -> list[Case]:
    """Parts that get the same cases share all that was worked out in them."""
    return [Case(game, seed) for game in sorted(games, key=lambda game: game.complexity())]


def _within_scope(shortcut: Shortcut, asked: Parameters) -> Parameters:
    """Its own model, rule and welfare function. For a trait: the user's choice, or the latest that has it."""
    registry, choices = current_registry(), []
    for name, kind in zip(asked, ("model", "payoff rule", "welfare function"), strict=True):
        if isinstance(wanted := getattr(shortcut, name), Trait):
            known = registry.all(kind)[:: 1 if wanted == ANY and name == "model" else -1]
            options = [registry.get(kind, asked[name])] if asked[name] else known
            choices.append(list(filter(wanted.declared_by, options)))
        else:
            choices.append(
                [registry.model(wanted) if name == "model" else wanted and registry.get(kind, wanted)]
            )
    concept = None if shortcut.concept in (None, ANY) else registry.get("concept", shortcut.concept)
    for model, *parts in product(*choices):
        if all(part.fits(model) for part in (*parts, concept) if part):
            return dict(zip(asked, (model, *parts), strict=True))
    raise InputError(f"no model, payoff rule and welfare function fit the shortcut {shortcut.name} together")


def model_for(*parts: Part) -> type | None:
    """The first that they all fit: one that they name, the default, or any other."""
    models = sorted(current_registry().all("model"), key=lambda model: not model.is_default)
    own = [
        each for part in parts for each in part.models if isinstance(each, type) and kind_of(each) == "model"
    ]
    return next((model for model in (*own, *models) if all(part.fits(model) for part in parts)), None)


def _checks(part: _Subject, game: Game) -> Iterator[tuple[str, Callable[[Case], None]]]:
    registry, title = current_registry(), name_of(part)
    if isinstance(part, Shortcut):
        for each in usual_concepts(game) if part.concept == ANY else [part.concept]:
            concept = registry.get("concept", each) if each else None
            agrees = partial(shortcuts.agrees, shortcut=part.bound_to(concept), concept=concept)
            yield f"the shortcut {title} agrees", agrees
        return
    concepts: list[Concept] = [part] if isinstance(part, Concept) else []
    has_label_kinds = kind_method(type(game)) is not None
    if not concepts:
        if kind_of(part) == "model":
            yield f"{title}: games are values", definitions.game_is_a_value
            if any(declares(type(game), name) for name in ("forbids_supersets", "forbids_more_than")):
                yield f"{title}: it forbids what it declares", definitions.declarations_hold
        yield f"{title}: payoffs are exact and follow the players", definitions.payoffs_follow_players
        yield f"{title}: the welfare is as declared", definitions.welfare_keeps_its_promises
        if has_label_kinds:
            yield f"{title}: labels of one kind are alike", labels.label_kinds_hold
        for trait in traits_of(part):
            yield f"{title}: it is {trait.name}", partial(definitions.trait_holds, trait=trait)
        concepts = usual_concepts(game) if kind_of(part) == "model" else []
    for concept in concepts:
        game.require(concept)
        name = title if concept is part else f"{title}, {concept.name}"
        yield (
            f"{name}: deviations are real",
            partial(definitions.deviations_are_real, concept=concept, own=concept is part),
        )
        if concept.anonymous is not False:
            yield (
                f"{name}: renaming changes nothing",
                partial(definitions.names_do_not_matter, concept=concept),
            )
        if has_label_kinds and ignore_label_numbers(concept):
            yield (
                f"{name}: labels of one kind are alike",
                partial(labels.verdicts_ignore_labels, concept=concept),
            )
        if concept.locality:
            yield f"{name}: locality {concept.locality}", partial(definitions.locality_holds, concept=concept)
    for concept in [part] if isinstance(part, Concept) else [None, *registry.all("concept")]:
        for task in get_args(Task):
            found = registry.shortcut(task, game, concept)
            if found and found.concept == ANY and concept not in concepts:
                continue  # the concept need not apply to the game
            if found and found.scope.get(str(kind_of(part))) != ANY:  # that one relies on nothing of the part
                yield (
                    f"the shortcut {found.name} agrees",
                    partial(shortcuts.agrees, shortcut=found, concept=concept),
                )


def _run(report: Report, part: _Subject, cases: list[Case]) -> None:
    if not cases:
        raise InputError(f"there is no game to verify {name_of(part)} on")
    counts: dict[str, int] = {}
    for case in cases:
        clock.tick()
        clock.report(f"{name_of(part)}, {counted(case.game.player_count, 'player')}")
        for title, check in _checks(part, case.game):
            if title in report.failed or title in report.passed:
                continue
            try:
                case.passes(check)
                counts[title] = counts.get(title, 0) + 1
            except Exception as error:
                clock.tick()  # a caller's time limit is no fault of the part
                why = error if isinstance(error, Mismatch | SbcGameError) else failure(error)
                report.failed[title] = f"{why}, in {case.game!r}"
    report.passed.update({title: count for title, count in counts.items() if title not in report.failed})


def _settle(
    report: Report,
    claims: list[Claim],
    model: type[Game] | None,
    players: int,
    examples: int,
    terms: Parameters,
) -> None:
    """`model` is None where the user gave the games."""
    # A concept that fails a check of its own may break a proof, and the sweeps of the other claims.
    faulty = {title.rpartition(": ")[0] for title in report.failed}
    broken = {title.removesuffix(": deviations are real") for title in report.failed}
    claims = [claim for claim in claims if broken.isdisjoint(side.name for side in claim.pair)]
    if model and claims:
        sound = [claim for claim in claims if faulty.isdisjoint(side.name for side in claim.pair)]
        implications.prove(sound, model, players, terms)
        implications.try_on_family(claims, model, players, examples, terms)
    for claim in claims:
        implications.try_on_sample(claim)
        if claim.failure:
            report.failed[claim.title] = claim.failure
        else:
            report.passed[claim.title] = claim.games
            report.proved.update({claim.title: claim.proved} if claim.proved else {})
            report.theorems.extend([claim.title] * claim.proved_for_all)
