"""Runs the examples of the README and of docs/, and follows their links. In expected output, ... matches any text."""

import doctest
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from collections import Counter
from itertools import pairwise

import pytest
import typer
from markdown_it import MarkdownIt

from tests.support import ROOT, require_coq, require_r
from youngverify import audit, check, prove, solve
from youngverify.batch import solve_many
from youngverify.cli import app

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def tokens(page):
    return MarkdownIt().enable("table").parse(page.read_text(encoding="utf-8"))


def blocks(page):
    return [token for token in tokens(page) if token.type == "fence"]


def anchors(page):
    """The anchors of a page's headings, as GitHub spells them."""
    parsed, seen, found = tokens(page), Counter(), set()
    for opening, heading in pairwise(parsed):
        if opening.type == "heading_open":
            words = re.sub(r"[^\w\- ]", "", "".join(part.content for part in heading.children).lower())
            slug = words.replace(" ", "-")
            found.add(f"{slug}-{seen[slug]}" if seen[slug] else slug)
            seen[slug] += 1
    return found


def links(page):
    parts = [part for token in tokens(page) for part in token.children or ()]
    return [part.attrs.get("href") or part.attrs["src"] for part in parts if part.type in ("link_open", "image")]


def leads_somewhere(link, start):
    path, _, anchor = link.partition("#")
    target = start.parent / path if path else start
    return target.exists() and (not anchor or anchor in anchors(target))


def run_command(command, cli):
    program, *arguments = shlex.split(command)
    if "Rscript" in arguments:
        require_r("jsonlite")
    if program == "youngverify":
        return cli(*arguments).stdout
    start = {"coqc": ["coqc"], "python": [sys.executable], "pytest": [sys.executable, "-m", "pytest"]}[program]
    run = subprocess.run([*start, *arguments], capture_output=True, text=True)
    assert run.returncode == 0 or program == "pytest", run.stderr
    return run.stdout


@pytest.mark.parametrize(
    "page", [page for page in PAGES if {"console", "pycon"} & {block.info for block in blocks(page)}], ids=name_of
)
def test_the_examples_print_what_the_page_shows(page, cli, write):
    lacks_coq = False
    for block in blocks(page):
        if name := re.search(r'title="(.+)"', block.info):
            write(name[1], block.content)
        elif block.info == "pycon":
            examples = doctest.DocTestParser().get_doctest(block.content, {}, page.name, str(page), 0)
            result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
            assert result.attempted > 0 and result.failed == 0
        elif block.info == "console":
            assert block.content.startswith("$ ")
            for example in re.split(r"^\$ ", block.content, flags=re.MULTILINE)[1:]:
                command, _, expected = example.partition("\n")
                if command.startswith("coqc") and not shutil.which("coqc"):
                    lacks_coq = True  # the rest of the page is still tested
                    continue
                output = run_command(command, cli)
                if command.startswith("pytest"):
                    expected += "..."
                assert doctest.OutputChecker().check_output(expected, output, doctest.ELLIPSIS), f"{command}\n{output}"
    if lacks_coq:
        require_coq()


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    assert [link for link in links(page) if not leads_somewhere(link, page)] == []


def test_a_link_to_a_missing_page_or_heading_is_noticed(write):
    page = write("page.md", "# The `solve` step\n\n[a](#the-solve-step) [b](#the-step) [c](gone.md) ![d](gone.png)")
    assert [leads_somewhere(link, page) for link in links(page)] == [True, False, False, False]


def test_the_index_lists_every_page():
    assert {page.name for page in DOCS.glob("*.md")} - set(links(DOCS / "README.md")) == {"README.md"}


def test_the_source_names_pages_that_exist():
    sources = [path for folder in ("youngverify", "benchmarks") for path in (ROOT / folder).rglob("*.py")]
    named = {link for path in sources for link in re.findall(r"docs/[\w-]+\.md(?:#[\w-]+)?", path.read_text("utf-8"))}
    assert named and [link for link in named if not leads_somewhere(link, ROOT / "README.md")] == []


def test_the_page_of_commands_has_every_flag_and_no_other():
    page = (DOCS / "commands.md").read_text(encoding="utf-8")
    sections = dict(re.findall(r"^## `(.+?)`\n(.*?)(?=^## |\Z)", page, flags=re.MULTILINE | re.DOTALL))
    documented = {name: set(re.findall(r"`(--[a-z-]+)", text)) for name, text in sections.items()}
    # Of a pair such as --reconcile and --no-reconcile, the page names the one that is not the default.
    assert documented == {
        name: {flag for option in command.params for flag in option.secondary_opts or option.opts if flag[:2] == "--"}
        for name, command in typer.main.get_command(app).commands.items()
    }


@pytest.fixture(scope="module")
def api():
    return runpy.run_path(str(DOCS / "make_api.py"))


def test_the_api_page_is_that_of_the_docstrings(api):
    assert (DOCS / "api.md").read_text(encoding="utf-8") == api["page"](), "run python docs/make_api.py"


def test_the_api_page_has_every_field_of_every_result(api, tmp_path):
    reference = solve("example:raking", 8)
    results = [reference, prove("D(x, y) >= 0"), audit(reference, reference.to_numpy()), check(reference)]
    results += solve_many([tmp_path / "absent.json"], tmp_path)
    assert {type(result) for result in results} == set(api["RESULTS"])
    for result in results:
        section = "\n".join(api["described_class"](type(result)))
        fields = [name for name in dir(result) if not name.startswith("_")]
        assert [name for name in fields if not re.search(rf"`{name}[`(]", section)] == []
