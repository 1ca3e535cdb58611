"""The conformance kit: check on small games that a part does what it declares."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import product
from typing import Any, TypeAlias, cast, get_args

import attrs

from sbcgame import clock
from sbcgame.errors import InputError, OutOfTime, SbcGameError, unknown_name
from sbcgame.explaining import without_repeats
from sbcgame.extension.bundled import bundled_name
from sbcgame.extension.bundled_parts import bundled_original
from sbcgame.extension.decorators import is_hereditary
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
from sbcgame.progress import shows_progress
from sbcgame.registry import current_registry
from sbcgame.results.proof import FOR_ALL
from sbcgame.testing import definitions, implications, labels, shortcuts
from sbcgame.testing.case import Case, Mismatch
from sbcgame.testing.fast_methods import fast_methods, in_words
from sbcgame.testing.implications import Claim
from sbcgame.text import counted

_Subject: TypeAlias = Part | type[Game]
_Check: TypeAlias = tuple[str, Callable[[Case], None]]
"""A title for the report, and a function that raises if the case fails the check."""

_KINDS = ("concept", "payoff rule", "welfare function", "model", "shortcut")
# These trade the largest games, which take most of the time, for speed. `verify`'s docstring quotes them.
_COSTLY_PLAYERS = 6  # a sample of smaller games is never thinned out
_CONCEPTS_IN_FULL = 9  # a plugin with more concepts gets fewer of the largest games, in proportion
_FEWEST_LARGEST = 4  # but never fewer than these


@attrs.frozen(repr=False)
class Report:
    """What `verify` has found, by the title of each check. It is true if none has failed.

    passed: the number of games for each check that passed.
    failed: the evidence from the smallest game, for each check that failed.
    proved: the number of players up to which a declared implication holds for all real parameters.
    theorems: the implications that hold with any number of players.
    notes: what is no failure, but worth knowing, such as a line at which floats can decide a verdict, and
        which fast methods take a concept.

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
        """One line for each passed check, each note and each failure, in that order."""
        lines = []
        for title, count in self.passed.items():
            evidence = counted(count, "game")
            if title in self.theorems:
                evidence += f"; {FOR_ALL}"
            elif title in self.proved:
                evidence += f"; proved for up to {counted(self.proved[title], 'player')}"
            lines.append(f"ok      {title} ({evidence})")
        lines += [f"note    {note}" for note in self.notes]
        lines += [f"FAILED  {title}: {why}" for title, why in self.failed.items()]
        return lines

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


