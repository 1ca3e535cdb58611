import subprocess
import sys
from importlib import metadata
from types import SimpleNamespace

import pytest

import sbcgame
from sbcgame.errors import PluginWarning, unknown_name
from sbcgame.registry import current_registry
from toys import sbc

GAME = sbc([1, 1, 1], 2)


def anything(name="anything", **options):
    return sbcgame.concept(name, **options)(lambda game, partition: [])


@pytest.fixture
def install(monkeypatch, tmp_path):
    """Put a distribution with one entry point on the path."""
    monkeypatch.syspath_prepend(tmp_path)

    def write(name, code):
        (tmp_path / f"{name}.py").write_text(code)
        info = tmp_path / f"{name}-1.dist-info"
        info.mkdir()
        (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}\nVersion: 1\n")
        (info / "entry_points.txt").write_text(f"[sbcgame]\n{name} = {name}\n")
        metadata.MetadataPathFinder().invalidate_caches()

    return write


def test_an_isolated_registry_leaves_no_trace():
    with sbcgame.isolated_registry(anything()):
        assert sbcgame.check(GAME, "0|1|2", "ANYTHING")
    with pytest.raises(sbcgame.InputError, match="unknown concept"):
        sbcgame.check(GAME, "0|1|2", "anything")
    with sbcgame.isolated_registry(installed=False), pytest.raises(sbcgame.InputError, match="unknown model"):
        sbc([1], 1)


@pytest.mark.parametrize(
    ("spelling", "name"), [("FNE(II)", "fne2"), ("fne(ii)", "fne2"), ("M-SNE", "msne"), ("NE", "ne")]
)
def test_the_papers_names_work_in_any_case(spelling, name):
    assert sbcgame.check(GAME, "0,1|2", spelling).concept == name


def test_an_unknown_name_gets_the_nearest():
    with pytest.raises(sbcgame.InputError, match="did you mean strong-nash"):
        sbcgame.solve(GAME, "strongnash")


@pytest.mark.parametrize("typed", ["nsah", "nosh", "nas", "NASHH", "nash-eq"])
def test_a_slip_gets_the_name_that_was_meant(typed):
    assert str(unknown_name("concept", typed, ["core", "nash"])).endswith("did you mean nash?")


@pytest.mark.parametrize("typed", ["triangle-free", "sparse", "tree", "x", ""])
def test_a_name_that_is_not_near_gets_the_list(typed):
    error = unknown_name("game filter", typed, ["single-peaked", "strict"])
    assert str(error).endswith("known: single-peaked, strict")


def test_a_duplicate_is_refused_and_nothing_of_its_plugin_stays():
    with sbcgame.isolated_registry() as registry:
        with pytest.raises(sbcgame.PluginError, match="duplicate concept 'ne'; sbc has"):
            sbcgame.register([anything("fresh"), anything("other", aliases=["NE"])])
        assert not registry.knows("concept", "fresh")


def test_replace_takes_only_what_was_registered_before():
    with sbcgame.isolated_registry(anything()) as registry:
        sbcgame.register(second := anything(), replace=True)
        assert registry.get("concept", "anything") is second
        with pytest.raises(sbcgame.PluginError, match="duplicate"):
            sbcgame.register(anything("ne"), replace=True)


DEFINITIONS = {
    "concept": ("@sbcgame.concept('mine', aliases=['alias-{version}'])", "game, partition"),
    "payoff rule": ("@sbcgame.payoff_rule('mine')", "game, coalition"),
    "welfare function": ("@sbcgame.welfare_function('mine')", "game, partition"),
    "filter": ("@sbcgame.partition_filter('mine')", "game, partition"),
    "game filter": ("@sbcgame.game_filter('mine')", "game"),
    "potential": ("@sbcgame.potential('mine')", "game, partition"),
    "feature": ("@sbcgame.potential_feature('mine')", "game, coalition"),
    "format": ("@sbcgame.file_format('mine')", "source"),
    "command": ("@sbcgame.command('mine')", ""),
    "shortcut": ("@sbcgame.shortcut('optimum', model='sbp', payoff='equal', welfare='egalitarian')", "game"),
    "model": ("@sbcgame.model('mine', payoff='equal')", "sbcgame.SharingGame"),
}


def run_cell(kind, version, module="notebook"):
    decorator, arguments = DEFINITIONS[kind]
    keyword = "class" if kind == "model" else "def"
    names = {"__name__": module, "sbcgame": sbcgame}
    exec(f"{decorator.format(version=version)}\n{keyword} mine({arguments}): version = {version}", names)
    return names["mine"]


def test_a_part_that_is_defined_again_replaces_itself_and_any_other_clash_names_the_cure():
    with sbcgame.isolated_registry() as registry:
        for kind in DEFINITIONS:
            sbcgame.register(first := run_cell(kind, 1))
            count = len(registry.plugins)
            sbcgame.register(second := run_cell(kind, 2))
            assert second in registry.all(kind) and first not in registry.all(kind)
            assert len(registry.plugins) == count
            with pytest.raises(sbcgame.PluginError, match=r"duplicate.*replace=True"):
                sbcgame.register(other := run_cell(kind, 3, "elsewhere"))
            assert second in registry.all(kind)
            sbcgame.register([other], replace=True)
            assert other in registry.all(kind) and second not in registry.all(kind)
        assert not registry.knows("concept", "alias-2") and registry.knows("concept", "alias-3")


