"""A result says no more than was proved."""

import functools
import math
from fractions import Fraction

import pytest
import sympy

import sbcgame
from sbcgame import exact, symbolic_games
from sbcgame import unilateral_moves as moves
from sbcgame.parameters import list_of
from sbcgame_hedonic.matrix import Additive
from sbcgame_sbc.model import BinCovering


@sbcgame.concept("costly")
def costly(game, partition):
    yield from (move for move in moves(game, partition) if move.gain(move.movers[0]) > 100)


def sponsored(game, partition):
    for move in costly(game, partition):
        for host in move.hosts:
            for other in move.members:
                if game.values[host][other] > 0:
                    break
            else:
                break
        else:
            yield move


def consent(game, partition):
    for move in costly(game, partition):
        if -1 not in {sympy.sign(move.gain(host)) for host in move.hosts}:
            yield move


def cached(game, partition):
    @functools.cache
    def hurt(host, mover):
        return game.values[host][mover] < 0

    yield from (m for m in costly(game, partition) if not any(hurt(h, *m.movers) for h in m.hosts))


def asks_the_verdict(game, partition):
    verdict = sbcgame.check(game, partition, costly)
    if not verdict and not verdict.deviation.harms(verdict.deviation.hosts):
        yield verdict.deviation


@pytest.mark.parametrize("function", [sponsored, consent, cached, asks_the_verdict])
def test_a_threshold_hides_no_counterexample(function):
    weaker = sbcgame.concept("weaker")(function)
    graph = sbcgame.compare([weaker, costly], symbolic_games("additive", 3))
    assert (graph.proved_up_to(costly, weaker), graph.proved_up_to(weaker, costly)) == (3, 1)
    assert graph.counterexample(weaker, costly).game.player_count == 2


def test_a_definition_gets_the_same_deviation_with_shortcuts():
    seen = []

    @sbcgame.concept("asking")
    def asking(game, partition):
        seen.extend(sbcgame.check(game, partition, "sne", shortcuts=s).deviation for s in (True, False))
        return []

    sbcgame.check(sbcgame.new_game("sbc", sizes=[5, 5, 4, 2, 2, 1], volume=6), "0,1,2|3,4,5", asking)
    assert seen[0] == seen[1] is not None


def test_a_requirement_with_an_empty_complaint_is_met():
    def living_wage(game, partition):
        paid = game.payoff_values(partition)
        return "; ".join(f"player {p} gets under 100" for p in partition.players if paid[p] < 100)

    decent = sbcgame.concept("decent", requires=living_wage)(lambda game, partition: [])
    graph = sbcgame.compare([decent, "nash"], symbolic_games("additive", 4))
    assert graph.counterexample(decent, "nash").game.player_count == 4


def test_those_left_in_a_forbidden_coalition_do_not_count():
    games = symbolic_games("connected", 3, symmetric=1, max_coalitions=1, remainder="free")
    found = sbcgame.search("no-equilibrium", "nash", games)
    assert (found.game.player_count, found.proved_up_to, found.remainder_decided) == (3, 2, True)


@sbcgame.model("ones-and-threes", payoff="value-sum")
class OnesAndThrees(Additive):
    def allows(self, coalition):
        return len(coalition) in (1, 3)


@pytest.mark.parametrize("domain", [symbolic_games, functools.partial(sbcgame.all_games, max_value=1)])
def test_a_result_notes_where_the_remainder_decided(unchecked_formulas, domain):
    graph = sbcgame.compare(["individually-rational", "perfect", "pareto"], domain(OnesAndThrees, 3))
    assert graph.remainder_decided
    assert 'is void, and with remainder="free" the answer differs' in graph.caption
    plain = sbcgame.search("no-equilibrium", "pareto", domain(OnesAndThrees, 3))
    assert not plain.remainder_decided
    assert "remainder" not in str(plain)


@sbcgame.model("mutual", payoff="value-sum")
class Mutual(Additive):
    def validate(self):
        if any(self.values[i][j] != self.values[j][i] for i in self.players for j in self.players):
            raise sbcgame.InputError("not symmetric")


@pytest.mark.parametrize(
    "domain",
    [
        symbolic_games,
        sbcgame.all_games,
        functools.partial(sbcgame.random_games, examples=5, max_value=1, dislike=1),
    ],
)
def test_games_that_validate_refuses_are_left_out_and_the_result_says_so(domain):
    found = sbcgame.search("no-equilibrium", "nash", domain(Mutual, max_players=3))
    assert (bool(found), found.proved_up_to or found.games > 3) == (False, 3 if found.proof else True)
    assert "as far as its validate accepts them" in found.domain


def test_a_model_does_not_quote_the_ranges_of_its_base():
    @sbcgame.model("big-items")
    class BigItems(BinCovering):
        @classmethod
        def unknowns(cls, players, unknown):
            volume = unknown.real(above=0)
            return {"sizes": [unknown.real(at_least=volume / 2) for _ in range(players)], "volume": volume}

    assert "with any parameters in the ranges of its unknowns" in str(symbolic_games(BigItems, 3))


def test_a_branch_in_the_unknowns_is_refused_with_its_line():
    @sbcgame.model("either", payoff="equal")
    class Either(sbcgame.SharingGame):
        skills: tuple = sbcgame.parameter(list_of(exact.number), "Skills.", per_player=True)

        @classmethod
        def unknowns(cls, players, unknown):
            skill = unknown.real()
            unknown.assume(skill > 1 or skill < 0)
            return {"skills": [skill] * players}

    line = Either.unknowns.__code__.co_firstlineno + 3
    with pytest.raises(sbcgame.NotProvable, match=rf"test_statements.py, line {line}\): .* with \| and &"):
        sbcgame.search("no-equilibrium", "nash", symbolic_games(Either, 2))


