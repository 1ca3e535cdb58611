import io
import json
from contextlib import redirect_stdout

import pytest

import light_checks
import sbcgame
from sbcgame.cli.main import main
from sbcgame_sbc.paper import command, recompute

SMALL = [
    "--max-players",
    "4",
    "--max-volume",
    "3",
    "--max-numbers",
    "3",
    "--samples",
    "3",
    "--proved-players",
    "4",
]


@pytest.fixture(scope="module")
def findings():
    with pytest.MonkeyPatch.context() as patch:
        light_checks.check_no_formula(patch)
        light_checks.check_small_readings(patch)
        return recompute(max_players=4, max_volume=3, max_numbers=3, samples=3, proved_players=4)


@pytest.fixture
def run(findings, monkeypatch):
    """The command, on findings that are computed once."""
    monkeypatch.setattr(command, "recomputed", lambda *bounds: {(4, 3, 3, 3, 4): findings}[bounds])

    def printed(*options):
        with redirect_stdout(io.StringIO()) as output:
            assert main(["paper", *SMALL, *options]) == 0
        return output.getvalue()

    return printed


def named(findings, **wanted):
    return {f.name for f in findings if all(getattr(f, key) == value for key, value in wanted.items())}


def test_one_result_is_refuted(findings):
    assert len(named(findings)) == len(findings)
    assert named(findings, kind="result", verdict="refuted") == {"sne-implies-ne"}
    assert named(findings, kind="amendment") <= named(findings, verdict="confirmed")
    assert named(findings, kind="other reading") <= named(findings, verdict="refuted")
    assert named(findings, kind="proof step", verdict="confirmed") == {"theorem-5-instance"}


def test_a_domain_without_the_counterexamples_leaves_completeness_open(findings):
    assert named(findings, verdict="open") == {"graph-complete"}


def test_the_arrows_and_the_lower_bounds_are_proved(findings, run):
    proved = named(findings, proved_up_to=4)
    assert {"sne-implies-fne3", "graph-extended", "sne-implies-ne-amended", "poa-ne", "pos-sne"} <= proved
    assert len(proved) == 5 + 2 + 16 + 1 and "potential" in proved
    assert "makes the leftover heavier" in run()
    assert "No PoA is below 1/2: proved for all real sizes below the volume, up to 4 items." in run()


def test_the_counterexample_in_json_is_real(run):
    claim = next(c for c in json.loads(run("--json"))["claims"] if c["name"] == "sne-implies-ne")
    (found,) = claim["counterexamples"]
    assert (claim["verdict"], found["sizes"], found["volume"]) == ("refuted", ["1", "1", "1"], "2")
    game = sbcgame.new_game("sbc", sizes=found["sizes"], volume=found["volume"])
    assert sbcgame.check(game, found["partition"], "sne")
    assert not sbcgame.check(game, found["partition"], "ne")


def test_the_text_gives_every_domain_and_claims_no_proof(run, findings):
    text = run()
    assert "it is not a proof" in text
    assert "refuted    sne-implies-ne (section 8): SNE => NE." in text
    assert sum("domain: " in block for block in text.split("\n\n")) == len(findings)


@pytest.mark.parametrize("option", ["--max-players=0", "--max-players=1000", "--samples=-1"])
def test_bad_bounds(option, capsys):
    assert main(["paper", option]) == 2
    assert len(capsys.readouterr().err.splitlines()) == 1
