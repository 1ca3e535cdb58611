"""What each release offered keeps working, and what it saved keeps opening.

The files in released/ were written by those releases. They are never edited.
"""

import inspect
import json
import pkgutil
import sys
from pathlib import Path

import pytest

import released_work
import sbcgame
from released_interface import described, flags
from sbcgame import plot
from sbcgame.extension.bundled import is_reserved
from sbcgame.files import to_document
from sbcgame.proofs.prover import Prover
from sbcgame.registry import current_registry
from sbcgame.surveys.experiments import experiment as experiments
from sbcgame.surveys.sweeps import engine as sweeps

FOLDER = Path(__file__).parent / "released"
RELEASES = ["0.1.0", "0.2.0", "0.3.0"]
CHECKPOINTS = json.loads((FOLDER / "checkpoints-0.3.0.json").read_text())


@pytest.fixture(params=RELEASES)
def released(request):
    return json.loads((FOLDER / f"interface-{request.param}.json").read_text())


def saved(release):
    return (FOLDER / f"saved-{release}.jsonl").read_text().splitlines()


def parameters(signature):
    return inspect.signature(eval(f"lambda {signature[1:-1]}: None")).parameters


def breaks(old, new):
    """How a call that fits the signature `old` could fail, or mean something else, under `new`."""
    old, new = parameters(old), parameters(new)
    kind = inspect.Parameter
    places = [p for p in new.values() if p.kind <= kind.POSITIONAL_OR_KEYWORD]
    successors = set()
    for at, was in enumerate(old.values()):
        if was.kind in (kind.VAR_POSITIONAL, kind.VAR_KEYWORD):
            if all(p.kind != was.kind for p in new.values()):
                yield f"{was} is gone"
            continue
        placed = places[at] if at < len(places) else None
        found = placed if was.kind == kind.POSITIONAL_ONLY else new.get(was.name)
        if found is None or found.kind not in (was.kind, kind.POSITIONAL_OR_KEYWORD):
            yield f"{was.name} is gone"
            continue
        successors.add(found.name)
        if was.kind == kind.POSITIONAL_OR_KEYWORD and found is not placed:
            yield f"{was.name} has moved"
        elif was.default is not was.empty and found.default != was.default:
            yield f"{was} has another default"
    for added in new.values():
        optional = added.default is not added.empty or added.kind in (kind.VAR_POSITIONAL, kind.VAR_KEYWORD)
        if added.name not in successors and not optional:
            yield f"{added.name} is required"


@pytest.mark.parametrize("new", ["(a)", "(b, a=1)", "(a, b=2)", "(a, b)", "(a, *, b=1)", "(a, b=1, *, c)"])
def test_a_break_is_noticed(new):
    assert list(breaks("(a, b=1)", new))
    assert not list(breaks("(a, b=1)", "(a, b=1, c=2, *, d=3)"))


def test_every_name_attribute_and_argument_is_kept(released):
    faults = []
    for name, members in released["names"].items():
        present = described(pkgutil.resolve_name(name))
        module, _, listed = name.partition(":")
        if listed and listed not in pkgutil.resolve_name(module).__all__:
            faults.append(f"{name} is not in __all__")
        for member, signature in members.items():
            if member not in present or (signature and not present[member]):
                faults.append(f"{name}.{member} is gone")
            elif signature:
                faults += [f"{name}.{member}: {fault}" for fault in breaks(signature, present[member])]
    assert not faults


def test_every_part_keeps_its_names(released):
    for kind, names in released["parts"].items():
        assert [name for name in names if not current_registry().knows(kind, name)] == []


def test_the_names_of_the_first_release_are_reserved():
    for kind, names in json.loads((FOLDER / "interface-0.1.0.json").read_text())["parts"].items():
        assert all(is_reserved(kind, name) for name in names)


@pytest.mark.parametrize("kind", ["model", "format", "command"])
def test_a_user_may_take_each_later_name(kind):
    make = {
        "model": lambda name: sbcgame.model(name, payoff="equal")(type("Own", (sbcgame.SharingGame,), {})),
        "format": lambda name: sbcgame.file_format(name)(lambda source: {}),
        "command": lambda name: sbcgame.command(name)(lambda: None),
    }[kind]
    with sbcgame.isolated_registry() as registry:
        bundled = [part for p in registry.plugins if p.name != "example" for part in registry.all(kind, p)]
        names = [name for name in registry._table(kind) if registry.get(kind, name) in bundled]
        own = {name: make(name) for name in names if not is_reserved(kind, name)}
        registry.register(list(own.values()))
        assert own and {name: registry.get(kind, name) for name in own} == own


@pytest.mark.parametrize("name", ["pictured_as", "in_words", "family_among", "components"])
def test_a_models_member_may_share_a_later_name(name):
    parameter = {name: sbcgame.parameter(int, "Its own.", default=3), "__annotations__": {name: int}}
    for members in parameter, {name: classmethod(lambda model, argument: None)}:
        own = sbcgame.model("own")(type("Own", (current_registry().model("connected"),), members))
        games = sbcgame.all_games(own, 2, among=[1], symmetric=1)
        assert "games" in str(games) and "tikzpicture" in plot.to_tikz(list(games)[-1], "0|1")
        apart = sbcgame.new_game(own, values=[{}] * 100)
        assert not apart.allows((0, 1))


