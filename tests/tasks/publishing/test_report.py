"""What the report says of stops, and how it looks on a phone."""

from itertools import pairwise

from rvrp import tasks
from support.orders import DAY, FLEET

ORDERS = f"""date,request_id,customer_id,lat,lon,latest,demand,name,address,phone
{DAY},SO1,c1,52.31,4.9,12:00,1,Café Müller,Dam 1,555 0101
{DAY},SO2,c1,52.31,4.9,12:00,1,Café Müller,Dam 1,555 0101
{DAY},SO3,c2,52.33,4.9,,1,Florist,Rokin 2,
{DAY},SO4,c3,52.32,4.9,11:00,99,Foundry,Singel 3,555 0103
"""


def test_one_day_on_a_phone_has_names_numbers_and_a_search_but_no_trend(depot, page):
    depot.hire(FLEET.format(6))
    depot.ingest(ORDERS)
    tasks.schedule(depot.root, DAY)
    tasks.report(depot.root)
    report = depot.root / "reports" / "report.html"
    assert report.read_text().count("Dam 1") == 1
    page.set_viewport_size({"width": 390, "height": 844})
    page.goto(report.as_uri())
    page.wait_for_selector("#marks .number")
    number, time, km = depot.rows(
        "select sequence, strftime(service_start, '%H:%M'), kilometres from schedule_stops "
        "where request_id = 'SO3'"
    )[0]
    assert str(number) in page.locator("#marks .number").all_inner_texts()
    assert page.inner_text("#unserved tr:last-child") == (
        "SO4\tc3\tFoundry\theavier than any vehicle\tSingel 3\t555 0103\tby 11:00\t99"
    )
    page.fill("#search", "rokin")
    found = page.locator(".stop:not([hidden]) span").all_text_contents()
    assert found == [str(number), "Florist", time, "Rokin 2", f"{km:.1f} km"]

    labels = [tick.bounding_box() for tick in page.locator("#timeline .xtick").all()]
    assert len(labels) > 1
    assert all(a["x"] + a["width"] < b["x"] for a, b in pairwise(labels))
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    assert (page.locator("#trend-part").is_hidden(), page.problems) == (True, [])
