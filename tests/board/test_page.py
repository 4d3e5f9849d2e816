"""The board in a real browser."""

import shutil
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect, sync_playwright

from rvrp import tasks
from rvrp.tasks.workspace import open_workspace
from support import rounds
from support.board import DAY, ODD, UNDATED
from support.maps import at
from support.street import hire

pytestmark = pytest.mark.slow
DESKTOP = {"viewport": {"width": 1400, "height": 1000}}
PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
PATIENCE = 600_000  # the first price may have to wait for the compiler


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium") or shutil.which("google-chrome")):
        pytest.skip("no chromium on the path")
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def visit(browser):
    """Opens a board. Nothing may fail, break the page's policy, or be fetched from elsewhere."""
    problems, contexts = [], []

    def opened(board, device=DESKTOP):
        contexts.append(context := browser.new_context(**device))
        context.on("weberror", lambda error: problems.append(error.error))
        context.on("console", lambda line: "Policy" in line.text and problems.append(line.text))
        context.on("request", lambda r: r.url.startswith(board.origin) or problems.append(r.url))
        page = context.new_page()
        page.goto(board.address)
        return settled(page)

    yield opened
    for context in contexts:
        context.close()
    assert problems == []


def settled(page):
    page.wait_for_selector("body:not(.working) #work[aria-busy=false]", state="attached")
    return page


def lane(page, name):
    return page.get_by_role("group", name=name, exact=True)


def stop(page, name):
    return page.locator(".stop", has_text=name)


def row_at(page, courier, index):
    return lane(page, courier).locator(".stop").nth(index)


def drag(page, source, target, down=0.5):
    start, end = source.bounding_box(), target.bounding_box()
    page.mouse.move(start["x"] + start["width"] / 2, start["y"] + start["height"] / 2)
    page.mouse.down()
    page.mouse.move(end["x"] + end["width"] / 2, end["y"] + down * end["height"], steps=3)
    page.mouse.up()


def priced(page):
    page.wait_for_selector("#price :is(table, .refused)", timeout=PATIENCE)
    return page.inner_text("#price")


def press(page, button, *, agree=False):
    """Gives what the page says when the edit is done."""
    with page.expect_response(lambda response: "/api/day" in response.url, timeout=PATIENCE):
        page.click(button)
        if agree:
            page.click("#yes")
    return settled(page).inner_text("#notice")


def test_a_stop_is_dragged_priced_moved_released_and_put_back(board, visit):
    page, before = visit(board), board.routes()
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    moved = before[ODD][0]
    drag(page, row_at(page, ODD, 0), row_at(page, "ida", 0), down=0.8)
    assert "Driving, minutes" in priced(page)
    expect(page.locator("#why")).to_contain_text("next best")
    assert board.routes() == before

    page.click("#zoom-in")
    zoomed = page.evaluate("mapView().scale")
    assert "Moved" in press(page, "#confirm")
    assert page.evaluate("mapView().scale") == pytest.approx(zoomed)
    assert board.routes()["ida"] == [before["ida"][0], moved, *before["ida"][1:]]
    expect(row_at(page, "ida", 1)).to_contain_text("moved here")
    assert page.inner_text("#undo") == f"Undo move of {moved} to ida on {DAY}"

    row_at(page, "ida", 1).click()
    assert "Released" in press(page, "#release")
    expect(page.locator(".held")).to_have_count(0)
    for _ in range(2):
        press(page, "#undo")
    assert board.routes() == before
    assert [url for url in asked if "streets" in url or "/api/" not in url] == []


def test_the_keyboard_alone_moves_a_stop_and_takes_that_back(board, visit):
    page, before = visit(board), board.routes()
    page.focus("#zoom-fit")
    for key in ("Tab", "ArrowRight", "End", "Home", "Enter"):  # the unserved come first
        page.keyboard.press(key)
    for key in ("Tab", "Tab", "i", "Tab", "ArrowDown", "Tab"):
        page.keyboard.press(key)
    assert "stop 1" in priced(page)
    page.keyboard.press("Enter")
    expect(row_at(page, "ida", 0)).to_contain_text("moved here")
    expect(row_at(page, "ida", 0)).to_be_focused()
    assert board.routes()["ida"] == [before[ODD][0], *before["ida"]]
    assert "Moved" in settled(page).text_content("#spoken")
    page.keyboard.press("Control+z")
    expect(page.locator(".held")).to_have_count(0)
    assert board.routes() == before


