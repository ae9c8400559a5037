"""The built book, read from disk and from under a sub-path of a static host."""

import functools
import re
import shutil
from urllib.parse import unquote, urljoin, urlsplit
from urllib.request import urlopen

import nbformat
import pytest
import yaml
from bs4 import BeautifulSoup
from playwright.sync_api import expect

import fishlab as fl
from book.ext.colab import repository
from tests.course.chapters import EVERY_CHAPTER
from tests.project import sample

from .host import serve
from .launch import ROOT, build_book
from .pages import serious_faults, weight

CHAPTERS = [path.stem for path in EVERY_CHAPTER]
PAGES = [f"book/{path.stem}.html" for path in sorted(ROOT.glob("book/*.md"))]
PAGES += [f"chapters/{name}.html" for name in CHAPTERS]
PHONE = {"width": 375, "height": 700}

# Formulas that MathJax skipped or could not read, and stray $...$ in outputs.
BAD_MATHS = r"""() => [
  ...document.querySelectorAll('article .math:not(:has(mjx-container)), mjx-merror'),
  ...[...document.querySelectorAll('.fishlab-output :is(td, th), article summary')]
    .filter(box => /\$\S[^$]*\$/.test(box.textContent)),
].map(box => box.textContent)"""
SPILL = """() => Math.max(
  ...[...document.querySelectorAll('html, .bd-article-container, article')]
    .map(box => box.scrollWidth - box.clientWidth))"""

# What scrolls sideways, other than code and equations.
SIDEWAYS = """() => [...document.querySelectorAll('article *')]
  .filter(box => box.scrollWidth > box.clientWidth + 1)
  .filter(box => /auto|scroll/.test(getComputedStyle(box).overflowX))
  .filter(box => !box.matches('pre, .highlight, .math, mjx-container'))
  .map(box => box.outerHTML.slice(0, 300))"""
BOXES = "all => all.map(box => box.getBoundingClientRect().toJSON())"


class Reader:
    """A browser tab that notes its requests and all that goes wrong."""

    def __init__(self, context):
        self.page = page = context.new_page()
        self.requests, self.errors = set(), []
        page.on("request", lambda request: self.requests.add(request.url))
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on("console", self.note)

    def note(self, message):
        if message.type == "error":  # a missing file is reported here too
            self.errors.append(f"{message.text} {message.location['url']}")

    def open(self, url):
        self.page.goto(url)
        self.page.evaluate("async () => { await MathJax.startup.promise }")
        return self.page

    def unfold(self):
        self.page.evaluate(
            """async () => {
              for (const box of document.querySelectorAll('article details'))
                box.open = true;
              await document.fonts.ready;
              for (let i = 0; i < 3; i++) await new Promise(requestAnimationFrame);
            }"""
        )

    def files_asked_for(self, root):
        """Each request as a path from ``root``, having checked that it lies there."""
        urls = {url for url in self.requests if not url.startswith(("data:", "blob:"))}
        assert [url for url in urls if not url.startswith(root)] == []
        return {unquote(urlsplit(url.removeprefix(root)).path) for url in urls}


@pytest.fixture
def reader(browser):
    with browser.new_context(viewport=PHONE) as context:
        context.set_default_timeout(60_000)
        yield Reader(context)


@pytest.fixture(scope="module")
def hosted(site):
    """The book's address on a static host, one folder down from the root."""

    with serve(site) as host:
        yield host.url


@functools.cache
def parsed(path):
    return BeautifulSoup(path.read_text("utf-8"), "html.parser")


@pytest.mark.parametrize("name", PAGES)
def test_page_works_from_disk_on_a_phone(reader, site, name):
    root = site.as_uri() + "/"
    page = reader.open(root + name)
    reader.unfold()
    assert reader.errors == []
    assert page.evaluate(BAD_MATHS) == []
    assert page.evaluate(SPILL) <= 1
    assert page.evaluate(SIDEWAYS) == []
    # A panel 300 px wide has letters 9.5 px high; a finger needs 24 px.
    for box in page.locator(".fishlab-panel").evaluate_all(BOXES):
        assert box["width"] >= 300
    for box in page.locator(".fishlab-control :is(input, select)").evaluate_all(BOXES):
        assert box["width"] >= 200
        assert box["height"] >= 24
    assert all((site / name).exists() for name in reader.files_asked_for(root))
    assert weight(reader.requests) <= 1_500_000
    assert not [name for name in reader.files_asked_for(root) if name[:5] == "lite/"]


