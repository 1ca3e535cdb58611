"""Selfish bin packing, and load balancing."""

from sbcgame import hookimpl


@hookimpl
def sbcgame_models() -> list[object]:
    from sbcgame_packing import model, scheduling

    return [model, scheduling]


@hookimpl
def sbcgame_payoff_rules() -> list[object]:
    from sbcgame_packing import scheduling

    return [scheduling]


@hookimpl
def sbcgame_welfare_functions() -> list[object]:
    from sbcgame_packing import model, scheduling

    return [model, scheduling]


@hookimpl
def sbcgame_shortcuts() -> list[object]:
    from sbcgame_packing import shortcuts
    from sbcgame_packing.balancing import shortcuts as balancing

    return [shortcuts, balancing]


@hookimpl
def sbcgame_formats() -> list[object]:
    from sbcgame_packing.balancing import files

    return [files]
