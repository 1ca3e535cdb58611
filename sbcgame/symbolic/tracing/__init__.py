"""The tracer: an interpreter of Python that runs code on unknown numbers, and so turns it into formulas.

At a test that depends on an unknown it runs both sides, and then merges their variables. After

    best = a
    if b > a:
        best = b

`best` is one value with two cases: `b` where the formula "b - a > 0" holds, and `a` where it does not. So a
loop over m moves costs m steps and not 2**m, even if it keeps state. What cannot be followed is refused.

## Words

- *Followed* code is interpreted here, line by line. Other code, such as a library's, is run *natively* by
  Python, once for each case of its arguments. It must change nothing.
- The *facts* are the formulas that hold on the path at hand. A *guard* is the formula under which one case of
  a value, or one entry of a list, is there.
- An *exit* is a path that has left by `break`, `continue`, `return` or `raise`, and waits to be merged again.
  A *mark* is the number of exits at some moment, so those after the mark are the newer ones.
- A scope or a container has a time of *birth*. Code that must leave older things alone raises the *barrier*.

## Parts that stand alone

    values.py     the stand-ins for what depends on the game: Term, Cases, GuardedSequence and others
    rounding.py   where Python's `/` rounds, and when that cannot change a comparison
    scopes.py     a function's variables
    source.py     finds a function's syntax tree, and checks it against the code that Python would run
    bytecode.py   decides whether a function without source may be run natively
    library.py    lists the library functions that change nothing

## The layers of the class `Tracer`

Each layer is a base class of the next, and can be read knowing only those above it.

    layer                        its job                       its state             its main methods
    paths.Paths                  split and merge paths         facts, exits, scope   branch, explore, refuse
    containers.Containers        lists, dicts and iterators    producing             natively, entries, change
    arithmetic.Arithmetic        operators and comparisons     algebra               operate, relation, truth
    calls.Calls                  calls and attributes          replacements, made    call, attribute
    expressions.Expressions      a method for each expression                        run, condition, assign
    patterns.Patterns            the patterns of `match`                             fits
    statements.Statements        a method for each statement   the depth of calls    enter, for_each_yield
    tracer.Tracer                text, and code without source                       text, call_without_source

Three calls go the other way, as Python's grammar is recursive. Each is declared in the layer that needs it:
`Calls.enter`, `Calls.call_without_source` and `Expressions.text`. A stand-in that native code uses calls back
through the small protocol `values.Tracer`.

Two subclasses elsewhere add what this package does not know. `translation.game_tracer.GameTracer` knows moves
and stability, and `engine.table_space` keeps that to what the engine's tables hold.

## To follow more of Python

A new kind of statement or expression is a method named after its node in `ast`. A library function that
changes nothing is listed in library.py. One that needs a formula of its own, as `max` does, gets a
replacement in `symbolic.functions`. Add the construct to the grammar in test_random_programs.py, which
compares the tracer with Python on programs drawn at random.
"""
