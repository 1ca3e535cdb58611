import json
import os
import subprocess
import sys
from fractions import Fraction
from functools import partial
from itertools import permutations, product

import attrs
import pytest
from hypothesis import strategies as st

import sbcgame
from sbcgame import all_games, random_games
from sbcgame.testing import ConformanceError, verify
from sbcgame_sbc.model import BinCovering, SizedCovering
from sbcgame_stability.individuals import nash
from sbcgame_variants.online.myopic import online_myopic
from toys import sbc

ALL_ORDERS = {
    sbc(sizes, volume)
    for volume in (2, 3, 4)
    for count in (1, 2, 3)
    for sizes in product(range(1, volume), repeat=count)
}
senior = sbcgame.payoff_rule("senior", models=sbcgame.SharingGame, anonymous=False)(
    lambda game, coalition: [game.worth(coalition)] + [0] * (len(coalition) - 1)
)
rising = sbcgame.concept("rising", anonymous=False)(
    lambda game, _: ["rises"] * (game.sizes[0] < game.sizes[-1])
)
always = sbcgame.concept("always", anonymous=True)(lambda game, partition: [])


def small(model="sbc", **options):
    return all_games(model, 3, max_volume=4, **options)


def test_the_order_of_arrival_is_swept():
    found = sbcgame.search("anarchy", "online-farsighted", all_games("sbc", 5, max_volume=3))
    assert found.value == Fraction(1, 2)
    graph = sbcgame.compare(["online-myopic", "nash"], all_games("sbp", 4, max_volume=4))
    assert not graph.implies("online-myopic", "nash")
    assert "every order" in graph.caption


def test_any_part_that_is_not_anonymous_brings_every_order():
    first = sbcgame.welfare_function("first", anonymous=False)(lambda game, p: game.payoff_values(p)[0])
    where = sbcgame.partition_filter("where", anonymous=False)(lambda game, partition: True)
    assert sorted(map(repr, small().for_parts(rising))) == sorted(map(repr, ALL_ORDERS))
    assert len(small(payoff=senior)) == len(small(welfare=first)) == 56
    assert sbcgame.compare(["ne", "sne"], small(), where=where).games == 56
    assert sbcgame.search("cycle", "ne", small(), where=where).games == 56
    assert sbcgame.compare(["ne", "sne"], small()).games == 31


@pytest.mark.parametrize(
    ("model", "bounds"),
    [
        ("additive", {"dislike": 0}),
        ("ranked", {"max_choices": 1}),
        ("vector", {}),
        ("weighted-majority", {}),
        ("earnings", {"max_volume": 3}),
    ],
)
def test_every_distinct_order_comes_once(model, bounds):
    family = all_games(model, 3, **bounds)
    renamed = {game.renamed(order) for game in family for order in permutations(game.players)}
    found = list(family.for_parts(sbcgame.ignores("the order of the dimensions")(rising)))
    assert (len(found), set(found)) == (len(renamed), renamed)


def test_groups_count_once_whatever_they_are_called():
    assert len(small("owners").for_parts(rising)) == 6 * 1 + 14 * 2 + 36 * 5
    assert len(random_games("families", 2, max_volume=3)) == 3 * 1 + 5 * 2


def test_a_fixed_parameter_of_the_players_meets_every_order_of_the_rest():
    expected = {
        (game.sizes, game.volume) for game in ALL_ORDERS if game.player_count == 3 and game.volume < 4
    }
    for make in (all_games, partial(random_games, examples=9)):
        games = make("owners", 3, max_volume=3, owners="a,a,b")
        assert sorted((game.sizes, game.volume) for game in games) == sorted(expected)
    assert len(small(names="a,b,c")) == 15
    assert len(small(volume=4)) == len(set(small(volume=4))) == 19


def test_what_is_assumed_is_said():
    silent = attrs.evolve(nash, name="silent", anonymous=None)
    graph, finding = sbcgame.compare([silent, "ne"], small()), sbcgame.search("cycle", silent, small())
    for text in (repr(graph), graph.to_json(), graph.to_dot(), str(finding)):
        assert "silent is assumed anonymous" in text
    assert "assumed" not in sbcgame.compare([silent, "ne"], list(small())).caption
    assert "assumed" not in sbcgame.compare([silent, rising], small()).caption


