"""Runs the manual's examples.

A pycon block is a doctest. A console block's `$ sbcgame` lines are run and compared with what follows them.
A python block is run, or written to a file if its first line is a comment that names one.
"""

import doctest
import re
import runpy
from pathlib import Path

import pytest

import sbcgame

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
# Which of equally small examples a study meets first depends on how its time is shared.
EXAMPLE = re.compile(r"\[\d+\]( game = .*)?")
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


@pytest.mark.parametrize(
    "page", [p for p in PAGES if re.search("```(pycon|console)", p.read_text())], ids=lambda p: p.name
)
def test_examples(page, cli, request):
    if page.name == "first-plugin.md":  # its study takes in every concept, and it shows none of the checks
        request.getfixturevalue("unchecked_formulas")
        request.getfixturevalue("small_readings")
    names = {"__name__": "__main__"}
    with sbcgame.isolated_registry():
        for language, text in BLOCK.findall(page.read_text()):
            if named := re.match(r"# (\S+\.\w+)\n", text):
                Path(named[1]).write_text(text if language == "python" else text.partition("\n")[2])
            elif language == "python":
                exec(text, names)
            elif language == "pycon":
                test, report = doctest.DocTestParser().get_doctest(text, names, page.name, None, 0), []
                runner = doctest.DocTestRunner(verbose=False, optionflags=FLAGS)  # or it obeys pytest's -v
                runner.run(test, out=report.append, clear_globs=False)
                assert not report, "".join(report)
                names = test.globs
            elif language == "console":
                for line, shown in re.findall(r"^\$ sbcgame (.*)\n((?:(?!\$ ).*\n)*)", text, re.MULTILINE):
                    # A bounded study must say the same on a machine too slow for its default limit.
                    bounded = re.search(r"\bstudy .*--max-players", line) and "--time-limit" not in line
                    result = cli(f"{line} --time-limit inf" if bounded else line)
                    printed = result.out + result.err
                    if bounded:
                        shown, printed = EXAMPLE.sub("", shown), EXAMPLE.sub("", printed)
                    assert doctest.OutputChecker().check_output(shown, printed, FLAGS), f"{line}\n{printed}"


@pytest.mark.parametrize("script", sorted(ROOT.glob("docs/examples/*.py")), ids=lambda path: path.name)
def test_scripts_print_what_their_last_comment_says(script, capsys):
    runpy.run_path(str(script), run_name="__main__")
    expected = script.read_text().rpartition("# Prints:\n")[2]
    assert capsys.readouterr().out == re.sub(r"(?m)^# ?", "", expected)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`]*`", "", BLOCK.sub("", page.read_text()))
    links = re.findall(r"\]\((?!https?:)([^)#]+)", prose)
    assert [link for link in links if not (page.parent / link).exists()] == []
