"""The command `sbcgame paper`."""

from typing import Annotated

import typer

from sbcgame import OutOfTime, clock
from sbcgame.cli.options import AsJson, TimeLimit
from sbcgame.cli.output import print_json, progress, say
from sbcgame.text import counted
from sbcgame_sbc.paper.findings import Finding
from sbcgame_sbc.paper.recomputing import recomputed

_PAPER = 'Z. Cao and X. Yang, "Selfish Bin Covering"'
_CAUTION = (
    '"Confirmed" means that the stated domain has no counterexample; it is not a proof.',
    'What is proved for all sizes is called "proved", with the number of items.',
    "A limit is a conjecture, from a formula fitted to the members computed. Running times are not tested.",
)
_TITLES = {
    "result": "The paper's results",
    "proof step": "Doubtful details of its proofs",
    "amendment": "Amendments and additions",
    "other reading": "Other readings",
}


def paper(
    max_players: Annotated[int, typer.Option(help="The most items in the games searched.")] = 5,
    max_volume: Annotated[int, typer.Option(help="The largest volume of those games.")] = 8,
    max_numbers: Annotated[int, typer.Option(help="The most numbers in an instance of Partition.")] = 4,
    samples: Annotated[int, typer.Option(help="Seeded larger games for the FNE(I) dynamics.")] = 100,
    as_json: AsJson = False,
    proved_players: Annotated[
        int | None, typer.Option(help="Prove the graph, the potential and the bounds up to so many items.")
    ] = None,
    time_limit: TimeLimit = None,
) -> None:
    """Recompute the claims of "Selfish Bin Covering"."""
    findings: list[Finding] = []
    stopped = False
    try:
        with progress("recomputing"), clock.limit(time_limit):
            findings.extend(recomputed(max_players, max_volume, max_numbers, samples, proved_players))
    except OutOfTime:
        stopped = True
    if as_json:
        data = {"paper": _PAPER, "caution": " ".join(_CAUTION), "claims": [f.to_data() for f in findings]}
        if stopped:
            data["stopped"] = "out of time"
        print_json(data)
    elif findings:
        say(f"{_PAPER}, recomputed.", *_CAUTION)
        for finding in findings:
            say("", *finding.lines())
    if stopped:
        raise OutOfTime(f"out of time after {counted(len(findings), 'claim')}; the rest are not recomputed")
    if not as_json:
        _sum_up(findings)


def _sum_up(findings: list[Finding]) -> None:
    """Print how many claims of each kind are confirmed or proved, and name the others."""
    say()
    for kind, title in _TITLES.items():
        chosen = [finding for finding in findings if finding.kind == kind]
        confirmed = sum(finding.verdict == "confirmed" for finding in chosen)
        say(f"{title}: {confirmed} of {len(chosen)} confirmed on their domains")
        proved = [finding.proved_up_to for finding in chosen if finding.proved_up_to]
        if proved:
            say(f"  {len(proved)} proved, or their lower bounds, for all sizes up to {min(proved)} items")
        for finding in chosen:
            if finding.verdict != "confirmed":
                say(f"  {finding.verdict}: {finding.name}")
