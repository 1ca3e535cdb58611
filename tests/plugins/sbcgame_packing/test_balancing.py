"""The fast paths and the files of load balancing."""

import io
import random
import warnings
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sbcgame
from sbcgame import InputError
from sbcgame_packing.balancing import shortcuts, two_machines
from sbcgame_packing.balancing.even_finish import even_schedule
from sbcgame_packing.balancing.makespan import shorter_schedules
from sbcgame_packing.scheduling import LoadBalancing

SIZES = st.integers(1, 40) | st.sampled_from([Fraction(7, 2), 10**20 + 1])
JOBS = [4, 4, 3, 3, 2]


def jobs(sizes, **machines):
    return sbcgame.new_game("load-balancing", sizes=sizes, **machines)


def least_makespan(sizes, count):
    loads = {(0,) * count}
    for size in sizes:
        loads = {
            tuple(sorted((*one[:m], one[m] + size, *one[m + 1 :]))) for one in loads for m in range(count)
        }
    return min(map(max, loads))


@settings(max_examples=30)
@given(st.lists(SIZES, min_size=9, max_size=10), st.integers(1, 4), st.sampled_from([1, Fraction(3, 2)]))
def test_equal_machines_get_the_least_makespan(sizes, count, speed):
    least = Fraction(least_makespan(sizes, count)) / speed
    game = jobs(sizes, speeds=[speed] * count)
    fewer = jobs(sizes, speeds=[speed] * 5, max_coalitions=count)
    for found in (sbcgame.best(game, "nash"), sbcgame.optimum(game), sbcgame.optimum(fewer)):
        assert (found.welfare, found.proven) == (least, True)
    assert sbcgame.check(game, sbcgame.best(game, "nash").partition, "nash", shortcuts=False)


@settings(max_examples=30)
@given(st.lists(st.integers(1, 99), min_size=1, max_size=8), st.integers(1, 4))
def test_every_schedule_and_bound_on_the_way_is_true(sizes, count):
    least = least_makespan(sizes, count)
    for loads, bound in shorter_schedules([sizes, *[[]] * (count - 1)]):
        assert len(loads) == count and sorted(size for one in loads for size in one) == sorted(sizes)
        assert bound <= least <= max(map(sum, loads))


def test_the_worst_case_of_the_largest_job_first_is_mended():
    game = jobs([20, *range(20, 40), *range(20, 40)], machines=20)
    found = sbcgame.optimum(game, 20)
    assert (game.welfare(game.initial_partition()), found.welfare, found.proven) == (79, 60, True)


@settings(max_examples=25)
@given(st.lists(SIZES, min_size=9, max_size=24), st.lists(SIZES, min_size=1, max_size=5), st.integers(0, 99))
def test_nash_agrees_with_its_definition(sizes, speeds, seed):
    game = jobs(sizes, speeds=[*speeds, speeds[0]])
    homes = random.Random(seed).choices(range(game.label_count), k=len(sizes))
    start = [[job for job in game.players if homes[job] == m] for m in range(game.label_count)]
    fast, plain = (sbcgame.dynamics(game, "nash", start, max_steps=30, shortcuts=s) for s in (True, False))
    assert (fast.steps, fast.end) == (plain.steps, plain.end)
    fresh, settled = sbcgame.solve(game, "nash"), sbcgame.solve(game, "nash", start)
    assert fresh == game.initial_partition() and game.welfare(settled) <= game.welfare(start)
    assert all(sbcgame.check(game, found, "nash", shortcuts=False) for found in (fresh, settled))


def test_machines_are_a_way_to_give_the_speeds_and_still_a_bound_of_the_family(cli, tmp_path):
    assert repr(jobs(JOBS, machines=2)) == repr(jobs(JOBS, speeds=[1, 1]))
    for wrong, cause in (
        ({}, "--machines"),
        ({"machines": 0}, "from 1"),
        ({"machines": 2, "speeds": [1]}, "but"),
    ):
        with pytest.raises(InputError, match=cause):
            jobs(JOBS, **wrong)
    assert {g.speeds for g in sbcgame.all_games("load-balancing", 1, machines=1)} == {(1,), (2,), (3,)}
    (tmp_path / "jobs.csv").write_text("job,time\na,4\nb,4\nc,3\nd,3\ne,2\n")
    assert "8 (proven)" in cli(f"optimum {tmp_path / 'jobs.csv'} --model load-balancing --machines 2").out


def test_a_subclass_keeps_its_own_machines():
    @sbcgame.model("workshop")
    class Workshop(LoadBalancing):
        machines: int = sbcgame.parameter(int, "Those in the other hall.")

    assert sbcgame.new_game(Workshop, sizes=JOBS, speeds=[1], machines=7).machines == 7