@shows_progress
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
    """Check that a part does what it declares, and give a `Report` or raise `ConformanceError`.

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
    asked: Parameters = {"model": model, "payoff": payoff, "welfare": welfare}
    return run_kit(subject, asked, games, max_players, examples, seed, bounds, with_fast_methods=True)


def run_kit(
    subject: object,
    asked: Parameters,
    games: Iterable[Game] | None,
    max_players: int,
    examples: int,
    seed: int,
    bounds: Parameters,
    with_fast_methods: bool,
) -> Report:
    """As `verify`, with the model, payoff rule and welfare in `asked`.

    with_fast_methods: whether to note which of them take a concept, which costs a second or two.
    """
    report = Report()
    try:
        _check_parts(
            report, _parts(subject), asked, games, max_players, examples, seed, bounds, with_fast_methods
        )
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
    with_fast_methods: bool,
) -> None:
    """Check each part on its sample, and then all declared implications together. It fills the `report`.

    `asked` has the user's model, payoff rule and welfare function, or None for each that is left open. The
    other arguments are those of `verify`.
    """
    given = None if games is None else _cases(games, seed)
    samples: dict[tuple[object, ...], list[Case]] = {}
    draws: dict[tuple[type[Game], bool], Sample] = {}

    def sample_for(part: _Subject, model: type[Game], rules: Parameters) -> list[Case]:
        terms = {**rules, **model.kit_bounds, **bounds}
        drawn = random_games(model, max_players, examples=examples, seed=seed, **terms)
        drawn = drawn.for_parts(*_related(part))
        key = (model, drawn.payoff, drawn.welfare, drawn.every_order)
        if key not in samples:
            # Any rule gets the same games.
            members = draws.setdefault((model, drawn.every_order), drawn).members()
            samples[key] = _affordable(_cases(map(drawn.build, members), seed), parts)
        return samples[key]

    claims: dict[type[Game], dict[implications.Pair, Claim]] = {}
    for part in parts:
        model, rules = _setting_for(part, asked)
        sample = sample_for(part, model, rules) if given is None else given
        _run_checks(report, part, sample)
        _note_rounding(report, part, sample)
        if isinstance(part, Concept):
            if not any(title.startswith(f"{part.name}: deviations") for title in report.failed):
                for pair in implications.declared(part):
                    claims.setdefault(model, {}).setdefault(pair, Claim(pair, sample))
            if with_fast_methods:
                _note_fast_methods(report, part, sample)
    for model, found in claims.items():
        terms = {"payoff": asked["payoff"], "welfare": asked["welfare"], **bounds}
        _check_claims(report, list(found.values()), None if given else model, max_players, examples, terms)


def _setting_for(part: _Subject, asked: Parameters) -> tuple[type[Game], Parameters]:
    """The model in which to check the part, and the `payoff` and `welfare` that go with it."""
    chosen = dict(asked)
    if isinstance(part, Shortcut):
        chosen = _within_scope(part, chosen)
    elif not isinstance(part, Concept):
        # A model, a payoff rule or a welfare function takes its own place, which is its kind's first word.
        chosen[str(kind_of(part)).split()[0]] = part
    model = chosen.pop("model")
    if not model:
        model = model_for(part) if isinstance(part, Part) else part
    return current_registry().model(model), chosen


def _note_rounding(report: Report, part: _Subject, sample: list[Case]) -> None:
    concept = part if isinstance(part, Concept) else None
    rounding = definitions.rounding_in(sample, concept)
    if rounding and rounding not in report.notes:
        report.notes.append(rounding)


def _note_fast_methods(report: Report, concept: Concept, sample: list[Case]) -> None:
    """Tell the author of a concept which fast methods take it, unless there are failures to mend first."""
    if bundled_original(concept) or report.failed:
        return
    largest = max((case.game for case in sample), key=lambda game: game.player_count)
    for line in in_words(fast_methods(concept, largest)):
        report.notes.append(f"{concept.name}: {line}")


def _parts(subject: object) -> list[_Subject]:
    """The parts to check: the subject itself, all those of a plugin, or all that go by this name."""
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
    """The cases with fewer of the largest games, evenly spread, if there are many concepts to check."""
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
    """The games as cases, simplest first, so that a failure is reported for the smallest game."""
    return [Case(game, seed) for game in sorted(games, key=lambda game: game.complexity())]


def _within_scope(shortcut: Shortcut, asked: Parameters) -> Parameters:
    """A model, a payoff rule and a welfare function that the shortcut is for, and that fit together."""
    choices = []
    for name, kind in zip(asked, ("model", "payoff rule", "welfare function"), strict=True):
        choices.append(_candidates(kind, getattr(shortcut, name), asked[name]))
    concept = None
    if shortcut.concept not in (None, ANY):
        concept = current_registry().get("concept", shortcut.concept)
    for model, *parts in product(*choices):
        if all(part.fits(model) for part in (*parts, concept) if part):
            return dict(zip(asked, (model, *parts), strict=True))
    raise InputError(f"no model, payoff rule and welfare function fit the shortcut {shortcut.name} together")


def _candidates(kind: str, wanted: object, asked: object) -> list[Any]:
    """The models or parts of one kind on which to try a shortcut that is declared for `wanted`.

    If that is a trait, they are those that have it: the one that the user has `asked` for, or else all, the
    latest first. None stands for a model's default.
    """
    registry = current_registry()
    if not isinstance(wanted, Trait):
        if kind == "model":
            return [registry.model(wanted)]
        return [registry.get(kind, wanted) if wanted else None]
    if asked:
        options = [registry.get(kind, asked)]
    elif wanted == ANY and kind == "model":
        options = list(registry.all(kind))
    else:
        options = list(reversed(registry.all(kind)))
    return [option for option in options if wanted.declared_by(option)]


def model_for(*parts: Part) -> type | None:
    """The first model that all the parts fit: one that they name, the default, or any other. Else None."""
    models = sorted(current_registry().all("model"), key=lambda model: not model.is_default)
    own = [
        each for part in parts for each in part.models if isinstance(each, type) and kind_of(each) == "model"
    ]
    return next((model for model in (*own, *models) if all(part.fits(model) for part in parts)), None)


def _checks(part: _Subject, game: Game) -> Iterator[_Check]:
    """The checks that apply to the part in this game."""
    title = name_of(part)
    if isinstance(part, Shortcut):
        yield from _checks_of_shortcut(part, game)
    elif isinstance(part, Concept):
        yield from _checks_of_concept(title, part, game, own=True)
        yield from _checks_of_shortcuts_using(part, game, [part])
    else:
        is_model = kind_of(part) == "model"
        if is_model:
            yield f"{title}: games are values", definitions.game_is_a_value
            if any(declares(type(game), name) for name in ("forbids_supersets", "forbids_more_than")):
                yield f"{title}: it forbids what it declares", definitions.declarations_hold
        yield f"{title}: payoffs are exact and follow the players", definitions.payoffs_follow_players
        yield f"{title}: the welfare is as declared", definitions.welfare_keeps_its_promises
        if kind_method(type(game)) is not None:
            yield f"{title}: labels of one kind are alike", labels.label_kinds_hold
        for trait in traits_of(part):
            yield f"{title}: it is {trait.name}", partial(definitions.trait_holds, trait=trait)
        concepts = usual_concepts(game) if is_model else []
        for concept in concepts:
            yield from _checks_of_concept(f"{title}, {concept.name}", concept, game, own=False)
        yield from _checks_of_shortcuts_using(part, game, concepts)


def _checks_of_shortcut(shortcut: Shortcut, game: Game) -> Iterator[_Check]:
    """A shortcut for any concept is checked with each of the model's usual ones."""
    concepts = usual_concepts(game) if shortcut.concept == ANY else [shortcut.concept]
    for each in concepts:
        concept = current_registry().get("concept", each) if each else None
        agrees = partial(shortcuts.agrees, shortcut=shortcut.bound_to(concept), concept=concept)
        yield f"the shortcut {name_of(shortcut)} agrees", agrees


