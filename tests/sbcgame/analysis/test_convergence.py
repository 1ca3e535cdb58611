import networkx
import pytest

import sbcgame
from sbcgame.files import from_document, to_document
from toys import chase

GAMES = list(sbcgame.drawn_games("additive", 4, "uniform:-3,4", examples=40, seed=3))


@pytest.mark.parametrize("concept", ["nash", "core"])
def test_the_answers_are_those_of_the_graph_of_moves(concept):
    seen, definition = set(), sbcgame.registry.current_registry().get("concept", concept)
    for game in GAMES:
        every = list(sbcgame.partitions(game))
        graph = networkx.DiGraph({p: [move.result for move in definition(game, p)] for p in every})
        for start in every[::7]:
            reach = graph.subgraph({start, *networkx.descendants(graph, start)})
            some = any(degree == 0 for _, degree in reach.out_degree)
            found = sbcgame.convergence(game, concept, start)
            assert (found.some, found.every) == (some, networkx.is_directed_acyclic_graph(reach))
            seen.add((found.some, found.every))
            for run in (found.converging, found.diverging):
                if run is not None:
                    assert run.start == start and networkx.is_path(graph, run.partitions)
                    assert bool(sbcgame.check(game, run.final, concept)) == run.converged != bool(run.cycle)
    assert len(seen) == 3 or concept == "core"


def test_a_random_run_may_go_on_past_a_repeat():
    game = next(g for g in GAMES if sbcgame.convergence(g, "nash").answers == {"some": True, "every": False})
    runs = (sbcgame.dynamics(game, "nash", order="random", seed=seed) for seed in range(200))
    seed, stopped = next((seed, run) for seed, run in enumerate(runs) if run.end == "cycle")
    longer = sbcgame.dynamics(game, "nash", order="random", seed=seed, stop_at_repeat=False)
    assert longer.converged and longer.partitions[: len(stopped) + 1] == stopped.partitions
    ends = [
        sbcgame.dynamics(chase(), "nash", order=o, max_steps=9, stop_at_repeat=False).end
        for o in ("random", "first")
    ]
    assert ends == ["step limit", "cycle"]


def test_stuck_and_out_of_time():
    never = sbcgame.concept("never")(lambda game, partition: ["no"])
    assert sbcgame.convergence(GAMES[0], never).diverging.end == "stuck"
    with pytest.raises(sbcgame.OutOfTime):
        sbcgame.convergence(GAMES[0], "nash", time_limit=0).some  # noqa: B018


def test_the_commands(cli):
    game = "--model additive --values '0,1;-1,0' -c nash"
    result = cli(f"convergence {game} --json")
    assert (result.status, result.json()["some"], result.json()["every"]) == (1, False, False)
    assert to_document(from_document(result.json())) == result.json()
    assert cli("convergence --sizes 1,1,1 --volume 2 -c ne").status == 0
    assert cli(f"convergence {game} --only some --time-limit 0").status == 3
    assert "step limit" in cli(f"dynamics {game} --order random --no-stop-at-repeat --max-steps 5").out


def test_a_result_says_that_only_best_responses_were_followed(tmp_path):
    game = sbcgame.new_game("additive", values=[[0, 1], [1, 0]])
    sbcgame.save(sbcgame.convergence(game, "nash", best_response=True), tmp_path / "found.json")
    assert str(sbcgame.load(tmp_path / "found.json")).startswith("by best responses, every run")
    assert str(sbcgame.convergence(game, "nash")).startswith("every run")
