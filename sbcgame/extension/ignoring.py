"""Which parts are known to ignore a difference between games or partitions, such as an order."""

from sbcgame.extension.bundled_parts import bundled_original
from sbcgame.parts import Part, Trait


def ignoring(what: str) -> Trait:
    """The trait that `@sbcgame.ignores(what)` puts on a part or a model."""
    return Trait(f"ignores {what}")


def is_known_to_ignore(part: Part, what: str) -> bool:
    """Whether the part says so, or is bundled. It is not for the order of the players."""
    if ignoring(what).declared_by(part):
        return True
    # The bundled parts that go by the players' numbers also break ties by the labels of coalitions.
    return bundled_original(part) is not None and part.anonymous is not False