def _checks_of_concept(title: str, concept: Concept, game: Game, own: bool) -> Iterator[_Check]:
    """The checks of one concept. It is `own` if it is verified itself, and not as a model's usual one."""
    game.require(concept)
    yield f"{title}: deviations are real", partial(definitions.deviations_are_real, concept=concept, own=own)
    if concept.anonymous is not False:
        yield f"{title}: renaming changes nothing", partial(definitions.names_do_not_matter, concept=concept)
    if kind_method(type(game)) is not None and ignore_label_numbers(concept):
        yield (
            f"{title}: labels of one kind are alike",
            partial(labels.verdicts_ignore_labels, concept=concept),
        )
    if is_hereditary(concept.requires) and not bundled_name(concept.requires):
        yield f"{title}: the requirement is hereditary", partial(definitions.heredity_holds, concept=concept)
    if concept.locality:
        yield f"{title}: locality {concept.locality}", partial(definitions.locality_holds, concept=concept)


def _checks_of_shortcuts_using(part: _Subject, game: Game, applying: list[Concept]) -> Iterator[_Check]:
    """Check each shortcut that would run in this game and relies on the part.

    `applying` are the concepts that are known to apply to the game.
    """
    registry = current_registry()
    concepts = [part] if isinstance(part, Concept) else [None, *registry.all("concept")]
    for concept, task in product(concepts, get_args(Task)):
        found = registry.shortcut(task, game, concept)
        if not found:
            continue
        if found.concept == ANY and concept not in applying:
            continue  # the concept need not apply to the game
        if found.scope.get(str(kind_of(part))) == ANY:
            continue  # the shortcut relies on nothing of the part
        yield f"the shortcut {found.name} agrees", partial(shortcuts.agrees, shortcut=found, concept=concept)


def _run_checks(report: Report, part: _Subject, cases: list[Case]) -> None:
    """Run the part's checks on the cases, and enter each in the report: its first failure, or its games."""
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


def _check_claims(
    report: Report,
    claims: list[Claim],
    model: type[Game] | None,
    players: int,
    examples: int,
    terms: Parameters,
) -> None:
    """Check declared implications by proof, on the model's smallest games and on the sample, and report them.

    `model` is None where the user gave the games. Only those are tried then.
    """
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
            if claim.proved:
                report.proved[claim.title] = claim.proved
            if claim.proved_for_all:
                report.theorems.append(claim.title)
