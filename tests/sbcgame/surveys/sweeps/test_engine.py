import json
import os
import signal
import weakref
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from multiprocessing import get_context

import pytest

import sbcgame
from toys import sbc

FAMILY = sbcgame.all_games("sbc", max_players=4, max_volume=6)
PLUGIN = """
import sbcgame

@sbcgame.payoff_rule("flat")
def flat(game, coalition):
    return [game.worth(coalition) / len(coalition)] * len(coalition)

def gains(move):
    return move.benefits(move.movers)

@sbcgame.concept("restless")
def restless(game, partition):
    yield from filter(gains, sbcgame.unilateral_moves(game, partition))

@sbcgame.concept("by-name")
def by_name(game, partition):
    if not sbcgame.check(game, partition, "restless") or len(partition) > 1:
        yield "no"
"""


def notebook_concept(on_game=lambda game: None):
    @sbcgame.concept("notebook", anonymous=True)
    def notebook(game, partition):
        on_game(game)
        return [move for move in sbcgame.unilateral_moves(game, partition) if move.benefits(move.members)]

    return notebook


def test_every_executor_gives_the_same_graph_with_plugins_from_a_file(tmp_path):
    (tmp_path / "mine.py").write_text(PLUGIN)
    with sbcgame.isolated_registry(tmp_path / "mine.py"):
        concepts = ["sne", "restless", "by-name", notebook_concept()]
        games = sbcgame.all_games("sbc", max_players=4, max_volume=4, payoff="flat")
        alone = sbcgame.compare(concepts, games)
        assert sbcgame.compare(concepts, games, jobs=2) == alone
        with ThreadPoolExecutor(3) as threads:
            assert sbcgame.compare(concepts, games, executor=threads) == alone
        with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
            assert (
                sbcgame.compare(concepts, list(games), executor=fresh).counterexamples
                == alone.counterexamples
            )


def killer(marker):
    """Kills the first worker process that reaches a certain game in mid-sweep."""
    parent = os.getpid()

    def on_game(game):
        if game.sizes == (3, 2, 1) and os.getpid() != parent and not os.path.exists(marker):
            open(marker, "w").close()
            os.kill(os.getpid(), signal.SIGKILL)

    return on_game


def test_a_dask_cluster_survives_the_death_of_a_worker(tmp_path):
    from distributed import LocalCluster

    concepts = ["ne", "sne", notebook_concept(killer(str(tmp_path / "killed")))]
    local = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path)}
    with LocalCluster(n_workers=2, threads_per_worker=1, silence_logs=50, **local) as cluster:
        graph = sbcgame.compare(concepts, FAMILY, scheduler=cluster.scheduler_address)
    assert (tmp_path / "killed").exists()
    assert graph == sbcgame.compare(concepts, FAMILY)


def test_a_dead_local_worker_is_reported_and_the_sweep_resumes(tmp_path):
    concepts = ["sne", notebook_concept(killer(str(tmp_path / "killed")))]
    with pytest.raises(sbcgame.SbcGameError, match="lost its workers"):
        sbcgame.compare(concepts, FAMILY, jobs=2, checkpoint=tmp_path / "place")
    assert sbcgame.compare(concepts, FAMILY, jobs=2, checkpoint=tmp_path / "place") == sbcgame.compare(
        concepts, FAMILY
    )


def test_an_interrupted_sweep_does_not_repeat_its_work(tmp_path):
    seen, interrupts = [], [sbc([3, 3, 2, 1], 6)]

    def on_game(game):
        seen.append(game)
        if game in interrupts:
            interrupts.clear()
            raise KeyboardInterrupt

    concepts, place = ["ne", "sne", notebook_concept(on_game)], tmp_path / "place.json"
    with pytest.raises(KeyboardInterrupt):
        sbcgame.compare(concepts, FAMILY, checkpoint=place)
    saved = json.loads(place.read_text())
    assert 0 < saved["done"] < len(FAMILY)
    seen.clear()
    resumed = sbcgame.compare(concepts, FAMILY, checkpoint=place)
    assert len(set(seen)) == len(FAMILY) - saved["done"] + len(saved["holders"])
    assert resumed == sbcgame.compare(concepts, FAMILY)


def threshold(most):
    return sbcgame.concept("few")(lambda game, partition: ["many"] * (len(partition) > most))


@pytest.mark.parametrize(
    "change",
    [
        {"concepts": ["sne", threshold(1)]},
        {"concepts": ["ne", threshold(2)]},
        {"concepts": ["ne", sbcgame.concept("few")(lambda game, partition: [])]},
        {"games": [sbc([1, 1, 2], 2)]},
        {"games": [sbc([1, 1, 1], 2, payoff="equal")]},
        {"games": []},
        {"games": FAMILY},
        {"where": "no-leftover"},
    ],
)
def test_a_checkpoint_from_another_sweep_is_refused_and_kept(tmp_path, change):
    sweep = {"concepts": ["ne", threshold(1)], "games": [sbc([1, 1, 1], 2)], "checkpoint": tmp_path / "place"}
    sbcgame.compare(**sweep)
    before = sweep["checkpoint"].read_bytes()
    with pytest.raises(sbcgame.InputError, match="different sweep"):
        sbcgame.compare(**sweep | change)
    assert sweep["checkpoint"].read_bytes() == before


def test_a_checkpoint_sees_a_concepts_arguments_but_not_its_counter(tmp_path):
    calls = 0

    def few(most, game, partition):
        nonlocal calls
        calls += 1
        return ["many"] * (len(partition) > most)

    def run(most):
        concepts = ["ne", sbcgame.concept("few")(partial(few, most))]
        return sbcgame.compare(concepts, [sbc([1, 1, 1], 2)], checkpoint=tmp_path / "place")

    assert run(1) == run(1)
    with pytest.raises(sbcgame.InputError, match="different sweep"):
        run(2)


def test_another_file_is_not_taken_for_a_checkpoint(tmp_path):
    (tmp_path / "thesis.tex").write_text("years of work")
    with pytest.raises(sbcgame.InputError, match="not a checkpoint"):
        sbcgame.compare(["ne", "sne"], FAMILY, checkpoint=tmp_path / "thesis.tex")
    assert (tmp_path / "thesis.tex").read_text() == "years of work"


def test_games_are_let_go_as_the_sweep_proceeds(monkeypatch):
    monkeypatch.setattr("sbcgame.surveys.sweeps.batches._LARGEST_BATCH", 10)
    made, alive = [], []

    def games():
        for game in FAMILY:
            made.append(weakref.ref(game))
            alive.append(sum(reference() is not None for reference in made))
            yield game

    sbcgame.compare(["ne", "sne"], games())
    assert len(alive) > 200
    assert max(alive) < 30
