"""The syntax tree of a function. It is used only if it compiles to the very code that Python would run."""

import __future__

import ast
import linecache
import re
import sys
import warnings
from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from types import CodeType, FunctionType
from typing import TypeAlias

from sbcgame.code_objects import nested_codes

Definition: TypeAlias = ast.FunctionDef | ast.Lambda

_PRIVATE = re.compile(r"__(?!.*__$)")


def text_of(file: str, namespace: dict[str, object] | None = None) -> str:
    """The source of a file, a notebook's cell or `python -c`; empty if there is none."""
    if file == "<string>" and "-c" in sys.orig_argv[:-1]:
        return sys.orig_argv[sys.orig_argv.index("-c") + 1]
    linecache.checkcache(file)
    return "".join(linecache.getlines(file, namespace))


def definition(function: FunctionType, sent: Mapping[str, str]) -> Definition | None:
    """The function's syntax tree, or None if its source is missing or has changed.

    `sent` has the text of files that another process could read and this one may not.
    """
    code = function.__code__
    text = sent.get(code.co_filename) or text_of(code.co_filename, function.__globals__)
    with suppress(SyntaxError, ValueError), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # they were shown when the file was loaded
        return _find(code, text)
    return None


@lru_cache(maxsize=64)
def _parsed(text: str) -> ast.Module:
    return ast.parse(text)


@lru_cache(maxsize=256)
def _codes(text: str, statement: ast.stmt | None, flags: int) -> list[CodeType]:
    """All code objects that the statement compiles to or, without one, the whole text."""
    tree = ast.Module([statement], []) if statement else _parsed(text)
    return list(nested_codes(compile(tree, "", "exec", flags, dont_inherit=True)))


def _first_line(node: ast.stmt | ast.expr) -> int:
    """The line on which a definition starts, with its decorators."""
    decorators: list[ast.expr] = getattr(node, "decorator_list", [])
    return min([node.lineno, *(each.lineno for each in decorators)])


@lru_cache(maxsize=2048)
def _find(code: CodeType, text: str) -> Definition | None:
    """The `def` or `lambda` in the text that compiles to this code."""
    line = code.co_firstlineno
    flags = code.co_flags & __future__.annotations.compiler_flag
    around = [top for top in _parsed(text).body if _first_line(top) <= line <= (top.end_lineno or 0)]
    # A notebook compiles each statement by itself, which gives slightly different code.
    if not any(code in _codes(text, statement, flags) for statement in (None, *around)):
        return None
    found = [
        node
        for top in around
        for node in ast.walk(top)
        if isinstance(node, ast.FunctionDef | ast.Lambda)
        and (getattr(node, "name", "<lambda>"), _first_line(node)) == (code.co_name, line)
    ]
    if len(found) > 1:  # several lambdas on one line: the innermost that holds all the code
        spans = [((top, left), (bottom, right)) for top, bottom, left, right in code.co_positions() if right]
        found = [node for node in found if spans and all(_holds(node, span) for span in spans)][-1:]
    return _with_private_names(found[0], code.co_qualname) if found else None


def _with_private_names(node: Definition, qualified_name: str) -> Definition:
    """The tree with its private names spelt out: in a class, `self.__name` is `self._Class__name`."""
    parts = qualified_name.split(".")
    classes = [part for part, inner in pairwise(parts) if "<locals>" not in (part, inner)]
    if classes:
        for each in ast.walk(node):
            if isinstance(each, ast.Attribute) and _PRIVATE.match(each.attr):
                each.attr = f"_{classes[-1].lstrip('_')}{each.attr}"
    return node


def _holds(node: Definition, span: tuple[tuple[int | None, ...], ...]) -> bool:
    """Whether the function's body contains the span, which is a first and a last line and column."""
    body = node.body if isinstance(node, ast.Lambda) else node
    return (body.lineno, body.col_offset) <= span[0] and span[1] <= (body.end_lineno, body.end_col_offset)


def portable_sources(*module_prefixes: str) -> dict[str, str]:
    """The text of scripts, plugin files and notebook cells, whose functions travel to workers by value."""
    own = [module for name, module in sys.modules.items() if name.startswith(module_prefixes)]
    files = {"<string>", *(getattr(module, "__file__", None) or "" for module in own)}
    files |= {file for file, entry in linecache.cache.items() if len(entry) == 4 and entry[1] is None}
    return {file: text for file in files if (text := text_of(file))}


def keep_sources(sent: Mapping[str, str]) -> None:
    """Let this process read the files that it lacks."""
    for file, text in sent.items():
        if not text_of(file):
            linecache.cache[file] = len(text), None, text.splitlines(keepends=True), file
