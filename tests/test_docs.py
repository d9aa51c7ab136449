"""The manual's examples run, and say what the product says."""

import doctest
import importlib
import pkgutil
import re
import shutil
from pathlib import Path

import pytest
from terminal import on_terminal

import slotfit
from slotfit.reading.cells.headings import HEADINGS, WEAKER
from slotfit.reading.tables.roles import JOB_ROLES

ROOT = Path(__file__).parent.parent
PAGES = [*ROOT.glob("*.md"), *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.S | re.M)


def having(language):
    return [pytest.param(page, id=page.name) for page in PAGES if blocks(page, language)]


@pytest.mark.parametrize("page", having("pycon"))
def test_python_examples(page):
    examples = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(page, "pycon")), {}, page.name, None, 0
    )
    assert doctest.DocTestRunner().run(examples) == (0, len(examples.examples))


@pytest.mark.parametrize("page", having("console"))
def test_command_examples(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    for example in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.M)[1:]:
        command, _, wanted = example.partition("\n")
        assert on_terminal(command, tmp_path).split() == wanted.split(), command


def test_docstring_examples():
    names = [module.name for module in pkgutil.walk_packages(slotfit.__path__, "slotfit.")]
    modules = [importlib.import_module(name) for name in names if not name.endswith("__main__")]
    outcomes = [doctest.testmod(module) for module in modules]
    assert sum(outcome.failed for outcome in outcomes) == 0
    assert sum(outcome.attempted for outcome in outcomes) >= 10


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [
                re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings
            ]


def test_the_reference_is_complete():
    api, files = ((ROOT / f"docs/{name}.md").read_text() for name in ("api", "files"))
    assert all(f"`{name}" in api for name in slotfit.__all__)
    assert all(HEADINGS[role] in files and WEAKER.get(role, "") in files for role in JOB_ROLES)


def test_the_page_has_the_same_examples():
    samples = list((ROOT / "src/slotfit/page/samples").iterdir())
    assert samples
    assert all(
        each.read_bytes() == (ROOT / "examples" / each.name).read_bytes() for each in samples
    )


@pytest.mark.parametrize(
    ("page", "folder"), [("algorithms.md", "kernels"), ("search.md", "solvers/search")]
)
def test_the_named_source_files_exist(page, folder):
    names = re.findall(r"`([\w/]+(?:\.py|/))`", (ROOT / "docs" / page).read_text())
    assert names
    for name in names:
        base = ROOT if name.startswith("src/") else ROOT / "src/slotfit" / folder
        assert (base / name).exists(), name
