"""Time limits, workers, checkpoints, and what is written out."""

import json
import pickle
import signal
import sys
import types
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import pytest

import sbcgame
from sbcgame import clock
from sbcgame.proofs import prover

THREE = ["fne1", "fne2", "sne"]


def games(players=4, **options):
    return sbcgame.symbolic_games("sbc", players, **options)


@pytest.fixture(scope="module")
def graph():
    return sbcgame.compare(THREE, games())


def stop_at(players, error):
    def listen(status):
        if status.startswith(f"{players} players"):
            raise error

    return clock.reporting(listen)


def test_out_of_time_gives_what_is_proved(unchecked_formulas):
    with stop_at(4, sbcgame.OutOfTime):
        graph = sbcgame.compare(THREE, games(9))
        found = sbcgame.search("anarchy", "ne", games(9))
    assert (graph.proved_up_to("sne", "fne2"), graph.stopped, found.proved_up_to) == (3, "out of time", 3)
    assert "proved for up to 3 players" in graph.caption
    with pytest.raises(sbcgame.OutOfTime, match="before any games were examined"):
        sbcgame.compare(THREE, games(9), time_limit=0)


def test_a_graph_of_no_games_merges_nothing():
    def interrupt(status):
        raise KeyboardInterrupt

    with clock.reporting(interrupt), pytest.raises(KeyboardInterrupt) as caught:
        sbcgame.compare(THREE, games())
    assert (len(caught.value.result.classes), caught.value.result.arrows) == (3, ())
    with pytest.raises(sbcgame.OutOfTime):
        caught.value.result.implies("sne", "fne1")


def test_ctrl_c_keeps_the_place_and_a_checkpoint_goes_further(graph, tmp_path, monkeypatch):
    place = tmp_path / "place.json"
    with stop_at(3, KeyboardInterrupt), pytest.raises(KeyboardInterrupt) as caught:
        sbcgame.compare(THREE, games(3), checkpoint=place)
    assert caught.value.result.proved_up_to("sne", "fne1") == 2
    asked, solve = [], prover._point
    monkeypatch.setattr(
        prover, "_point", lambda space, *more: asked.append(space.players) or solve(space, *more)
    )
    assert sbcgame.compare(THREE, games(), checkpoint=place) == graph
    assert set(asked) == {3, 4}
    saved = place.read_text()
    with pytest.raises(sbcgame.InputError, match="different"):
        sbcgame.compare(THREE, games(payoff="equal"), checkpoint=place)
    assert place.read_text() == saved
    place.write_text(json.dumps(json.loads(saved) | {"answers": {"a": 1}}))
    with pytest.raises(sbcgame.InputError, match="not a checkpoint"):
        sbcgame.compare(THREE, games(), checkpoint=place)


def test_ctrl_c_reaches_a_busy_solver(monkeypatch):
    from sbcgame.symbolic.formulas.logic import Logic
    from sbcgame.symbolic.formulas.solver import Solver

    solver = Solver(logic := Logic())
    nests = [[logic.positive((((solver.declare(),), 1),)) for _ in range(13)] for _ in range(14)]
    shared = [logic.all([a[at], b[at]]) for i, a in enumerate(nests) for b in nests[:i] for at in range(13)]
    search = Solver._interruptibly

    def alarmed(*given):  # a timer set any earlier may ring before the search begins
        monkeypatch.undo()
        signal.setitimer(signal.ITIMER_REAL, 0.3)
        return search(*given)

    monkeypatch.setattr(Solver, "_interruptibly", alarmed)
    before = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            solver.point([*map(logic.any, nests), -logic.any(shared)])
    finally:
        signal.signal(signal.SIGALRM, before)
    assert solver.point(nests[0]) is not None


