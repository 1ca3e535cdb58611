"""The algorithms of Z. Cao and X. Yang, "Selfish Bin Covering".

Each takes a game of the model sbc, and those about equilibria also need the proportional rule. Any other
game, or a start of the wrong kind, is an `InputError`. FFD (first fit decreasing) takes the items largest
first. LPT (longest processing time) does too, and puts each into the lightest bin.

The paper credits heuristics with the ratios 2/3 and 3/4 to Assmann, Johnson, Kleitman and Leung (1984), and
to Csirik, Frenk, Labbé and Zhang (1999). `ffd_with_capacity` and `iterated_lowest_fit` stand for the 1984
pair; consult that paper before citing them as its algorithms. The tests hold them to 2/3 (OPT - 1) and 3/4
OPT - 3. `sbcgame.solve` uses the 1999 pair, as the package prtpy describes them.
"""

from sbcgame_sbc.algorithms.ffd import ffd
from sbcgame_sbc.algorithms.ffd_lpt import ffd_lpt
from sbcgame_sbc.algorithms.ffd_with_capacity import ffd_with_capacity
from sbcgame_sbc.algorithms.fne1_dynamics import fne1_dynamics, fne1_migrations
from sbcgame_sbc.algorithms.improvement import improve_to_fne3, improve_to_msne
from sbcgame_sbc.algorithms.iterated_lowest_fit import iterated_lowest_fit
from sbcgame_sbc.algorithms.lemma5 import satisfies_lemma5
from sbcgame_sbc.algorithms.next_fit import next_fit
from sbcgame_sbc.algorithms.partial_lpt import partial_lpt
from sbcgame_sbc.algorithms.potential import potential, precedes
from sbcgame_sbc.algorithms.subset_sum_sne import subset_sum_sne

__all__ = [
    "ffd",
    "ffd_lpt",
    "ffd_with_capacity",
    "fne1_dynamics",
    "fne1_migrations",
    "improve_to_fne3",
    "improve_to_msne",
    "iterated_lowest_fit",
    "next_fit",
    "partial_lpt",
    "potential",
    "precedes",
    "satisfies_lemma5",
    "subset_sum_sne",
]
