"""Interchangeable labels: who may rely on them, and that nothing is lost by it."""

import attrs
import pytest

import sbcgame
from sbcgame.explaining import sending_lines_to
from sbcgame.games.label_kinds import LabelKinds
from sbcgame.parts import BOTTLENECK, BY_LOAD, PayoffRule, WelfareFunction
from sbcgame.proofs.labellings import labelled_shapes
from sbcgame.proofs.locality import shapes
from sbcgame.proofs.questions.prices import WorstPrice
from sbcgame.registry import current_registry
from sbcgame.testing import ConformanceError, verify
from sbcgame_packing.scheduling import LoadBalancing, finishing_time, makespan
from standing.labelled import Ferries, ignores_the_numbers, in_a_queue, toll_on_the_first

NASH = current_registry().get("concept", "nash")


def machines(model="load-balancing", sizes=(3, 2, 2, 1), speeds=(1, 2, 1), **options):
    return sbcgame.new_game(model, sizes=sizes, speeds=speeds, **options)


def classes_in(game, concept="nash"):
    return list(sbcgame.equilibria(game, concept, up_to_symmetry=True))


@sbcgame.concept("nobody-leaves-the-last", anonymous=True)
def nobody_leaves_the_last(game, partition):
    for move in NASH(game, partition):
        if partition.coalition_of(move.movers[0]).label != 2:
            yield move


@sbcgame.model("slow-last-machine")
class SlowLastMachine(LoadBalancing):
    def worth(self, coalition):
        return super().worth(coalition) - (coalition.label == 2)


def test_equal_machines_count_once_only_on_request():
    game = machines()
    every = [each for each in sbcgame.partitions(game) if sbcgame.check(game, each, "nash")]
    assert list(sbcgame.equilibria(game, "nash")) == every
    assert classes_in(game) == [each for each in every if LabelKinds([1, 2, 1]).is_first(each)]
    assert 2 * len(classes_in(game)) == len(every)
    assert len(list(sbcgame.partitions(machines(speeds=[1] * 4), up_to_symmetry=True))) == 15


@pytest.mark.parametrize(
    ("game", "concept"),
    [
        (machines(), nobody_leaves_the_last),
        (machines(payoff=toll_on_the_first), "nash"),
        (machines(SlowLastMachine), "nash"),
    ],
    ids=["concept", "rule", "subclass"],
)
def test_no_labels_are_exchanged_for_a_part_that_does_not_declare_it(game, concept):
    assert classes_in(game, concept) == [
        p for p in sbcgame.partitions(game) if sbcgame.check(game, p, concept)
    ]


def test_a_subclass_may_declare_that_it_ignores_the_numbers():
    @ignores_the_numbers
    @sbcgame.model("the-same")
    class TheSame(LoadBalancing):
        pass

    assert classes_in(machines(TheSame)) == classes_in(machines())


def test_a_member_that_is_merely_called_label_kind_declares_nothing():
    @sbcgame.model("named-alike")
    class NamedAlike(SlowLastMachine):
        def label_kind(self, label):
            return "machine"

    assert classes_in(machines(NamedAlike)) == classes_in(machines(SlowLastMachine))


def test_a_listing_shortcut_keeps_its_order_and_serves_up_to_symmetry():
    expected = list(sbcgame.equilibria(machines(), "nash"))
    firsts = classes_in(machines())

    @sbcgame.shortcut(
        "equilibria", model=LoadBalancing, payoff=finishing_time, welfare=makespan, concept="nash"
    )
    def backwards(game):
        return reversed(expected)

    with sbcgame.isolated_registry():
        sbcgame.register(backwards)
        assert list(sbcgame.equilibria(machines(), "nash")) == expected[::-1]
        assert classes_in(machines()) == firsts[::-1]


@pytest.mark.parametrize(("kind", "message"), [(None, "return missing"), ([], "a number, text or tuple")])
def test_a_kind_that_is_none_or_a_list_is_an_error(kind, message):
    @sbcgame.model("careless")
    class Careless(Ferries):
        @sbcgame.label_kind
        def careless(self, label):
            return kind

    with pytest.raises(sbcgame.PluginError, match=message):
        classes_in(sbcgame.new_game(Careless, sizes=[1, 2], ideals=[2, 2]))


def test_only_a_method_about_one_label_can_be_marked():
    with pytest.raises(sbcgame.PluginError, match=r"\(self, label\)"):
        sbcgame.label_kind(lambda self: 0)


