from collections import Counter, deque

from hypothesis import given, settings

from sbc_oracle import games
from sbcgame_sbc.bins.patterns import pattern_of, stock_of
from sbcgame_sbc.equilibria.greedy_starts import largest_with_smallest, three_classes


@settings(max_examples=60)
@given(games(25))
def test_batches_match_the_rule_applied_item_by_item(game):
    stock, volume = Counter(game.integer_sizes), game.integer_volume
    items, bins = deque(sorted(stock.elements())), Counter()
    while items:
        sizes = [items.pop()]
        while items and sum(sizes) < volume:
            sizes.append(items.popleft())
        bins[pattern_of(sizes)] += 1
    assert largest_with_smallest(stock, volume) == bins
    assert stock_of(three_classes(stock, volume)) == stock


def test_two_medium_items_open_a_bin_before_a_lighter_large_one():
    assert three_classes(Counter({60: 2, 49: 4, 2: 2}), 100) == {(49, 49, 2): 2, (60, 60): 1}
