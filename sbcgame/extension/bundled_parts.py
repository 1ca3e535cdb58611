"""Telling a bundled part from a user's part that borrows a bundled function."""

import sys

from sbcgame.extension.bundled import bundled_name
from sbcgame.parts import Part


def bundled_original(part: Part) -> Part | None:
    """The bundled part that this one is, arguments aside; None for a user's, even with a bundled function."""
    function = part.function
    if not bundled_name(function):
        return None
    found = getattr(sys.modules.get(function.__module__), function.__name__, None)
    if isinstance(found, Part) and part == (found.using(*part.arguments) if part.arguments else found):
        return found
    return None
