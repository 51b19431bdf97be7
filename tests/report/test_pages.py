import json
import os
import shutil

import pytest
from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from playwright.sync_api import sync_playwright

from tests.support import ROOT, case
from youngverify import audit, prove, solve
from youngverify.report.evidence import leading_digits

HOSTILE = '<img src=x onerror="document.title=1"> *bold* [link](#a) | `code` &amp; {{ 7*7 }} $x$'
CLAIMS = f"""
['{HOSTILE}']
show = "D(x, y) = D(y, x)"

[second]
title = '''</svg></h4><script>document.title = 1</script>'''
uses = ['{HOSTILE}']
show = "S(x', z_hat) >= 0"
"""


@pytest.fixture
def page():
    executable = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if executable is None and not os.environ.get("YOUNGVERIFY_NEEDS_BROWSER"):
        pytest.skip("no Chromium on the PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable, args=["--disable-background-networking"])
        yield browser.new_context(offline=True).new_page()
        browser.close()


def dead_links(page):
    return page.evaluate(
        "[...document.querySelectorAll('a')].map(a => a.getAttribute('href'))"
        ".filter(href => !document.getElementById(href.slice(1)))"
    )


def test_the_report_in_a_browser(page):
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto((ROOT / "reports/report.html").as_uri())

    assert [url for url in requests if not url.startswith("data:")] == [page.url]
    assert dead_links(page) == []
    assert page.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [True] * 4
    claims = json.loads((ROOT / "reports/report.json").read_text(encoding="utf-8"))["claims"]
    typeset = page.evaluate("[...document.querySelectorAll('article[id]:has(.statement math)')].map(a => a.id)")
    assert typeset == [entry["id"] for entry in claims]
    assert page.locator("math:has-text('\\\\')").count() == 0, "a LaTeX command was not converted"
    assert page.locator("svg").last.locator("path.gap").count() == 2
    for width in (1280, 360):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert page.locator(".counts").bounding_box()["y"] < 600


def test_users_text_stays_text_in_html(cli, write, page, tmp_path):
    assert cli("prove", write("mine.toml", CLAIMS), "--out", "mine.html").returncode == 1
    page.goto((tmp_path / "mine.html").as_uri())
    assert page.locator("script, img:not([src^='data:image/svg+xml;base64,'])").count() == 0
    assert page.title() == "Claims of mine.toml"
    assert HOSTILE in page.inner_text("main")
    assert dead_links(page) == []


def test_users_text_stays_text_in_markdown(cli, write, tmp_path):
    cli("prove", write("mine.toml", CLAIMS), "--out", "mine.md")
    tokens = MarkdownIt().enable("table").parse((tmp_path / "mine.md").read_text(encoding="utf-8"))
    pieces = [piece for token in tokens for piece in token.children or [token]]
    assert any(piece.type == "text" and HOSTILE in piece.content for piece in pieces)
    assert all(piece.content.startswith(("<a id=", "</a>")) for piece in pieces if piece.type.startswith("html"))


def test_results_are_typeset_in_a_notebook():
    results = (
        prove("D(x, y) = D(y, x)"),
        solve(case("raking-4x4")),
        solve(case("totals-differ")),
        audit(case("zero-target"), [1] * 5),
    )
    for result, word in zip(results, ("refuted", "64.5585097765", "add up to 100", "infeasible"), strict=True):
        latex = result._repr_latex_()
        assert word in latex
        assert "\\" not in convert(latex.strip("$"))


@pytest.mark.parametrize(
    ("text", "cut"),
    [
        ("0.0012345", "0.00123…"),
        ("-12.345", "-12.3…"),
        ("12345.67", "12345.6…"),
        ("1.2399e-400", "1.23…e-400"),
        ("0", "0"),
    ],
)
def test_a_shortened_number_shows_only_its_own_digits(text, cut):
    assert leading_digits(text, 3) == cut
