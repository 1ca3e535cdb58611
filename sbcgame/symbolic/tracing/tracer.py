"""The top layer of the tracer, which adds text and the functions that have no source."""

from collections.abc import Callable, Iterator, Sequence
from numbers import Number
from types import FunctionType

from sbcgame.symbolic.tracing import bytecode, library
from sbcgame.symbolic.tracing.paths import Refusal
from sbcgame.symbolic.tracing.statements import Statements
from sbcgame.symbolic.tracing.values import (
    MutableContainer,
    Operator,
    Plain,
    Sentence,
    Stream,
    Term,
    Text,
    Traced,
    options_of,
)


class Tracer(Statements):
    """Follows any Python that knows no game. The package's own docstring is the map of its layers."""

    def text(self, pieces: Sequence[Traced], exactly: Callable[[], str], layout: Traced = "") -> Traced:
        """The text made of these pieces, or a stand-in if it would quote what depends on the game.

        `exactly` makes the real text. The stand-in is a `Sentence` if it is certain not to be empty.
        """
        if all(map(self._is_constant, [*pieces, layout])):
            return self.explore(exactly)
        filled = any(type(each) is Term or _is_filled(each) for each in pieces)
        numbers = any(all(isinstance(e, Number | Term) for _, e in options_of(each)) for each in pieces)
        kind = Sentence if filled or numbers else Text
        return kind(self.tracer, "a text that depends on the game")

    def call_library(self, function: Operator, /, *arguments: Traced, **named: Traced) -> Traced:
        """As in `Calls`, but `str.format` and `str.join` may quote what depends on the game."""
        template = getattr(function, "__self__", None)
        if type(template) is str and function.__name__ == "format":
            pieces = [template.partition("{")[0] or template.rpartition("}")[2], *arguments, *named.values()]
            return self.text(pieces, lambda: function(*arguments, **named))
        if type(template) is str and function.__name__ == "join":
            entries = self.entries(words := self.listed(*arguments))
            if not self._is_constant(words) and all(_is_filled(word) for _, word in entries):
                sentence = Sentence(self.tracer, "a text that depends on the game")
                return self.either(self.logic.any([guard for guard, _ in entries]), sentence, "")
            return self.text([words], lambda: function(words))
        return super().call_library(function, *arguments, **named)

    def _is_constant(self, thing: Plain) -> bool:
        """Whether it is the same in all games, and holds nothing that could change."""
        if type(thing) in (tuple, frozenset, list):
            return all(self._is_constant(each) and type(each) is not list for each in thing)
        return thing is None or isinstance(thing, (Number, str, range, *self.constant_sequences))

    def is_harmless(self, thing: object) -> bool:
        """Whether a function without source may use it: it is constant, or a function that we know."""
        return (
            (self._is_constant(thing) and type(thing) is not list)
            or self.replacement_for(thing) is not None
            or library.is_pure(thing)
        )

    def call_without_source(
        self,
        function: FunctionType,
        arguments: Sequence[Traced],
        named: dict[str, Traced],
        consume: Callable[[Iterator[Traced]], Traced] = list,
    ) -> Traced:
        """Let Python run the function on stand-ins, once for each way through it.

        It is refused if it might keep state or tell a stand-in from a number. An iterator that it gives is
        passed to `consume` within each run.
        """
        place = [(function.__code__.co_filename, function.__code__.co_firstlineno), *self.scope.places()]
        advice = f"the source of {function.__name__} cannot be read, as it could from a file or a notebook"
        if why := bytecode.doubt(function, self.is_harmless, set()):
            self.refuse(f"{advice}, and it {why}", place)
        if any(
            type(each) in (MutableContainer, Stream)
            for given in (*arguments, *named.values())
            for _, each in options_of(given)
        ):
            self.refuse(f"{advice}, and it is given something that it may change", place)
        kept = dict(vars(self.subject))

        def run() -> Traced:
            outer = self.runs_without_source
            self.runs_without_source = True
            try:
                result = function(*arguments, **named)
                return consume(result) if isinstance(result, Iterator) else result
            finally:
                self.runs_without_source = outer
                # What it has cached holds on this path alone.
                vars(self.subject).clear()
                vars(self.subject).update(kept)

        try:
            return self.explore(run, one_by_one=True)
        except Refusal as refusal:
            refusal.why += f"; {advice}"
            refusal.places = place
            raise


def _is_filled(text: object) -> bool:
    """Whether it is a text that is not empty, in each of its cases."""
    return all(type(each) is Sentence or (type(each) is str and each) for _, each in options_of(text))
