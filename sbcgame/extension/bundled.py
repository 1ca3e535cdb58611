"""What comes with the core, as against what is a user's."""

from functools import cache
from types import FunctionType

# The names of the first release. A user may have chosen any other before we did, so never add to these.
_NAMES = {
    "model": (
        "additive bin-types earnings families fractional hedonic-function ordinal owners ranked sbc "
        "sbp vector vector-bin-types weighted-majority"
    ),
    "payoff rule": (
        "banzhaf deegan-packel equal holler-packel list-position proportional shapley-shubik utility "
        "value-mean value-sum"
    ),
    "welfare function": ("bins egalitarian lexicographic lexicographic-egalitarian utilitarian weighted"),
    "concept": (
        "cie contractual core fne(i) fne(ii) fne(iii) fne1 fne2 fne3 ie individual "
        "individually-rational m-sne m-sne(i) m-sne(ii) m-sne(iii) msne msne1 msne2 msne3 nash ne "
        "online-farsighted online-myopic pareto sne strict-core strong-nash"
    ),
    "filter": ("no-leftover rational"),
    "format": ("bpp column csp csv json or-library orlib table tsv xlsx"),
    "command": (
        "analyze best check compare dynamics equilibria optimum paper plugins power search solve "
        "survival verify worst"
    ),
}
_WITH_SHORTCUTS = {"ne", "fne1", "fne2", "fne3", "msne", "msne2", "msne3", "sne"}


def is_reserved(kind: str, name: str) -> bool:
    """Whether the bundled part of this name prevails over a user's."""
    if kind == "shortcut":
        _, *scope = name.split("/")  # the task, and then the model, the rule, the welfare and the concept
        return scope[:3] == ["sbc", "proportional", "utilitarian"] and _WITH_SHORTCUTS.issuperset(scope[3:])
    return name in _NAMES.get(kind, "").split()


@cache
def bundled_plugins() -> frozenset[str]:
    """The packages of the plugins that come with the core."""
    from importlib.metadata import PackageNotFoundError, distribution

    try:
        return frozenset(entry.value for entry in distribution("sbcgame").entry_points)
    except PackageNotFoundError:
        return frozenset()


def bundled_name(thing: object) -> str | None:
    """A bundled class or function as "package.name", whichever module holds it; None for all else."""
    if isinstance(thing, type | FunctionType) and is_bundled_module(module := str(thing.__module__)):
        return f"{module.partition('.')[0]}.{thing.__qualname__}"
    return None


def is_bundled_module(name: str) -> bool:
    """Whether the module of this name is of the core or of a bundled plugin."""
    package = name.partition(".")[0]
    return package == "sbcgame" or package in bundled_plugins()
