"""The reports in headless Chromium."""

import pytest
from playwright.sync_api import expect, sync_playwright

import ftree
from ftree.messages import use_wording
from support.outside import program
from support.reports import MODEL, BracketedTranslations

COKE = ftree.load("example:coke")


@pytest.fixture(scope="module")
def browser():
    path = program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def visit(browser, tmp_path):
    """Give a function that opens a report. Any console message or request fails the test."""
    page, unexpected, file = browser.new_page(), [], tmp_path / "report.html"
    page.on("console", lambda message: unexpected.append(message.text))
    page.on("pageerror", unexpected.append)
    page.on(
        "request", lambda request: request.url == file.as_uri() or unexpected.append(request.url)
    )

    def open_report(result):
        ftree.export(result, file)
        page.goto(file.as_uri())
        return page

    yield open_report
    page.close()
    assert unexpected == []


def table_titled(page, title):
    return page.locator("figure.table", has=page.get_by_role("heading", name=title, exact=True))


def highlighted_names(page):
    return set(page.locator(".lit[data-name]").evaluate_all("all => all.map(g => g.dataset.name)"))


def test_sort_and_filter(visit):
    events = table_titled(visit(ftree.analyze(COKE)), "Basic events")

    def column(number):
        return events.locator(f"tbody tr:visible td:nth-child({number})").all_inner_texts()

    for descending in (True, False):
        events.get_by_role("columnheader", name="Probability").click()
        probabilities = list(map(float, column(4)))
        assert (len(probabilities), probabilities) == (
            74,
            sorted(probabilities, reverse=descending),
        )
    events.get_by_role("columnheader", name="Event").click()
    assert column(2)[8:11] == ["A9", "A10", "A11"]
    events.get_by_role("searchbox").fill("PUSHER к1")
    assert column(2) == ["K1", "K10", "K11", "K12", "K13", "K15", "K16", "K17"]
    expect(events.locator(".count")).to_have_text("filtered: 8 of 74")


def test_a_row_highlights_its_cut_set_or_its_event(visit):
    page = visit(ftree.analyze(COKE))
    row = table_titled(page, "All of them").locator("tr", has_text="K12")
    row.click()
    assert highlighted_names(page) == {"K12", "T6", "T4", "F1", "S2", "S3", "Z"}
    shape = page.locator('.current [data-name="K12"]')
    expect(shape).to_be_in_viewport()
    expect(shape).to_have_css("stroke", "rgb(0, 70, 200)")
    row.click()
    assert highlighted_names(page) == set()
    table_titled(page, "Basic events").locator("tr", has_text="U20").press("Enter")
    assert highlighted_names(page) == {"U20"}


def test_pan_zoom_search_and_transfers(visit):
    page = visit(ftree.analyze(COKE))
    top = page.locator('.current [data-name="Z"]')
    page.locator(".tree").scroll_into_view_if_needed()
    before = top.bounding_box()
    page.mouse.move(before["x"] + 5, before["y"] + 5)
    page.mouse.down()
    page.mouse.move(before["x"] + 85, before["y"] + 5)
    page.mouse.up()
    assert top.bounding_box()["x"] == pytest.approx(before["x"] + 80, abs=1)
    page.get_by_label("Zoom in").click()
    assert top.bounding_box()["width"] == pytest.approx(1.4 * before["width"], rel=0.01)
    page.get_by_label("Fit the page").click()
    page.locator('.current [data-name="S4"]').first.click()
    expect(page.locator(".current")).to_have_attribute("data-title", "S4")
    page.get_by_label("Find an event or gate").fill("coke-side frame")
    expect(page.locator('.current .found[data-name="T9"]').first).to_be_visible()


def test_awkward_names_are_highlighted_too(visit):
    page = visit(ftree.analyze(MODEL))
    table_titled(page, "All of them").locator("tbody tr").click()
    assert len(highlighted_names(page)) == len(MODEL.basic_events) + 1


def test_timeline_and_comparison(visit):
    model = ftree.load("example:coke-modernised")
    page = visit(ftree.timeline(model, mission_time="3.2y"))
    assert page.locator(".tree").count() == 3
    expect(page.locator('#tree1 .current .marked[data-name="A1"]')).to_be_visible()
    page = visit(ftree.compare(model, at=("1y", "4y")))
    page.locator('tr[data-tree="after0"]', has_text="K13 KS").click()
    assert highlighted_names(page) == {"K13", "KS", "T1", "S4", "Z"}


def test_no_text_leaves_its_box_and_nothing_leaves_the_printed_page(visit):
    page = visit(ftree.analyze(COKE))
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 703, "height": 1000})
    overflowing = """[...document.querySelectorAll(".sheet g[data-name]")].filter((shape) => {
        const box = shape.querySelector("path").getBBox();
        return [...shape.querySelectorAll("text")].map((text) => text.getBBox()).some(
          (t) => t.x < box.x + box.width && (t.x < box.x || t.x + t.width > box.x + box.width));
    }).map((shape) => shape.dataset.name)"""
    assert page.evaluate(overflowing) == []
    assert page.evaluate("document.documentElement.scrollWidth") <= 703
    assert page.locator(".page:visible").count() == page.locator(".page").count() > 1


def test_the_scripts_take_their_words_from_messages(visit):
    with use_wording(BracketedTranslations()):
        page = visit(ftree.analyze(COKE))
    expect(page.get_by_label("⟦Zoom in⟧")).to_be_visible()
    page.get_by_label("⟦Find an event or gate⟧").fill("K12")
    expect(page.locator(".status")).to_contain_text("⟦Marked on page")
    events = table_titled(page, "⟦Basic events⟧")
    events.get_by_role("searchbox").fill("U20")
    expect(events.locator(".count")).to_have_text("⟦filtered: 1 of 74⟧")
