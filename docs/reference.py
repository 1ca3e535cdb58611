"""Makes the site's API reference, from the docstrings of the modules that api.md calls public."""

import json
import re
from pathlib import Path
from typing import Any

import griffe
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

# Types that a user is given and never imports, so that no `__all__` has them.
RETURNED = [
    "sbcgame.analysis.convergence.Convergence",
    "sbcgame.results.graph.ImplicationGraph",
    "sbcgame.results.graph.Counterexample",
    "sbcgame.results.finding.Finding",
    "sbcgame.results.growth.result.Growth",
    "sbcgame.results.growth.members.Member",
    "sbcgame.results.potential.PotentialFinding",
    "sbcgame.results.potential.FailedCandidate",
    "sbcgame.results.tightest.Tightest",
    "sbcgame.surveys.experiments.table.Experiment",
    "sbcgame.surveys.experiments.summary.Summary",
    "sbcgame.surveys.experiments.summary.Statistic",
    "sbcgame.studies.reports.study.Study",
    "sbcgame.studies.reports.contents.Statement",
    "sbcgame.studies.reports.contents.Example",
    "sbcgame.extension.registry.Registry",
]
BASE_OF_GAME = "sbcgame.games.definition.Definition"
# Members that only the package itself uses. The reference leaves them out, so they are no promise.
INTERNAL = {
    "Analysis": "HEADER aliases",
    "Budget": "time_limit",
    "Finding": "proof",
    "Game": "agent_values coalition_values declared",
    "Grid": "used_columns",
    "Growth": "lines",
    "ImplicationGraph": "caption labels layout lines proof proved status theorems",
    "Member": "goal is_open outcomes priced rational_value welfares",
    "PotentialFinding": "lines proof reason settles",
    "Prices": "row",
    "Reading": "guesses",
    "Registry": "added_parts shortcut",
    "Statement": "brief details minor",
    "Study": "lines sections",
    "Summary": "readable",
    "Tightest": "lines proof whole",
}


class PlainDocstrings(griffe.Extension):
    """Our docstrings are written for `help()`. Their examples need a fence, and their arguments a list."""

    def on_instance(self, *, obj: griffe.Object, **_: Any) -> None:
        if obj.docstring:
            prose, prompt, example = obj.docstring.value.partition("\n>>> ")
            prose = re.sub(r"(?:(?<=\.\s)|(?<=\n\n))([a-z_]+(?:, [a-z_]+)*): ", r"\n- `\1`: ", prose)
            obj.docstring.value = f"{prose}\n```pycon{prompt}{example}\n```" if prompt else prose

    def on_class_members(self, *, cls: griffe.Class, **_: Any) -> None:
        for name in INTERNAL.get(cls.name, "").split():
            cls.members.pop(name, None)


def on_files(files: Files, config: MkDocsConfig) -> Files:
    _, top, others, *_ = Path(config.docs_dir, "api.md").read_text(encoding="utf-8").split("\n## ")
    modules = {name: _module(name, row) for name, row in re.findall(r"(?m)^\| `(.+?)` \|(.*)", others)}
    pages = {
        "sbcgame": ["# The package sbcgame", _module("sbcgame", top.partition("\n")[2]), _type(BASE_OF_GAME)],
        "results": ["# Results", modules.pop("sbcgame.results"), "## Other results", *map(_type, RETURNED)],
        "modules": ["# Other modules", *(modules[m] for m in modules if m.startswith("sbcgame."))],
        "plugins": ["# The bundled plugins", *(modules[m] for m in modules if m.startswith("sbcgame_"))],
    }
    for page, blocks in pages.items():
        files.append(File.generated(config, f"reference/{page}.md", content="\n\n".join(blocks)))
    return files


def _module(name: str, listing: str) -> str:
    return _entry(name, members=re.findall(r"`(\w+)`", listing))


def _type(path: str) -> str:
    return _entry(path, heading_level=3, show_root_full_path=False, inherited_members=path == BASE_OF_GAME)


def _entry(path: str, **options: object) -> str:
    return f"::: {path}\n    options: {json.dumps(options)}"
