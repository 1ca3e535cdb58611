"""The patterns of Python's `match`."""

import ast
import operator
from collections.abc import Sequence
from functools import partial

from sbcgame.symbolic.formulas.logic import FALSE, TRUE, Formula
from sbcgame.symbolic.tracing.expressions import Expressions
from sbcgame.symbolic.tracing.values import Cases


class Patterns(Expressions):
    """Tests a value against a pattern, as a formula."""

    def fits(self, pattern: ast.pattern, thing: object) -> Formula:
        """When the thing matches. Where it does, the pattern's names are bound."""
        if type(thing) is Cases:
            return self.truth(self.branch(thing.options, lambda each: self.either(self.fits(pattern, each))))
        match pattern:
            case ast.MatchValue(value):
                return self.relation(operator.eq, thing, self.run(value))
            case ast.MatchSingleton(None):
                return self.truth(self._same(thing, None))
            case ast.MatchAs(inner, name):
                found = TRUE if inner is None else self.fits(inner, thing)
                if name:
                    self.when(found, partial(self.bind, name, thing), lambda: None)
                return found
            case ast.MatchOr(patterns):
                return -self.in_turn([partial(self._misses, each, thing) for each in patterns])
            case ast.MatchSequence(patterns):
                return self._fits_sequence(patterns, thing)
            case ast.MatchClass(kind, [], names, patterns):
                tests = [
                    partial(self._fits_attribute, p, thing, n) for n, p in zip(names, patterns, strict=True)
                ]
                return self.in_turn(
                    [lambda: self.truth(self.call(isinstance, thing, self.run(kind))), *tests]
                )
        return self.refuse("it matches True, False, a mapping, or a class by position; use if")

    def _misses(self, pattern: ast.pattern, thing: object) -> Formula:
        return -self.fits(pattern, thing)

    def _fits_attribute(self, pattern: ast.pattern, thing: object, name: str) -> Formula:
        return self.fits(pattern, self.attribute(thing, name))

    def _fits_sequence(self, patterns: list[ast.pattern], thing: object) -> Formula:
        """When the thing is a sequence that matches. Its entries are first unpacked into hidden variables."""
        starred = any(type(each) is ast.MatchStar for each in patterns)
        # No program can spell these names.
        names = [f"<{each.lineno}:{each.col_offset}>" for each in patterns]

        def long_enough() -> Formula:
            length = self.call(len, thing)
            if starred:
                return self.relation(operator.ge, length, len(patterns) - 1)
            return self.relation(operator.eq, length, len(patterns))

        def unpacked() -> Formula:
            targets: list[ast.expr] = [
                ast.Starred(ast.Name(name)) if type(each) is ast.MatchStar else ast.Name(name)
                for each, name in zip(patterns, names, strict=True)
            ]
            self._unpack(targets, thing)
            return TRUE

        def entry_fits(pattern: ast.pattern, name: str) -> Formula:
            pattern = ast.MatchAs(None, pattern.name) if isinstance(pattern, ast.MatchStar) else pattern
            return self.fits(pattern, self._name(ast.Name(name)))

        if self.call(isinstance, thing, (str, bytes, bytearray)) is True:
            return FALSE
        entries = [partial(entry_fits, *each) for each in zip(patterns, names, strict=True)]
        is_sequence = self.truth(self.call(isinstance, thing, Sequence))
        return self.in_turn([lambda: is_sequence, long_enough, unpacked, *entries])