def test_a_stale_page_and_a_busy_workspace_are_refused_and_the_page_catches_up(board, visit):
    page, before = visit(board), board.routes()
    drag(page, row_at(page, ODD, 0), lane(page, "ida").locator("h3"))
    priced(page)
    with open_workspace(board.depot.root).locked():
        assert "A run is at work" in press(page, "#confirm")
    priced(page)
    tasks.cancel(board.depot.root, DAY, ["SO1"])
    assert "The page has been refreshed" in press(page, "#confirm")
    assert board.routes() == before
    expect(page.locator("#advice")).to_contain_text("outdated")
    assert "fitted in first" in priced(page)

    page.keyboard.press("Escape")
    tasks.undo(board.depot.root)
    expect(page.locator("#advice")).to_be_hidden()  # by the poll


def test_it_shows_searches_refuses_and_prints_with_odd_text_as_text(unchanged, visit):
    page = visit(unchanged)
    assert "Müllerweg 3, Altdorf" in stop(page, "Café Müller").inner_text()
    unserved = f"SO7\tc7\tFoundry {ODD}\theavier than any vehicle\tKarl Johans gate 1, Altdorf"
    assert unserved in page.inner_text("#unserved")
    assert "Streets are invented" in page.inner_text("#map-note")
    expect(page.locator("#marks .number")).to_have_count(6)

    drag(page, stop(page, "Foundry"), lane(page, "ida").locator("h3"))
    assert "(capacity)" in priced(page)
    expect(page.locator("#confirm")).to_be_disabled()

    page.fill("#search", "MULLER cafe")
    expect(page.locator(".stop:visible")).to_have_count(1)
    page.press("#search", "Enter")
    assert "Phone 555 0101" in page.inner_text("#card")
    page.fill("#search", "")
    drag(page, page.locator("#marks .chosen"), lane(page, ODD).locator("h3"))
    assert "cold" in priced(page)
    row_at(page, ODD, 0).click()
    target = page.locator("#marks .chosen").bounding_box()
    drag(page, stop(page, "Foundry"), SimpleNamespace(bounding_box=lambda: target))
    assert f"cannot go to {ODD}" in priced(page)

    stop(page, "Odd").click()
    place = page.locator("#marks .chosen").bounding_box()
    page.keyboard.press("Escape")
    page.mouse.click(place["x"] + 13, place["y"] + 13)
    assert page.inner_text("#card-name") == f"Odd {ODD}"
    expect(page.locator("#map .hovertext")).to_contain_text(ODD)

    page.context.add_init_script("print = () => { document.title = 'printed'; }")
    with page.expect_popup() as popup:
        page.click("#print")
    expect(popup.value).to_have_title("printed")
    expect(popup.value.locator("body")).to_contain_text(f"Odd {ODD}")
    assert page.locator("img, b").count() + popup.value.locator("img").count() == 0

    page.click("#previous")
    expect(page.locator("#weekday")).to_have_text("Monday")
    page.goto(unchanged.address[:-1])
    assert "The token is missing or wrong" in page.inner_text("body")


def test_on_a_phone_a_stop_is_moved_and_a_courier_marked_absent(board, visit):
    page, before = visit(board, PHONE), board.routes()
    row_at(page, ODD, 0).tap()
    page.select_option("#to", label="ida")
    priced(page)
    expect(page.locator("#price tr").last).to_be_in_viewport()
    assert page.evaluate("[innerWidth, document.documentElement.scrollWidth]") == [390, 390]
    page.tap("#confirm")
    expect(page.locator("#notice")).to_contain_text("Moved")
    assert before[ODD][0] in board.routes()["ida"]
    assert page.evaluate("[innerWidth, document.documentElement.scrollWidth]") == [390, 390]

    page.tap("#notice-close")
    before = board.routes()
    page.click("#absent")
    page.select_option("#absentee", label=ODD)
    assert f"{ODD} is off" in press(page, "#yes")
    assert [len(stops) for stops in board.routes().values()] == [5]
    expect(lane(page, "Unserved").locator(".stop")).to_have_count(2)
    page.tap("#notice-close")
    press(page, "#absences button")
    assert board.routes() == before