def test_which_cycles_were_ruled_out_is_in_the_text_and_the_export(unchecked_formulas):
    def alone(game, partition):
        return len(partition) == game.player_count

    games = symbolic_games("ranked", 3)
    found = sbcgame.search("cycle", "core", games, where=alone, best_response=True, max_length=2)
    head, title = found.to_smtlib().split("\n")[:2]
    for text in (str(found), head):
        assert "reached within 2 steps from starts that pass alone" in text
        assert "best responses only" in text
    assert "2 core best responses through it, which up to 2 of them reach from a start" in title


@pytest.mark.parametrize(
    "pay",
    [
        lambda own: -math.inf if min(own) < 0 else sum(own),
        lambda own: (*sorted((value for value in own if value > 0), reverse=True), 0),
    ],
    ids=["minus infinity", "tuples"],
)
def test_best_responses_with_any_payoffs(few_paths, pay):
    rule = sbcgame.payoff_rule("odd", anonymous=True)(
        lambda game, coalition: [pay([game.values[p][q] for q in coalition]) for p in coalition]
    )
    games = symbolic_games("additive", 3, payoff=rule, welfare="egalitarian")
    found = sbcgame.search("cycle", "individual", games, best_response=True)
    assert (found.proved_up_to, found.game.player_count) == (2, 3)


def test_the_last_question_makes_a_price_exact():
    found = sbcgame.search("anarchy", "k-core:2", symbolic_games("fractional", 3, symmetric=1))
    assert (found.value, found.proved_up_to, found.by_players[-1].exact) == (Fraction(1, 2), 3, True)


@pytest.mark.parametrize("readings", range(0, 400, 25))
def test_a_limit_within_a_price_is_out_of_time(counted_clock, readings):
    from sbcgame.proofs.questions.prices import WorstPrice
    from sbcgame.registry import current_registry

    game = sbcgame.new_game("fractional", values=[[0, 4, 3], [4, 0, -9], [3, -9, 0]])
    core = current_registry().get("concept", "core")
    prover = WorstPrice(symbolic_games("fractional", 3), (core,), of_best=True)
    try:
        with sbcgame.clock.limit(readings / 20_000):
            price = prover.price_of(game)[0]
    except sbcgame.OutOfTime:
        return
    assert price == 1


def test_the_fewest_players_are_claimed_only_if_fewer_were_settled(cli, tmp_path):
    (tmp_path / "mine.py").write_text(
        "import sbcgame\n"
        "never = sbcgame.concept('never')(lambda game, partition: [])\n"
        "@sbcgame.concept('unit')\n"
        "def unit(game, partition):\n"
        "    v, n = game.values, game.player_count\n"
        "    yield from ['round'] * (n == 2 and v[0][1] ** 2 == 2)\n"
        "    yield from three(game, partition)\n"
        "three = sbcgame.concept('three')(lambda game, partition: ['many'] * (game.player_count > 2))\n"
    )
    line = "--plugin mine.py compare never three {} --model additive --max-players 3 --prove"
    assert "each by the smallest game found" in cli(line.format("unit")).out
    assert "each by a game of the fewest players" in cli(line.format("")).out
    assert "each by the smallest game found" in cli(line.format("--min-players 3")).out


def test_a_result_knows_a_concept_by_the_name_that_it_was_given(unchecked_formulas):
    graph = sbcgame.compare(["factor-core:1.5", "core"], symbolic_games("additive", 2, dislike=0))
    assert graph.proved_up_to("core", "factor-core:1.5") == 2


@pytest.mark.parametrize("domain", [symbolic_games, sbcgame.all_games])
def test_games_without_a_partition_are_left_out_in_so_many_words(domain):
    found = sbcgame.search("no-equilibrium", "nash", domain("load-balancing", 3, max_members=1))
    assert (bool(found), found.domain.endswith("in which some partition is allowed")) == (False, True)


def test_a_promise_that_depends_on_the_game_hides_no_remainder():
    @sbcgame.model("escorted", payoff="value-sum")
    class Escorted(Additive):
        def allows(self, coalition):
            return len(coalition) > 1 or max(self.values[coalition[0]]) <= 100

        @property
        def forbids_supersets(self):
            return max(map(max, self.values)) <= 100

    @sbcgame.concept("shy")
    def shy(game, partition):
        for move in moves(game, partition):
            if len(move.deserted) == 1 and max(game.values[move.deserted[0]]) > 100:
                yield move

    always = sbcgame.concept("always")(lambda game, partition: [])
    assert sbcgame.compare([always, shy], symbolic_games(Escorted, 2)).remainder_decided


def test_a_validate_that_singles_out_a_player_allows_no_renaming():
    @sbcgame.model("chaired", payoff="proportional")
    class Chaired(BinCovering):
        def validate(self):
            if self.sizes[0] > 1000 * self.sizes[-1]:
                raise sbcgame.InputError("the chair dwarfs the last")

    @sbcgame.concept("even", anonymous=True)
    def even(game, partition):
        if len(partition) == 1 and sum(max(game.sizes) > 1000 * size for size in game.sizes) == 4:
            yield "a giant"

    always = sbcgame.concept("always", anonymous=True)(lambda game, partition: [])
    assert not sbcgame.compare([always, even], symbolic_games(Chaired, 5, min_players=5)).implies(
        always, even
    )
