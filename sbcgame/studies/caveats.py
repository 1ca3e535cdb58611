"""The notes that say which games a study's results are about, and what each assumes."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from sbcgame.studies.tasks import Survey
from sbcgame.text import listed

_TOPICS = {
    "standing": "implications",
    "no-equilibrium": "existence",
    "anarchy": "the price of anarchy",
    "stability": "the price of stability",
    "cycle": "cycles",
}


def about_proofs(tasks: Sequence[Survey[Any]], under: str = "") -> Iterator[str]:
    """One note for what all the proofs are about, and one for what only some of them assume."""
    proofs = {t: t.proved.proof for t in tasks if t.proved is not None}
    proofs = {t: proof for t, proof in proofs.items() if t.proved_players > 1 or not t.sweeping}
    wide = [t for t, proof in proofs.items() if proof and proof.max_players > 1] or list(proofs)
    terms = {task: task.terms for task in wide}
    if terms:
        common = [term for term in terms[wide[0]] if all(term in own for own in terms.values())]
        yield f"Proofs{under} are about {'; '.join(common)}."
        yield from _besides(f"proofs{under}", terms, common)


def about_sweeps(tasks: Sequence[Survey[Any]], under: str = "") -> Iterator[str]:
    """A sweep of single players tells nothing, and gets no note."""
    sweeps = {task: task.sweep for task in tasks if task.sweep and task.sweep.players > 1}
    if sweeps:
        widest = max(sweeps.values()).domain
        yield f"The widest sweep{under} tried {widest}."
        # The first clause says how far a sweep got, and so does each statement.
        terms = {task: sweep.domain.split("; ")[1:] for task, sweep in sweeps.items()}
        yield from _besides(f"sweeps{under}", terms, [*widest.split("; "), "in every order of the players"])


def _besides(what: str, terms: Mapping[Survey[Any], list[str]], said: Sequence[str]) -> Iterator[str]:
    """The other clauses, each with the questions that have it."""
    notes: dict[str, list[str]] = {}
    for term in dict.fromkeys(term for own in terms.values() for term in own if term not in said):
        groups = dict.fromkeys(task.group for task, own in terms.items() if term in own)
        every = all(term in own for task, own in terms.items() if task.group in groups)
        topics = listed([_TOPICS[group] for group in groups])
        notes.setdefault(f"In {'the' if every else 'some'} {what} about {topics}", []).append(term)
    return (f"{where}: {'; '.join(clauses)}." for where, clauses in notes.items())
