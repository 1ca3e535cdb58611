"""The checkpoints in released/ were written by release 0.1.0 itself."""

import json
import runpy
import sys
from fractions import Fraction
from importlib.metadata import version
from pathlib import Path
from types import SimpleNamespace

import attrs
import pytest

import sbcgame
from sbcgame.running import fingerprint
from sbcgame.surveys.sweeps import engine
from sbcgame_sbc.concepts.ne import ne
from sbcgame_sbc.model import BinCovering

RELEASED = Path(__file__).parent / "released"
known = SimpleNamespace(**runpy.run_path(str(RELEASED / "scenarios.py")))
SAVED = {path.stem: json.loads(path.read_text()) for path in sorted(RELEASED.glob("python-*.json"))}
OURS = "python-{}.{}".format(*sys.version_info)


@pytest.fixture
def place(tmp_path):
    with sbcgame.isolated_registry(known.PLUGIN):
        yield tmp_path / "place.json"


def released(name, state="finished"):
    """Users' code, and the draws of a sample, are the same only in the setting that saved them."""
    if name in known.OWN and (OURS not in SAVED or version("attrs") != "26.1.0"):
        pytest.skip("saved under another Python or attrs")
    if ("sample" in name or name == "functions") and version("hypothesis") != "6.177.1":
        pytest.skip("drawn by another hypothesis")
    return SAVED.get(OURS, SAVED["python-3.11"])[name][state]


def refused(run, place, cause):
    before = place.read_bytes()
    with pytest.raises(sbcgame.InputError, match=cause):
        run(checkpoint=place)
    assert place.read_bytes() == before


@pytest.mark.parametrize("name", known.BUNDLED | known.OWN | known.REPEATING)
def test_a_released_checkpoint_resumes_with_its_work(name, place, monkeypatch):
    run, tried, original = known.SWEEPS[name], [], engine._Job.run
    monkeypatch.setattr(engine._Sweep, "shrink", lambda self, sample: None)
    fresh = run()
    monkeypatch.setattr(engine._Job, "run", lambda job, some: tried.extend(some) or original(job, some))
    for state in ("interrupted", "finished"):
        place.write_text(released(name, state))
        saved = json.loads(place.read_text())
        tried.clear()
        assert run(checkpoint=place) == fresh
        if name in known.REPEATING or name in ("functions", "sample of owners"):
            assert len(tried) < fresh.games
        elif name.startswith("own model"):  # its games have yet to be tried under the other remainder
            assert len(tried) == fresh.games
        else:
            assert len(tried) == fresh.games - saved["done"] + len(saved["holders"])
    assert json.loads(place.read_text())["version"] == 3


@pytest.mark.parametrize("python", SAVED)
def test_bundled_parts_resume_under_any_python(python, place):
    place.write_text(SAVED[python]["filter"]["finished"])
    assert known.SWEEPS["filter"](checkpoint=place).games == 31


@pytest.mark.parametrize("cause", known.CORRECTED)
def test_a_corrected_sweep_is_refused_with_the_cause(cause, place):
    place.write_text(released(cause))
    refused(known.SWEEPS[cause], place, f"a correction changed.*{cause}")


@pytest.mark.parametrize(
    ("name", "other"),
    [
        ("filter", known.compare("ne sne", known.small(payoff="banzhaf"), shortcuts=False)),
        ("arguments", known.search("anarchy", "ne", known.small(welfare="weighted:1/4"))),
        ("arguments", known.search("anarchy", "ne", known.small(players=4, welfare="weighted:1/3"))),
        ("arguments", known.search("stability", "ne", known.small(welfare="weighted:1/3"))),
        ("sample", known.compare("sne ne", known.sample("sbc", 10))),
        ("sample", known.compare("ne sne", known.sample("sbc", 11))),
        ("list", known.compare("nash core pareto", lambda: known.one_of_each()[::-1])),
    ],
)
def test_another_sweep_is_refused_in_either_version(name, other, place):
    place.write_text(released(name))
    refused(other, place, "different sweep")
    known.SWEEPS[name](checkpoint=place)
    refused(other, place, "different sweep")


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("own concepts", "MOST = 2", "MOST = 3"),
        ("own rule and filter", "Fraction(1, count)", "Fraction(2, count)"),
        ("own model", "<= self.seats", "< self.seats"),
    ],
)
def test_changed_code_is_refused_in_either_version(name, old, new, place):
    (changed := place.with_name("plugin.py")).write_text(known.PLUGIN.read_text().replace(old, new))
    place.write_text(released(name))
    for _ in range(2):
        with sbcgame.isolated_registry(changed):
            refused(known.SWEEPS[name], place, "different sweep")
        known.SWEEPS[name](checkpoint=place)


def test_a_fingerprint_ignores_bundled_code_and_its_place(monkeypatch):
    things = [ne, BinCovering(sizes=[1, 2], volume=2), attrs.evolve(ne, name="mine")]
    before = fingerprint.Fingerprints()(things)
    monkeypatch.setattr(ne.function, "__code__", (lambda game, partition: (yield)).__code__)
    monkeypatch.setattr(BinCovering, "__module__", "sbcgame_sbc.elsewhere")
    assert fingerprint.Fingerprints()(things) == before
    assert fingerprint.Fingerprints()([*things[:2], attrs.evolve(ne, name="mine", requires=None)]) != before


def test_a_checkpoint_of_version_2_keeps_resuming(place):
    place.write_text((RELEASED / "version-2.json").read_text())
    assert known.SWEEPS["list"](checkpoint=place) == known.SWEEPS["list"]()


@pytest.mark.parametrize(("name", "thing"), [("family", "concept sne"), ("list", "model sbp")])
def test_a_revision_of_a_bundled_thing_is_refused_with_its_cause(name, thing, place, monkeypatch):
    known.SWEEPS[name](checkpoint=place)
    monkeypatch.setitem(fingerprint.CORRECTIONS, thing, ("it was wrong",))
    refused(known.SWEEPS[name], place, "it was wrong")
    place.unlink()
    assert known.SWEEPS[name](checkpoint=place) == known.SWEEPS[name](checkpoint=place)


@pytest.mark.parametrize("damage", [{"done": "5"}, {"done": -1}, {"holders": [[]]}, {"version": 5}])
def test_a_damaged_checkpoint_is_left_alone(damage, place):
    place.write_text(json.dumps(json.loads(released("family")) | damage))
    refused(known.SWEEPS["family"], place, "not a checkpoint")


@pytest.mark.skipif(sys.version_info[:3] != (3, 11, 7), reason="saved under that version")
def test_a_patch_release_of_python_is_recognised(place, monkeypatch):
    """The release saved this file with one more method in `Fraction`."""
    run = known.compare("ne sne", lambda: sbcgame.all_games("sbc", 3))
    place.write_text((RELEASED / "other-library.json").read_text())
    refused(run, place, "different sweep.*Python 3.11.7")
    monkeypatch.setattr(Fraction, "extra", lambda self: 7, raising=False)
    assert run(checkpoint=place) == run()
