import subprocess
from html.parser import HTMLParser
from pathlib import Path

import pytest

import sbcgame
from sbcgame.files import from_document, to_document
from sbcgame.results.graph import ImplicationGraph
from sbcgame.studies.reports.contents import Example, Statement
from sbcgame.studies.reports.study import Study

NAME = "<script>x</script> $a_1$ \\input{x} `*ε*` & #--"


@pytest.fixture(scope="module")
def study():
    @sbcgame.concept(NAME)
    def odd(game, partition):
        yield from ["<img src=x onerror=y> ``` \\end{document}"] * (len(partition) > 1)
        yield from (move for move in sbcgame.unilateral_moves(game, partition) if move.benefits(move.movers))

    return sbcgame.study(odd, "sbp", max_players=2, time_limit=None)


def test_the_page_is_whole_and_users_text_stays_text(study):
    tags, attributes, texts = [], set(), []

    class Reader(HTMLParser):
        def handle_starttag(self, tag, given):
            tags.append(tag)
            attributes.update(name for name, _ in given)

        handle_data = staticmethod(texts.append)

    Reader().feed(study.to_html())
    assert {"script", "img", "link"}.isdisjoint(tags)
    assert {"src", "href", "onerror"}.isdisjoint(attributes)
    assert tags.count("svg") > 2
    assert f"The concept {NAME} in sbp games" in "".join(texts)
    assert study._repr_html_() in study.to_html()


def test_markdown(study):
    text = study.to_markdown()
    assert r"\<script\>x\</script\> \$a_1\$" in text
    assert "<img" not in text.replace(r"\<img", "")
    assert text.count("```python\ngame = sbcgame.new_game('sbp'") > 2


def test_latex(study):
    text = study.to_latex()
    assert (text.count(r"\end{document}"), r"\input{" in text) == (1, False)


def test_the_latex_compiles_and_fits_the_page(needs_tikz, study, tmp_path):
    (tmp_path / "study.tex").write_text(study.to_latex())
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-draftmode", "study.tex"]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    assert "Overfull" not in log


def test_json_loads_again(study, tmp_path):
    sbcgame.save(study, tmp_path / "study.json")
    assert sbcgame.load(tmp_path / "study.json") == study
    assert (tmp_path / "study.json").read_text().strip() == study.to_json()


def test_the_command_writes_each_format(cli, study, monkeypatch):
    monkeypatch.setattr(sbcgame, "study", lambda *given, **options: study)
    result = cli("study nash -o a.html -o a.md -o a.tex -o a.json")
    assert (result.status, result.out.splitlines()) == (0, study.lines())
    written = [Path(f"a.{end}").read_text() for end in ("html", "md", "tex", "json")]
    assert written == [study.to_html(), study.to_markdown(), study.to_latex(), study.to_json()]
    assert cli("study nash --json").json()["type"] == "study"


def test_a_hedonic_report_shows_its_examples_as_graphs():
    game = sbcgame.new_game("additive", values=[[0, 7], [-1, 0]])
    steps = (("step 1", game.partition("0|1")), ("step 2", game.partition("0,1")))
    statement = Statement(
        "cycle",
        "nash",
        "No cycle",
        "refuted",
        "no",
        examples=(Example("A cycle.", game, steps, "", ((0,), (1,))),),
    )
    study = Study("nash", "concept", "Nash", (statement,), ImplicationGraph(("nash",), 1, "", ()), ())
    assert from_document(to_document(study)) == study
    for text in (study.to_html(), study.to_latex()):
        assert "ringed" in text and "mover" in text and "payoffs 7" in text
        assert "stack" not in text and "weight" not in text
    assert study.to_latex().count("\\begin{figure}\\centering\n\\begin{tikzpicture}") == 1