def test_survival_says_which_orders_it_tried(cli, tmp_path):
    (tmp_path / "mine.py").write_text(
        "import sbcgame\nfrom sbcgame_variants.payoff import equal as _equal\n"
        "a = sbcgame.payoff_rule('ordered', anonymous=False)(_equal.function)\n"
        "b = sbcgame.payoff_rule('silent')(_equal.function)"
    )
    line = "--plugin mine.py survival --payoff ordered --payoff silent --max-players 3 --max-volume 4"
    out, domains = cli(line).out, cli(f"{line} --json").json()["domains"]
    assert "Under ordered the items come in every order: 56 games" in out
    assert "silent is assumed anonymous" in out
    assert "silent is assumed anonymous" in domains["silent"]["domain"]


@sbcgame.model("listing")
class Listing(SizedCovering):
    family = classmethod(BinCovering.family.__func__)


@sbcgame.model("sorting")
class Sorting(SizedCovering):
    @classmethod
    def strategy(cls, max_players, max_volume=4):
        sizes = st.lists(st.integers(1, max_volume - 1), min_size=1, max_size=max_players)
        return sizes.map(lambda drawn: {"sizes": sorted(drawn, reverse=True), "volume": max_volume})


@pytest.mark.parametrize("model", [Listing, Sorting])
def test_a_sample_and_its_shrinking_reach_other_orders(model):
    graph = sbcgame.compare([always, rising], random_games(model, 4, max_volume=4, examples=30))
    assert graph.counterexample(always, rising).game.sizes == (1, 2)


@pytest.mark.parametrize("declared", [False, None])
def test_the_kit_tries_an_implication_in_every_order(declared):
    claiming = attrs.evolve(online_myopic, name="claiming", implies=["nash"], anonymous=declared)
    with pytest.raises(ConformanceError, match="claiming implies nash: refuted"):
        verify(claiming, model="sbp", max_players=4, max_volume=4, examples=2)


def test_a_sample_counts_distinct_games():
    sample = random_games("sbc", max_players=3, max_volume=4)
    assert (len(sample), set(sample)) == (56, ALL_ORDERS)
    assert len(set(random_games("sbc", 4, max_volume=5, examples=100))) == 100


SCRIPT = """
import json, sbcgame
from hypothesis import strategies as st
from sbcgame.testing import verify
from sbcgame_sbc.model import SizedCovering

@sbcgame.model("named")
class Named(SizedCovering):
    @classmethod
    def strategy(cls, max_players):
        return st.builds(lambda name: {"sizes": [1], "volume": 1, "names": ["x" + name]}, st.text("ab"))

def drawn():
    return [repr(game) for game in sbcgame.random_games("sbc", 4, max_volume=400, examples=60)]

before = drawn()
import literals
verify(Named, examples=3)
print(json.dumps([before, drawn()]))
"""


def test_a_seed_fixes_the_games_and_nothing_is_left_behind(tmp_path):
    (tmp_path / "literals.py").write_text("NUMBERS = [150, 199, 301]")
    environment = {name: value for name, value in os.environ.items() if not name.startswith("HYPOTHESIS")}
    printed = subprocess.check_output([sys.executable, "-Bc", SCRIPT], cwd=tmp_path, env=environment)
    here = [repr(game) for game in random_games("sbc", 4, max_volume=400, examples=60)]
    assert json.loads(printed) == [here, here]
    assert [path.name for path in tmp_path.iterdir()] == ["literals.py"]


def test_a_sample_is_the_same_in_instalments(monkeypatch):
    whole = list(sbcgame.random_games("sbc", 3, examples=20).members())
    monkeypatch.setattr("sbcgame.families.sample._LEAST_INSTALMENT", 1)
    assert list(sbcgame.random_games("sbc", 3, examples=20).members()) == whole
