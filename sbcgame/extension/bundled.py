"""What comes with the core, as against what is a user's."""

import sys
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
_LIBRARIES = {"networkx", "numpy", "scipy", "sympy", "attr", "attrs"}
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
    if isinstance(thing, type | FunctionType) and is_bundled_module(module := module_of(thing)):
        return f"{module.partition('.')[0]}.{thing.__qualname__}"
    return None


def module_of(thing: type | FunctionType) -> str:
    """The name of its module. A user's wrapper is the user's, whatever `functools.wraps` has copied to it."""
    if isinstance(thing, FunctionType):
        written_in = thing.__globals__.get("__name__")
        if isinstance(written_in, str) and written_in != thing.__module__ and is_users_module(written_in):
            return written_in
    return str(thing.__module__)


def is_users_module(name: str) -> bool:
    """Whether it is neither bundled nor one of the libraries whose functions read no user's variables."""
    package = name.partition(".")[0]
    if package in sys.stdlib_module_names:
        return package == "__main__" or not _is_standard(getattr(sys.modules.get(package), "__file__", None))
    return package not in _LIBRARIES and not is_bundled_module(name)


@cache
def _is_standard(file: str | None) -> bool:
    """A user's own file may have the name of a standard module, such as profile.py."""
    from os.path import join, realpath
    from sysconfig import get_path

    if file is None:  # it is built in
        return True
    homes = [get_path("stdlib"), get_path("platstdlib"), join(sys.base_prefix, "DLLs")]
    return realpath(file).startswith(tuple(join(realpath(home), "") for home in homes))


def is_bundled_module(name: str) -> bool:
    """Whether the module of this name is of the core or of a bundled plugin."""
    package = name.partition(".")[0]
    return package == "sbcgame" or package in bundled_plugins()