def test_every_link_within_the_book_leads_somewhere(site):
    broken = []
    for name in PAGES:
        for link in parsed(site / name).select("a[href]"):
            url = urlsplit(urljoin(name, link["href"]))
            if url.scheme:
                continue
            target = site / unquote(url.path)
            anchor = unquote(url.fragment)
            if not target.is_file() or (
                anchor and url.path != name and not parsed(target).find(id=anchor)
            ):
                broken.append((name, link["href"]))
    assert broken == []


def test_every_public_name_is_in_the_reference(site):
    entries = {entry["id"] for entry in parsed(site / "book/api.html").select("dt[id]")}
    names = [f"fishlab.{name}" for name in fl.__all__ if name != "plot"]
    names += [f"fishlab.plot.{name}" for name in fl.plot.__all__]
    assert set(names) - entries == set()
    # A method inherits its docstring, which is enough to list it and make it a promise.
    assert not [entry for entry in entries if entry.endswith((".cells", ".shown"))]


@pytest.mark.parametrize("name", CHAPTERS)
def test_chapter_offers_its_stored_notebook(site, name):
    link = parsed(site / f"chapters/{name}.html").select_one("a.fishlab-download")
    offered = site / "chapters" / link["href"]
    assert offered.read_bytes() == (ROOT / f"chapters/{name}.ipynb").read_bytes()


@pytest.mark.parametrize("name", CHAPTERS)
def test_chapter_opens_its_stored_notebook_in_the_browser(site, name):
    page = parsed(site / f"chapters/{name}.html")
    link = page.select_one("a:-soup-contains('Run this chapter in your browser')")
    assert link["href"] == f"../lite/lab/index.html?path={name}.ipynb"
    offered = site / "lite" / "files" / f"{name}.ipynb"
    assert offered.read_bytes() == (ROOT / f"chapters/{name}.ipynb").read_bytes()


def test_the_book_works_under_a_sub_path(reader, site, hosted):
    page = reader.page
    page.set_viewport_size({"width": 1280, "height": 800})
    page.goto(hosted)
    page.wait_for_url(hosted + "book/index.html")
    page.locator(".bd-docs-nav a", has_text="3. Quotas").click()
    page.locator("mjx-container").first.wait_for()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download notebook").click()
    assert download.value.suggested_filename == "03-quotas.ipynb"
    assert nbformat.read(download.value.path(), as_version=4).cells
    reader.requests.discard(urljoin(hosted, "/favicon.ico"))  # the browser's own idea
    assert all((site / name).exists() for name in reader.files_asked_for(hosted))
    assert [error for error in reader.errors if "favicon.ico" not in error] == []


@pytest.mark.parametrize("where", ["disk", "host"])
def test_search_finds_a_chapter(reader, site, hosted, where):
    root = hosted if where == "host" else site.as_uri() + "/"
    page = reader.open(root + "book/install.html")
    page.locator(".search-button__button:visible").first.click()
    page.locator("#pst-search-dialog input").fill("wrasse")
    page.keyboard.press("Enter")
    page.wait_for_url("**/search.html?q=wrasse")
    page.locator("main ul.search a", has_text="3. Quotas").first.click()
    expect(page.locator("article h1")).to_contain_text("3. Quotas")
    assert reader.errors == []