def test_workers_follow_a_plugin_whose_file_is_gone(tmp_path):
    path = tmp_path / "mine.py"
    path.write_text(
        "import sbcgame\n@sbcgame.concept('mine')\ndef mine(game, partition):\n"
        "    yield from (m for m in sbcgame.breakaways(game, partition) if m.benefits(m.movers) is not None"
        " and m.benefits(m.movers))\n"
    )

    class Forgetful(ProcessPoolExecutor):
        def submit(self, *task):
            path.unlink(missing_ok=True)
            return super().submit(*task)

    with sbcgame.isolated_registry(path), Forgetful(1, get_context("spawn")) as pool:
        alone = sbcgame.compare(["mine", "sne"], games(3))
        assert sbcgame.compare(["mine", "sne"], games(3), executor=pool) == alone
    assert alone.proved_up_to("sne", "mine") == 3


def test_jobs_give_the_same_answer(graph):
    assert sbcgame.compare(THREE, games(), jobs=2).proved == graph.proved


def answers_of_cvc5(text):
    import cvc5

    found = []
    for script in text.split("(reset)")[:-1]:
        manager = cvc5.TermManager()
        solver, symbols = cvc5.Solver(manager), cvc5.SymbolManager(manager)
        parser = cvc5.InputParser(solver, symbols)
        parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "proof")
        while not (command := parser.nextCommand()).isNull():
            found += command.invoke(solver, symbols).split()
    return found


def test_a_second_solver_agrees(graph):
    assert answers_of_cvc5(graph.to_smtlib("sne", "fne2")) == ["unsat"] * (1 + 2 + 5 + 15)
    assert answers_of_cvc5(graph.to_smtlib("fne1", "fne2")) == ["unsat"] * (1 + 2 + 5)
    weakened = "\n".join(
        line for line in graph.to_smtlib("sne", "fne2").split("\n") if "under sne" not in line
    )
    assert "sat" in answers_of_cvc5(weakened.replace("(set-info :status unsat)", ""))


def test_a_second_solver_agrees_on_a_theorem():
    graph = sbcgame.compare(["majority-in", "individual"], games(2))
    assert answers_of_cvc5(graph.to_smtlib("majority-in", "individual")) == ["unsat"] * (1 + 2 + 1)


@pytest.mark.parametrize(
    ("goal", "concept", "model", "players"),
    [
        ("no-equilibrium", "sne", "sbc", 4),
        ("stability", "ne", "sbc", 4),
        ("anarchy", "nash", "sbp", 5),
        ("cycle", "nash", "sbp", 3),
    ],
)
def test_a_second_solver_agrees_on_searches(unchecked_formulas, goal, concept, model, players):
    found = sbcgame.search(goal, concept, sbcgame.symbolic_games(model, players))
    assert found.proved_up_to == players
    assert set(answers_of_cvc5(found.to_smtlib())) == {"unsat"}
    assert f"; {players} players" in found.to_smtlib()


def test_results_are_saved_with_their_reach(graph, tmp_path):
    for result in (
        graph,
        sbcgame.search("anarchy", "ne", games()),
        sbcgame.search("cycle", "nash", games(2)),
    ):
        sbcgame.save(result, tmp_path / "saved.json")
        loaded = sbcgame.load(tmp_path / "saved.json")
        assert loaded == result == pickle.loads(pickle.dumps(result))
        with pytest.raises(sbcgame.InputError, match="prove it again"):
            loaded.to_smtlib()


def test_proved_arrows_look_different_from_unrefuted_ones(graph):
    from sbcgame.plot import draw

    swept = sbcgame.compare(THREE, sbcgame.all_games("sbc", 4, max_volume=4))
    for shown, mark in {
        "to_dot": "n ≤ 4",
        "to_mermaid": "n ≤ 4",
        "to_tikz": r"n \le 4",
        "_repr_html_": "n≤4",
    }.items():
        assert mark in getattr(graph, shown)()
        assert mark not in getattr(swept, shown)()
    assert {n for *_, n in graph.to_networkx().edges(data="proved_up_to")} == {4}
    assert "n≤4" in {text.get_text() for text in draw(graph).axes[0].texts}
    with pytest.raises(sbcgame.InputError, match="proves nothing"):
        swept.to_smtlib()


