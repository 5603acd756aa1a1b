"""index.html in headless Chromium, offline."""

import json
import os
import shutil

import pytest
from committed_report import REPORTS
from playwright.sync_api import sync_playwright

from batch_secretary import verify

CHROMIUM = next(
    filter(None, map(shutil.which, ["chromium", "google-chrome", "chromium-browser"])), None
)
MARKUP = "<img src=x onerror=\"document.title='run'\"></p><script>document.title='run'</script>"

pytestmark = pytest.mark.skipif(not CHROMIUM and "CI" not in os.environ, reason="needs Chromium")


@pytest.fixture
def visit():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM)
        trouble = []

        def open_page(path, width=1280):
            page = browser.new_page(viewport={"width": width, "height": 800}, offline=True)
            page.on("pageerror", trouble.append)
            page.on(
                "request",
                lambda r: (
                    r.url == path.as_uri() or r.url.startswith("data:") or trouble.append(r.url)
                ),
            )
            page.goto(path.as_uri())
            return page

        yield open_page
        browser.close()
    assert trouble == []


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    out = tmp_path_factory.mktemp("report")
    ids = ["lemma1", "lemma2", "theorem2", "theoremA2", "beyond.theorem2", "printed", "without"]
    verify(ids, model=["paper", "discount"], profile="quick", out=out, reuse=REPORTS, workers=1)
    return out


@pytest.mark.slow
@pytest.mark.parametrize("width", [1280, 360])
def test_the_page_fits_filters_and_shows_its_pictures(visit, report, width):
    page = visit(report / "index.html", width)
    assert page.locator("h2").all_inner_texts()[:2] == ["Beyond the paper", "Changed models"]
    claims = json.loads((report / "report.json").read_text())["claims"]
    refuted = sum(each["verdict"] == "refuted" for each in claims)
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.locator("math").first.bounding_box()["height"] > 0
    assert page.evaluate(
        "document.images.length > 5 && [...document.images].every(i => i.naturalWidth)"
    )
    assert page.locator("article:visible").count() == len(claims)
    shown = page.locator("button[value=proved]").inner_text()
    page.click("button[value=proved]")
    assert shown == f"proved {page.locator('article:visible').count()}"
    page.click("button[value=refuted]")
    assert page.locator("article:visible").count() == page.locator(".conclusion").count() == refuted
    page.locator("a[href='#lemma1.i.policy']").first.click()
    assert page.locator("[id='lemma1.i.policy']").is_visible()


@pytest.mark.slow
def test_a_users_text_stays_text(visit, secretary, write, tmp_path):
    write(
        "<b>.py",
        f"from batch_secretary import *\nT = {MARKUP!r}\n"
        "@claim('mine', T, place=T, formula=T, note=T, compare=T)\n"
        "def mine(p, s):\n    yield at_most(p.V(0, s), p.EV(0, s), T)\n",
    )
    assert secretary("verify", "mine", "lemma3", "--claims=<b>.py", "--out=out").status == 1
    page = visit(tmp_path / "out" / "index.html")
    assert page.title() == "Claims about hiring in batches, checked"
    assert page.locator("#mine").inner_text().count(MARKUP) == 5
    assert page.locator("img[src=x], b").count() == 0
    page.click("button[value=proved]")
    assert page.locator("article:visible").get_attribute("id") == "lemma3"
    assert "<img" not in (tmp_path / "out" / "README.md").read_text()


@pytest.mark.slow
def test_no_control_character_reaches_a_page(secretary, write, tmp_path):
    write(
        "c.py",
        "from batch_secretary import *\nT = 'a\\x1b[2J\\x00\\x85\\u202e\\rb'\n"
        "@claim('mine.true', T, place=T, formula=T, note=T)\n"
        "def true(p, s):\n    yield at_most(p.EV(0, s), p.V(0, s), T)\n"
        "@claim('mine.false', T)\ndef false(p, s):\n    yield at_most(1, 0, T)\n",
    )
    secretary("verify", "mine", "--claims=c.py", "--profile=quick", "--out=out")
    pages = [*tmp_path.glob("out/**/*.html"), *tmp_path.glob("out/**/*.md")]
    assert len(pages) == 4
    for page in pages:
        assert set(page.read_bytes().decode()).isdisjoint("\x1b\x00\x85\u202e\r"), page
    assert r"a\x1b[2J\x00" in (tmp_path / "out" / "index.html").read_text()