def loaded(text, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        game = sbcgame.load(io.StringIO(text), "load-balancing", **options)
    return game, " ".join(str(each.message) for each in caught)


@pytest.mark.parametrize(
    ("text", "options", "doubt"),
    [
        ("2\n5\n4\n4\n3\n3\n2\n", {}, ""),
        ("2\r\n5\r\n4 4 3 3 2", {"machines": 2}, ""),
        ("2 5\n4\n4\n3\n3\n2\n", {"machines": 2}, ""),
        ("2\n5\n4\n4\n3\n3\n2\n8\n", {}, ""),
        ("2,5\n4,4,3,3,2\n", {}, ""),
        ("p p_cmax 5 2\n4 4 3 3 2 0\n", {}, ""),
        ("2\n5\n4\n4\n3\n3\n2\n", {"speeds": "1,1"}, "--format table"),
        ("2\n5\n4\n4\n3\n3\n2\n", {"speeds": "1,1", "format": "machines-and-jobs"}, ""),
        ("9 5\n4 4 3 3 2\n", {"machines": 2}, "9 machines of the file give way"),
        ("5 2\n4 4 3 3 2\n", {}, "--format jobs-and-machines"),
        ("Monday\n2\n5\n4\n4\n3\n3\n2\n", {}, "title"),
        ("4\n4\n3\n3\n2\n", {"machines": 2}, ""),
    ],
)
def test_counts_at_the_top_are_no_jobs(text, options, doubt):
    game, said = loaded(text, **options)
    assert game == jobs(JOBS, machines=2) and doubt in said and bool(said) == bool(doubt)


def test_jobs_that_look_like_counts_can_be_read_and_a_short_file_is_noticed():
    assert loaded("2\n1\n4\n", machines=2, format="table") == (jobs([2, 1, 4], machines=2), "")
    assert loaded("1 2\n2 3\n", machines=2, column=2)[0].sizes == (2, 3)
    assert loaded("size\n4,2\n3\n2\n", machines=2, decimal=",")[0].sizes == (Fraction(21, 5), 3, 2)
    assert loaded("3\n3\n2\n2\n2\n", machines=2)[0].sizes == (3, 3, 2, 2, 2)
    assert "--format machines-and-jobs" in loaded("time\n3\n1\n4\n", machines=2)[1]
    assert "but 4 sizes follow" in loaded("2\n5\n4\n4\n3\n3\n", machines=2)[1]
    for text in ("2\n5\n4\n4\n3\n3\n", "2 5\n4\n4\n3\n3\n", "p p_cmax 5 2\n4 4 3 3 0\n"):
        with pytest.raises(InputError, match=r"5 jobs, but (has )?4 sizes"):
            loaded(text)
    with pytest.raises(InputError, match="line 4"):
        loaded("2\n2\n4\n-3\n")


@pytest.mark.parametrize("largest", [9, 10**6, 10**30])
def test_the_arrays_for_two_machines_give_the_extremes_of_the_definition(largest, monkeypatch):
    monkeypatch.setattr(two_machines, "_JOBS_AT_ONCE", 4)
    monkeypatch.setattr(shortcuts, "_JOBS_FOR_ARRAYS", range(9))
    monkeypatch.setattr(shortcuts, "_LOADS_FOR_ARRAYS", 0)
    rng = random.Random(largest)
    for count in (1, 3, 6, 7):
        sizes = [rng.randint(1, largest) for _ in range(count)]
        game = sbcgame.new_game("load-balancing", sizes=sizes, speeds=[rng.randint(1, 4), Fraction(3, 2)])
        for goal, offers in (
            (sbcgame.worst, shortcuts.worst(game)),
            (sbcgame.best, shortcuts.best(game, None)),
        ):
            *_, (machines, bound) = offers
            assert sbcgame.check(game, machines, "nash", shortcuts=False)
            assert game.welfare(machines) == bound == goal(game, "nash", shortcuts=False).welfare


def test_a_schedule_that_finishes_evenly_is_optimal(monkeypatch):
    monkeypatch.setattr(shortcuts, "_SEARCHABLE_JOBS", 0)
    rng = random.Random(0)
    found = 0
    for _ in range(30):
        sizes = [rng.randint(1, 9) for _ in range(5)]
        speeds = rng.sample(range(1, 6), rng.choice([2, 3]))
        machines = even_schedule(sizes, speeds)
        if machines is not None:
            found += 1
            game = jobs(sizes, speeds=speeds)
            best = sbcgame.best(game, "nash")
            assert game.welfare(machines) == best.welfare == sbcgame.optimum(game, shortcuts=False).welfare
            assert best.proven and sbcgame.check(game, best.partition, "nash", shortcuts=False)
    assert 5 < found < 30