def test_the_command_line(unchecked_formulas, cli):
    proved = cli("compare fne1 fne2 --max-players 4 --prove --json --smtlib proof.smt2")
    assert {"premise": "fne2", "conclusion": "fne1", "proved_up_to": 4} in proved.json()["proved"]
    assert "(check-sat)" in Path("proof.smt2").read_text()
    assert (
        cli("search no-equilibrium -c nash --model additive --symmetric 1 --max-players 3 --prove").status
        == 1
    )
    assert cli("search no-equilibrium -c sne --prove --time-limit 0").status == 3
    with stop_at(3, KeyboardInterrupt):
        stopped = cli("compare fne1 fne2 --prove -o graph.json")
    assert (stopped.status, "proved for up to 2 players" in stopped.out) == (130, True)
    assert not Path("graph.json").exists()
    for line in (
        "--prove --random 5",
        "--prove --max-volume 5",
        "--smtlib proof.smt2",
        "--prove --model hedonic-function",
    ):
        refused = cli(f"compare nash core {line}")
        assert (refused.status, len(refused.err.splitlines())) == (2, 1)


def test_a_sweep_takes_a_time_limit_too():
    def some_games():
        yield from sbcgame.all_games("sbc", 3, max_volume=3)
        raise sbcgame.OutOfTime

    graph = sbcgame.compare(THREE, some_games(), time_limit=60)
    assert (graph.stopped, graph.caption.endswith("; out of time")) == ("out of time", True)
    assert 0 < graph.games <= 12


def test_a_saved_answer_counts_only_for_the_formula_that_was_solved(tmp_path):
    settings = types.ModuleType("settings")

    @sbcgame.concept("tabled")
    def tabled(game, partition):
        moves = sbcgame.unilateral_moves(game, partition)
        return [move for move in moves if move.gain(move.movers[0]) > getattr(settings, "fe" + "e")]

    def equal():
        found = sbcgame.compare([tabled, "nash"], sbcgame.symbolic_games("additive", 2), checkpoint=place)
        return len(found.classes) == 1

    place = tmp_path / "place.json"
    for settings.fee in (0, 100, 0):
        assert equal() == (settings.fee == 0)


def test_a_checkpoint_of_version_2_opens_and_vouches_for_no_proof(unchecked_formulas, graph, tmp_path):
    saved = json.loads((Path(__file__).parent / "checkpoint-2.json").read_text())
    saved["answers"] = {key: ["none", [], [], False] for key in saved["answers"]}
    (place := tmp_path / "place.json").write_text(json.dumps(saved))
    with pytest.raises(sbcgame.InputError, match="different"):
        sbcgame.compare(THREE[1:], games(), checkpoint=place)
    assert json.loads(place.read_text()) == saved
    assert sbcgame.compare(THREE, games(), checkpoint=place).proved == graph.proved


def test_threads_do_not_share_a_tracer(graph):
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(3) as threads:
            assert sbcgame.compare(THREE, games(), executor=threads) == graph
    finally:
        sys.setswitchinterval(interval)


@pytest.mark.parametrize("model", ["ranked", "owners"])
def test_the_time_limit_holds_while_the_first_games_are_set_up(model):
    many = sbcgame.symbolic_games(model, 12, min_players=12)
    with pytest.raises(sbcgame.OutOfTime):
        sbcgame.compare(["nash", "core"], many, time_limit=0)
    for goal in ("anarchy", "no-equilibrium"):
        assert sbcgame.search(goal, "nash", many, time_limit=0).stopped == "out of time"


def test_a_proof_by_workers_is_not_exported_after_its_code_has_changed():
    fee = 0

    @sbcgame.concept("costly", anonymous=True)
    def costly(game, partition):
        for move in sbcgame.unilateral_moves(game, partition):
            if move.gain(move.movers[0]) > fee:
                yield move

    graphs = sbcgame.symbolic_games("fractional", 3, symmetric=1, among=[0, 1])
    with ThreadPoolExecutor(1) as executor:
        found = sbcgame.search("anarchy", costly, graphs, executor=executor)
    assert "(check-sat)" in found.to_smtlib()
    fee = 5
    with pytest.raises(sbcgame.InputError, match="has changed since this proof"):
        found.to_smtlib()
