"""Hedonic games, in which each player cares only about who is in its own coalition."""

from sbcgame import hookimpl


def _modules() -> list[object]:
    """The modules that define models and payoff rules.

    They load on first use, so the command line starts quickly.
    """
    from sbcgame_hedonic import anonymous, connected, friends, function, matrix, modified_fractional, ranked
    from sbcgame_hedonic.roommates import model as roommates

    return [matrix, ranked, function, modified_fractional, friends, anonymous, connected, roommates]


@hookimpl
def sbcgame_models() -> list[object]:
    return _modules()


@hookimpl
def sbcgame_payoff_rules() -> list[object]:
    return _modules()


@hookimpl
def sbcgame_game_filters() -> list[object]:
    from sbcgame_hedonic import classes

    return [classes]


@hookimpl
def sbcgame_formats() -> list[object]:
    from sbcgame_hedonic.files import formats
    from sbcgame_hedonic.files.tables import partners, sizes

    return [formats, partners, sizes]


@hookimpl
def sbcgame_shortcuts() -> list[object]:
    from sbcgame_hedonic import short_cores
    from sbcgame_hedonic.pairwise import shortcuts as pairwise
    from sbcgame_hedonic.roommates import shortcuts as roommates

    return [pairwise, roommates, short_cores]