@pytest.fixture(scope="module")
def sample_page(browser, tmp_path_factory):
    """The address of the sample chapter, built alone with the book's settings."""
    root = tmp_path_factory.mktemp("sample")
    shutil.copytree(ROOT / "book", root / "book", ignore=shutil.ignore_patterns("*.md"))
    config = yaml.safe_load((ROOT / "_config.yml").read_text("utf-8"))
    config["repository"] = {"url": "https://github.com/school/fish"}
    (root / "_config.yml").write_text(yaml.safe_dump(config), "utf-8")
    (root / "_toc.yml").write_text("format: jb-book\nroot: chapters/sample\n", "utf-8")
    (root / "chapters").mkdir()
    nbformat.write(sample.chapter(), root / "chapters/sample.ipynb")
    code, log = build_book(root, root)
    assert code == 0, log
    return (root / "_build/html/chapters/sample.html").as_uri()


def test_an_address_adds_a_link_to_colab(reader, sample_page):
    page = reader.open(sample_page)
    href = page.get_by_role("link", name="Open in Colab").get_attribute("href")
    assert href == (
        "https://colab.research.google.com/github/school/fish"
        "/blob/colab-notebooks/sample.ipynb"
    )
    with urlopen(urljoin(sample_page, "../colab/sample.ipynb")) as notebook:
        assert b"git+https://github.com/school/fish" in notebook.read()


def test_every_link_to_colab_has_its_notebook(site):
    links = [
        link["href"].rpartition("/")[2]
        for name in CHAPTERS
        for link in parsed(site / f"chapters/{name}.html").select("a[href*='//colab.']")
    ]
    assert links == sorted(path.name for path in site.glob("colab/*"))
    assert bool(links) == bool(repository(ROOT / "_config.yml"))


def test_tags_make_boxes(reader, sample_page):
    page = reader.open(sample_page)
    for tag in ("goals", "predict", "claim"):
        assert page.locator(f".fishlab-{tag} > p > strong").count() == 1
    assert page.locator("article blockquote").count() == 0
    exercises = page.locator(".fishlab-exercise:has(> h3)")
    assert exercises.count() == 3
    assert "Answer box" in exercises.first.inner_text()
    assert exercises.first.locator(".cell_input").count() == 0
    assert exercises.last.locator(".cell_input").count() == 1
    assert exercises.last.locator(".cell_output").count() == 0
    assert "Write your answer" not in page.locator("article").inner_text()

    solution = page.locator(".fishlab-solution")
    assert solution.inner_text().strip() == "Solution"
    solution.locator("summary").click()
    assert solution.locator("pre").all_inner_texts() == [
        "for K in [8000]:\n    print('MSY', 0.8 * K / 4)\n",
        "MSY 1600.0\n",
    ]


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_the_formula_sheet_prints_on_one_page(reader, site, paper):
    page = reader.open((site / "book" / "formulas.html").as_uri())
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format=paper))) == 1


def test_folded_code_prints_only_once_it_is_opened(reader, site):
    page = reader.open((site / "chapters" / "03-quotas.html").as_uri())
    page.emulate_media(media="print")
    code = page.locator("details.hide").first
    expect(code).to_be_hidden()
    reader.unfold()
    expect(code).to_be_visible()


def test_maths_is_typeset_wherever_jupyter_would(reader, sample_page):
    page = reader.open(sample_page)
    reader.unfold()
    assert page.evaluate(BAD_MATHS) == []
    for place in ("summary", "details > p", ".fishlab-output th", ".fishlab-output p"):
        assert page.locator(f"article {place} mjx-container").count() > 0, place
    text = page.locator("article").inner_text()
    assert "costs $5, or $8 with" in text
    assert "book 1" in text  # the kernel was told that it runs for the book
    assert page.evaluate(SPILL) <= 1
    assert reader.errors == []


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_boxes_and_outputs_are_accessible(reader, sample_page, theme):
    reader.page.emulate_media(color_scheme=theme)
    page = reader.open(sample_page)
    reader.unfold()
    expect(page.locator("html")).to_have_attribute("data-theme", theme)
    for output in page.locator(".fishlab-output").all():
        expect(output).to_have_css("background-color", "rgba(0, 0, 0, 0)")
    assert serious_faults(page, "html") == []
