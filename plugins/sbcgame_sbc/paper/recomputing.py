"""The domains, and the order of the report."""

from collections.abc import Iterator
from functools import cache, partial
from itertools import chain

from sbcgame import InputError, exact
from sbcgame_sbc.model import BinCovering
from sbcgame_sbc.paper import families, graph, lemmas, migrations, readings, reductions, table
from sbcgame_sbc.paper.findings import Finding
from sbcgame_sbc.paper.proofs import with_proofs
from sbcgame_sbc.paper.trials import Case, try_claims

# Two more items than asked for are cheap at small volumes, and let a game cover three bins.
_EXTRA_PLAYERS = 2
_SMALL_VOLUME = 4
# The items up to which claims are proved, by default and at most. The solver's time grows steeply with them.
_USUALLY_PROVED = 6
_MOST_PROVED = 12
# The members of each family that are computed, for a formula to be fitted to them.
_MEMBERS = range(2, 6)
_RANGES = {"max_players": (1, 8), "max_volume": (2, 12), "max_numbers": (1, 7), "samples": (0, 10**6)}


def recompute(
    max_players: int = 5,
    max_volume: int = 8,
    max_numbers: int = 4,
    samples: int = 100,
    proved_players: int | None = None,
) -> list[Finding]:
    """A finding for each claim. The default domains take about half a minute.

    max_players, max_volume: every game within these is searched, and two more items up to volume 4.
    max_numbers: the most numbers in an instance of Partition; each is at most two more than this.
    samples: the seeded larger games on which the FNE(I) dynamics are also run.
    proved_players: the graph, the potential and Table 1's lower bounds are proved up to so many items; 0 is
        not at all. By default it is one more than `max_players`, and at most 6.

    >>> findings = recompute(max_players=2, max_volume=3, max_numbers=1, samples=0, proved_players=0)
    >>> next(finding.verdict for finding in findings if finding.source == "Lemma 1")
    'confirmed'
    """
    return list(recomputed(max_players, max_volume, max_numbers, samples, proved_players))


def recomputed(
    max_players: int, max_volume: int, max_numbers: int, samples: int, proved_players: int | None
) -> Iterator[Finding]:
    """The findings as they come, so that a time limit loses none."""
    given = dict(zip(_RANGES, map(exact.whole, (max_players, max_volume, max_numbers, samples)), strict=True))
    for name, (least, most) in _RANGES.items():
        if not least <= given[name] <= most:
            raise InputError(f"{name} must be from {least} to {most:,}, not {given[name]}")
    proved = min(given["max_players"] + 1, _USUALLY_PROVED)
    if proved_players is not None:
        proved = exact.whole(proved_players)
    if proved > _MOST_PROVED:
        raise InputError(f"proved_players must be from 0 to {_MOST_PROVED}, not {proved}")
    findings = _findings(**given)
    return with_proofs(findings, proved) if proved else findings


def _findings(max_players: int, max_volume: int, max_numbers: int, samples: int) -> Iterator[Finding]:
    """Try every claim on its domain, and yield the findings in the order of the report."""
    more = max_players + _EXTRA_PLAYERS
    small = min(max_volume, _SMALL_VOLUME)
    members = chain(BinCovering.family(max_players, max_volume), BinCovering.family(more, small))
    shapes = sorted({(len(m["sizes"]), m["volume"], sum(m["sizes"]), m["sizes"]) for m in members})
    domain = (
        f"all {len(shapes):,} games with up to {max_players} items and volume {max_volume}, "
        f"or {more} items and volume {small}"
    )
    runs: list[migrations.Runs] = []

    def cases() -> Iterator[Case]:
        """Yield each game, the smallest first, and note in `runs` its unstable starts for the dynamics."""
        for _, volume, _, sizes in shapes:
            case = Case(BinCovering(sizes=sizes, volume=volume))
            yield case
            starts = migrations.Runs(case, case.rational).starts
            if starts:
                # A fresh case, so that this one's partitions need not be kept.
                runs.append(migrations.Runs(Case(case.game), starts))

    found = try_claims(
        [*table.lower_bounds(), *lemmas.CLAIMS, *graph.claims(), *readings.CLAIMS], cases(), domain
    )
    limit_of = cache(partial(families.limit_of, members=_MEMBERS))
    yield from table.cells(found, limit_of)
    yield limit_of(families.GRAND_BIN, "ne")
    for family, concept in ((families.THEOREM_3, "fne3"), (families.THEOREM_7, "sne")):
        yield limit_of(family, concept)
        yield from families.within_the_model(family, _MEMBERS)
    yield from (found[claim.name] for claim in lemmas.CLAIMS[:2])
    wider = f"{domain}; and {migrations.sample_domain(samples)}" if samples else domain
    yield from try_claims(migrations.CLAIMS, chain(runs, migrations.sample(samples)), wider).values()
    yield from (found[claim.name] for claim in lemmas.CLAIMS[2:])
    for reduction in reductions.REDUCTIONS:
        yield from reductions.findings(reduction, max_numbers)
    yield from graph.findings(found)
    yield from (found[claim.name] for claim in readings.CLAIMS)