def test_a_file_is_dropped_its_address_placed_and_its_orders_fitted_in(board, visit):
    page = visit(board)
    good = "".join(UNDATED.splitlines(True)[1].replace("SO8", f"TO{n}") for n in range(2))
    content = UNDATED + good + "SO9,c9,Mill,Nirgendwo 1,555 0109,10,1,\n"
    files = page.evaluate_handle(
        "text => { const files = new DataTransfer(); files.items.add(new File([text], 'late.csv'));"
        " return files; }",
        content,
    )
    page.dispatch_event("#map", "drop", {"dataTransfer": files})
    assert f"for the day shown, {DAY}" in press(page, "#yes")
    assert "Nirgendwo 1" in page.inner_text("#rejected")
    page.click("#notice-close")

    expect(page.locator("#addresses-note")).to_be_hidden()
    page.evaluate("state.addresses = Array(501).fill(state.addresses[0]); fillAddresses()")
    expect(page.locator("#addresses-note")).to_be_visible()
    assert "These are 500 of 501" in page.inner_text("#addresses-note")

    page.click("#addresses button")
    stop_1 = page.evaluate("inSight(view.stops.filter(s => s.request_id === 'SO1'))[0]")
    page.click("#map", position={"x": stop_1["left"], "y": stop_1["top"]})
    press(page, "#place-here")
    assert "Load the rejected orders of late.csv" in page.inner_text("#advice")
    assert "4 loaded, 0 rejected" in press(page, "#notice-text button", agree=True)
    (place,) = board.depot.rows("select lat, lon from requests where request_id = 'SO9'")
    assert place == pytest.approx(at(1.1, 1), abs=5e-5)
    expect(page.locator("#rejected-part, #addresses-part").filter(visible=True)).to_have_count(0)

    press(page, "#fit")
    assert sum(map(len, board.routes().values())) == 10
    page.click("#route")
    assert "published routes are replaced" in page.inner_text("#question")
    page.click("#no")
    assert board.depot.value("select count(*) from runs where kind = 'schedule'") == 2


def test_an_empty_workspace_gets_its_first_routes_without_coordinates(empty, visit):
    depot = empty.depot.configure(travel__source='"matrix"')
    page = visit(empty)
    assert "no couriers yet" in page.inner_text("#advice")
    names = ("depot", "a", "b")
    legs = [f"{one},{other},5\n" for one in names for other in names if one != other]
    depot.write("matrix.csv", "from,to,minutes\n" + "".join(legs))
    depot.hire("courier_id,shift,skills\nida,08:00-17:00,cold\njo,08:00-17:00,\n")
    depot.write(".rvrp/last-night", "99")
    page.fill("#day", str(DAY))
    expect(page.locator("#troubles")).to_contain_text("The last night was cut off")

    orders = depot.write("first.csv", "request_id,customer_id,skills\n1,a,cold\n2,b,\n")
    page.set_input_files("#file", orders)
    press(page, "#yes")
    expect(lane(page, "Not routed yet").locator(".stop")).to_have_count(2)
    assert "Scheduled" in press(page, "#route")
    expect(page.locator("#map")).to_be_hidden()
    expect(lane(page, "jo")).to_contain_text("No stops")
    page.click("#notice-close")
    drag(page, page.get_by_text("b", exact=True), lane(page, "jo"))
    priced(page)
    press(page, "#confirm")
    assert empty.routes() == {"ida": ["1"], "jo": ["2"]}


def test_a_draft_is_compared_changed_and_adopted_on_the_rounds_page(empty, visit):
    depot = rounds.with_history(empty.depot, plan__max_change=1)
    hire(depot, rounds.van("ida"), rounds.van("jo"), rounds.van(ODD))
    page = visit(empty)

    def after(act):
        with page.expect_response(lambda got: "/api/rounds" in got.url, timeout=PATIENCE):
            act()
        page.wait_for_selector("body:not(.working)")

    after(lambda: page.click("#other-page"))
    expect(page.locator("#advice")).to_contain_text("no plan yet")
    draft = tasks.plan(depot.root, rounds.START, draft=True).run_id
    tasks.plan(depot.configure(travel__speed_kmh="60", plan__max_change=0.05).root, rounds.START)
    after(page.reload)
    after(lambda: page.select_option("#other", str(draft)))
    expect(page.locator("#plans circle")).to_have_count(24)
    expect(page.locator("#changes tr", has_text="s0")).to_contain_text("idajo")
    expect(page.locator("#workloads tr", has_text="jo")).to_have_text("jo5.06.0")

    page.locator("circle[data-customer=n5]").last.click()
    page.select_option("#to", ODD)
    after(lambda: page.click("#ask-price"))
    expect(page.locator("#question")).to_contain_text(f"n5 with {ODD} in place of ida takes +12.0")
    after(lambda: page.click("#yes"))
    assert rounds.usual(depot) == rounds.HAS
    page.click("#adopt")
    after(lambda: page.click("#yes"))
    assert rounds.usual(depot) == rounds.HAS | {"s0": "jo", "n5": ODD}
    expect(page.locator("#plans h2")).to_contain_text(f"Plan {draft}, in force")
    after(lambda: page.click("#undo"))
    assert rounds.usual(depot) == rounds.HAS
