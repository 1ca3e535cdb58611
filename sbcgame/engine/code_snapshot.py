"""The engine's name for the snapshot of a user's code."""

from sbcgame.extension.users_code.snapshot import CodeSnapshot

__all__ = ["CodeSnapshot"]