def test_every_flag_is_kept_with_its_default(released):
    for line, known in released["commands"].items():
        command, _, model = line.partition(" ")
        assert known.items() - flags(command, model or None).items() == set(), line


def test_the_global_flags_are_kept(cli):
    assert {"--plugin", "--debug", "--version", "-h,", "--help"} <= set(cli("--help").out.split())


def holds(new, old):
    """A later release may add keys."""
    if isinstance(old, dict):
        return isinstance(new, dict) and all(key in new and holds(new[key], old[key]) for key in old)
    if isinstance(old, list):
        return isinstance(new, list) and len(new) == len(old) and all(map(holds, new, old))
    return new == (
        pytest.approx(old, rel=1e-9) if isinstance(old, float) else old
    )  # intervals round outwards


@pytest.mark.parametrize("release", RELEASES)
def test_every_saved_file_opens_whole(release, tmp_path):
    for text in saved(release):
        (tmp_path / "saved.json").write_text(text)
        assert holds(to_document(sbcgame.load(tmp_path / "saved.json")), json.loads(text)), text


@pytest.mark.parametrize(
    ("release", "later_types"),
    [
        ("0.1.0", set()),
        ("0.2.0", {"study", "experiment", "summary", "convergence"}),
        ("0.3.0", {"study", "experiment", "summary", "convergence", "potential"}),
    ],
)
def test_the_saved_files_cover_every_type_and_model(release, later_types):
    documents = list(map(json.loads, saved(release)))
    types = {"game", "partition", "verdict", "outcome", "prices", "analysis", "run", "graph", "finding"}
    assert {document["type"] for document in documents} == types | later_types
    models = json.loads((FOLDER / f"interface-{release}.json").read_text())["parts"]["model"]
    savable = set(models) - {"hedonic-function"}  # its games hold a Python function
    assert {document["model"] for document in documents if document["type"] == "game"} == savable


@pytest.fixture
def place(tmp_path):
    with sbcgame.isolated_registry(released_work.PLUGIN):
        yield tmp_path / "place.json"


def released_checkpoint(name, state):
    has_users_code = (name.startswith("own") and name != "own proof") or name == "orders of the machines"
    if has_users_code and sys.version_info[:2] != (3, 11):
        pytest.skip("a user's code is known by its bytecode, which Python 3.11 made")
    return CHECKPOINTS[name][state]


def calls_of(monkeypatch, owner, name):
    """A list that gets the result of each call."""
    results = []
    original = getattr(owner, name)

    def recorded(*arguments):
        results.append(original(*arguments))
        return results[-1]

    monkeypatch.setattr(owner, name, recorded)
    return results


@pytest.mark.parametrize("name", released_work.SWEEPS)
def test_a_sweep_of_the_third_release_resumes_with_its_work(name, place, monkeypatch):
    run = released_work.SWEEPS[name]()
    fresh = run()
    tried = calls_of(monkeypatch, sweeps, "trying")
    for state in ("interrupted", "finished"):
        place.write_text(released_checkpoint(name, state))
        saved = json.loads(place.read_text())
        tried.clear()
        assert run(checkpoint=place) == fresh
        assert len(tried) == fresh.games - saved["done"] + len(saved["holders"])


@pytest.mark.parametrize("name", released_work.EXPERIMENTS)
def test_an_experiment_of_the_third_release_resumes_with_its_work(name, place, monkeypatch):
    run = released_work.EXPERIMENTS[name]()
    fresh = run()
    tried = calls_of(monkeypatch, experiments, "trying")
    for state in ("interrupted", "finished"):
        place.write_text(released_checkpoint(name, state))
        saved_games = len(place.read_text().splitlines()) - 1
        tried.clear()
        assert run(checkpoint=place).rows == fresh.rows
        assert len(tried) == fresh.rows[-1]["number"] + 1 - saved_games


@pytest.mark.parametrize("name", released_work.PROOFS)
def test_a_proof_of_the_third_release_resumes_with_its_work(name, place, monkeypatch):
    run = released_work.PROOFS[name]()
    fresh = str(run())
    kept = calls_of(monkeypatch, Prover, "_still_standing")
    for state in ("interrupted", "finished"):
        place.write_text(released_checkpoint(name, state))
        kept.clear()
        assert str(run(checkpoint=place)) == fresh
        assert any(kept)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("orders of the machines", "the order of the machines"),
        ("own concept on machines", "the order of the machines"),
        ("regrouping", "a regrouping or a repair"),
    ],
)
def test_a_sweep_that_lacked_games_resumes_rightly_or_is_refused_with_the_cause(name, cause, place):
    run = released_work.CORRECTED[name]()
    for state in ("interrupted", "finished"):
        place.write_text(released_checkpoint(name, state))
        try:
            assert run(checkpoint=place) == run()
        except sbcgame.InputError as refusal:
            assert "a correction changed" in str(refusal) and cause in str(refusal)
            assert place.read_text() == released_checkpoint(name, state)