def test_a_file_replaces_itself_as_a_whole_but_not_its_namesake_in_another_folder(tmp_path):
    def write(file, *names):
        file.parent.mkdir(exist_ok=True)
        file.write_text(f"import sbcgame\nall = [sbcgame.concept(n)(lambda g, p: []) for n in {names}]")
        return file

    with sbcgame.isolated_registry() as registry:
        bundled = registry.get("concept", "popular")
        sbcgame.register(write(tmp_path / "mine.py", "kept", "popular"))
        assert registry.get("concept", "popular") is not bundled
        sbcgame.register(write(tmp_path / "mine.py", "kept"))
        assert registry.get("concept", "popular") is bundled
        with pytest.raises(sbcgame.PluginError, match="replace=True"):
            sbcgame.register(write(tmp_path / "other" / "mine.py", "kept"))


def test_hooks_work_with_and_without_the_decorator():
    def sbcgame_concepts():
        return [anything(f"made-{k}") for k in range(2)]

    with sbcgame.isolated_registry(SimpleNamespace(sbcgame_concepts=sbcgame_concepts)) as registry:
        assert registry.knows("concept", "made-1")


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("def sbcgame_concept(): pass", "unknown hook 'sbcgame_concept'; did you mean sbcgame_concepts"),
        ("import sbcgame\n@sbcgame.hookimpl\ndef concepts(): pass", "unknown hook 'concepts'"),
        ("def sbcgame_concepts(game): pass", "game"),
        ("def sbcgame_concepts(): return [len]", "not a concept"),
        ("x = 1", "defines nothing"),
        ("\n1 / 0", r"ZeroDivisionError: division by zero \(mine.py, line 2\)"),
        ("def (", "SyntaxError"),
        ("import sbcgame\n@sbcgame.concept\ndef f(game, partition): pass", "needs a name"),
    ],
)
def test_a_faulty_file_is_reported(tmp_path, code, cause):
    (tmp_path / "mine.py").write_text(code)
    with sbcgame.isolated_registry(), pytest.raises(sbcgame.PluginError, match=cause):
        sbcgame.register(tmp_path / "mine.py")


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("bad_import", "import no_such_module"),
        ("bad_exit", "raise SystemExit(1)"),
        ("bad_hook", "def sbcgame_concepts(): raise RuntimeError"),
        ("bad_spelling", "def sbcgame_concept(): pass"),
        ("a_duplicate", "import sbcgame\nne = sbcgame.concept('ne')(lambda game, partition: [])"),
    ],
)
def test_a_broken_installed_plugin_is_named_and_the_rest_work(install, name, code):
    install(name, code)
    with pytest.warns(PluginWarning, match=name), sbcgame.isolated_registry():
        assert not sbcgame.check(sbc([1, 1, 1], 2), "0,1|2", "ne")


def test_a_namesake_gets_no_shortcut():
    @sbcgame.payoff_rule("proportional")
    def winner_takes_all(game, coalition):
        return [game.worth(coalition), *[0] * (len(coalition) - 1)]

    assert sbcgame.check(GAME, "0|1|2", anything("ne"))
    assert sbcgame.check(sbc([1, 1, 1], 2, payoff=winner_takes_all), "0,1|2", "ne").deviation.movers == (1,)
    assert current_registry().shortcut("check", GAME, current_registry().get("concept", "ne"))


def test_the_shortcut_of_a_displaced_duplicate_is_not_used(install):
    install(
        "second_nash",
        "import sbcgame\n"
        "nash = sbcgame.concept('nash')(lambda game, partition: [])\n"
        "fast = sbcgame.shortcut('check', model='sbc', payoff='proportional', concept='nash')"
        "(lambda game, partition: None)",
    )
    with pytest.warns(PluginWarning, match="duplicate"), sbcgame.isolated_registry():
        assert not sbcgame.check(GAME, "0,1|2", "nash")


def test_help_imports_nothing_heavy():
    code = "import sys; from sbcgame.cli.main import main; main(['--help']); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout.split()
    assert "sbcgame_sbc" in loaded
    assert not {"sympy", "numpy", "highspy", "networkx", "hypothesis", "typer", "rich"} & set(loaded)


def test_every_public_name_exists():
    assert all(getattr(sbcgame, name) for name in sbcgame.__all__)


def test_an_optional_hook_may_be_unknown():
    class Later:
        @sbcgame.hookimpl(optionalhook=True)
        def sbcgame_from_a_later_release(self, argument):
            raise AssertionError

    class Both(Later):
        @sbcgame.hookimpl(optionalhook=True, specname="sbcgame_concepts")
        def offered(self):
            return [sbcgame.concept("anything")(lambda game, partition: [])]

    class Misspelt(Later):
        @sbcgame.hookimpl
        def sbcgame_concept(self):
            return []

    with sbcgame.isolated_registry(Later(), Both(), installed=False) as registry:
        assert registry.knows("concept", "anything")
        assert not registry.problems
        with pytest.raises(sbcgame.PluginError, match="unknown hook 'sbcgame_concept'"):
            registry.register(Misspelt())


def test_a_users_part_prevails_over_a_bundled_one_that_is_newer_than_the_first_release(monkeypatch):
    ours, theirs = (sbcgame.concept("brand-new")(lambda game, partition: []) for _ in range(2))
    fast = sbcgame.shortcut("check", model="sbc", payoff="equal", concept="brand-new")(lambda *_: "ours")
    monkeypatch.setattr("sbcgame_stability.added", [ours, fast], raising=False)
    game = sbcgame.new_game("sbc", sizes=[1], volume=1, payoff="equal")
    with sbcgame.isolated_registry() as registry:
        assert sbcgame.check(game, "0", "brand-new").reason == "ours"
        registry.register(theirs)
        assert registry.get("concept", "brand-new") is theirs
        assert sbcgame.check(game, "0", "brand-new").stable
        for name in ("brand-new", "core"):
            with pytest.raises(sbcgame.PluginError, match="duplicate concept"):
                registry.register(sbcgame.concept(name)(lambda game, partition: []))