@sbcgame.model("all-ferries-alike")
class AllFerriesAlike(Ferries):
    @sbcgame.label_kind
    def alike(self, label):
        return 0


@BY_LOAD
@sbcgame.model("ferries-by-head")
class FerriesByHead(Ferries):
    def worth(self, coalition):
        return super().worth(coalition) * len(coalition)


@pytest.mark.parametrize(
    ("part", "evidence"),
    [
        (AllFerriesAlike, "exchange labels of one kind"),
        (ignores_the_numbers(toll_on_the_first), "exchange labels of one kind"),
        (ignores_the_numbers(nobody_leaves_the_last), "exchange labels of one kind"),
        (FerriesByHead, "differ in their worth"),
        (BY_LOAD(attrs.evolve(in_a_queue, anonymous=False)), "differ in the payoff"),
        (
            BOTTLENECK(attrs.evolve(current_registry().get("welfare function", "utilitarian"), name="sum")),
            "its worst",
        ),
    ],
    ids=["kinds", "rule", "concept", "worth by load", "payoff by load", "bottleneck"],
)
def test_the_kit_finds_a_false_declaration(part, evidence):
    model = part if isinstance(part, type) else Ferries
    rule = part if isinstance(part, PayoffRule) else None
    games = [sbcgame.new_game(model, sizes=[1, 2, 1, 3], ideals=[3, 1, 3], payoff=rule)]
    if isinstance(part, WelfareFunction):
        games = [attrs.evolve(games[0], welfare_function=part)]
    with pytest.raises(ConformanceError, match=evidence):
        verify(part, games=games)


def test_the_kit_accepts_true_declarations():
    assert "labels of one kind are alike" in str(verify(Ferries, max_players=4, examples=4))


def test_the_log_says_which_declaration_the_search_by_loads_lacks():
    lines = []
    with sending_lines_to(lines.append):
        sbcgame.worst(machines(sizes=[1, 2] * 4, payoff=in_a_queue), "nash")
    assert any("search by loads" in line and "in-a-queue does not declare BY_LOAD" in line for line in lines)
    assert any("branch and bound with labels: ran" in line for line in lines)


def test_a_proof_takes_each_partition_up_to_an_exchange_of_players_and_equal_labels():
    kinds = LabelKinds([1, 2, 1])

    def form(partition):
        return sorted((len(coalition), kinds.class_of[coalition.label]) for coalition in partition)

    expected = {tuple(form(each)) for each in sbcgame.partitions(machines(sizes=[1] * 5))}
    assert sorted(tuple(form(each)) for each in labelled_shapes(shapes(5), 3, kinds)) == sorted(expected)


def test_a_proof_exchanges_only_labels_that_are_alike_in_all_its_games():
    def kinds_in(concept=NASH, **fixed):
        prover = WorstPrice(sbcgame.symbolic_games("load-balancing", 6, **fixed), (concept,))
        kinds = prover.label_kinds(prover.space(6))
        return kinds and kinds.classes, prover.trusted()

    assert kinds_in(speeds=[1, 2, 1]) == ([[0, 2], [1]], [])
    assert kinds_in(machines=3) == (None, [])
    assert kinds_in(nobody_leaves_the_last, speeds=[1, 2, 1])[0] is None
    assumed = kinds_in(ignores_the_numbers(nobody_leaves_the_last), speeds=[1, 2, 1])[1]
    assert "that the numbers of the labels of one kind do not matter to nobody-leaves-the-last" in assumed


def test_the_worst_anarchy_of_five_jobs_on_two_equal_machines_is_proved():
    games = sbcgame.symbolic_games("load-balancing", 5, min_players=5, speeds=[1, 1])
    assert "anarchy is 4/3, proved" in str(sbcgame.search("anarchy", "nash", games))


def test_a_model_that_overrides_pay_is_not_searched_by_its_loads():
    @BY_LOAD
    @sbcgame.model("home-machines")
    class HomeMachines(LoadBalancing):
        def pay(self, coalition, partition):
            paid = super().pay(coalition, partition)
            return [x - 3 * (job % 2 != coalition.label) for job, x in zip(coalition, paid, strict=True)]

    game = machines(HomeMachines, sizes=[2, 1] * 4 + [1], speeds=[1, 1])
    stable = [p for p in sbcgame.partitions(game) if next(iter(NASH(game, p)), None) is None]
    assert list(sbcgame.equilibria(game, "nash")) == stable != []
