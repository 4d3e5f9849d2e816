"""Which order is which."""

import pytest

from rvrp import tasks
from support.findings import codes, finding, refused
from support.orders import DAY, HEADER, NEXT_DAY, ONE_RESULT, A, B, C, D, ids, on, result

BARE = "date,customer_id,lat,lon,window,demand,note\n"
AM, PM, OAK, ELM = (
    f"2026-02-03,{row}\n"
    for row in (
        "fern,52.31,4.9,08:00-10:00,120,am",
        "fern,52.31,4.9,14:00-16:00,5,pm",
        "oak,52.32,4.9,,15,",
        "elm,52.33,4.9,,15,",
    )
)
LOADS = "select request_id, demand from requests order by all"
MORNING = [("elm#1", 15), ("fern#1", 120), ("fern#2", 5), ("oak#1", 15)]


@pytest.fixture
def morning(depot):
    depot.ingest(BARE + AM + PM + OAK + ELM, "morning.csv")
    return depot


@pytest.mark.parametrize("rest", ["11:00-12:00,8,", "08:00-10:00,8,am", "08:00-10:00,120,phoned"])
def test_a_phoned_in_extra_is_added_and_named(morning, rest):
    summary = morning.ingest(f"{BARE}2026-02-03,fern,52.31,4.9,{rest}\n")
    assert morning.rows(LOADS) == sorted([*MORNING, ("fern#3", float(rest.split(",")[1]))])
    assert codes(summary) == ["further_order"]
    assert "fern#3 of 2026-02-03" in finding(summary, "further_order").message


def test_a_corrected_export_is_not_doubled_and_spares_the_phoned_in_order(morning):
    morning.ingest(f"{BARE}2026-02-03,oak,52.32,4.9,,1,phoned\n")
    rows = ELM + OAK.replace("15", "16") + PM.replace("14:00-16:00", "06:00-07:00") + AM
    summary = morning.ingest(BARE + rows)
    assert morning.rows(LOADS) == [*MORNING[:3], ("oak#1", 16), ("oak#2", 1)]
    assert morning.value("select hour(latest) from requests where request_id = 'fern#2'") == 7
    assert "oak#1, fern#2" in finding(summary, "corrections").message


def test_a_row_with_nothing_but_its_customer_in_common_is_another_order(morning):
    summary = morning.ingest(BARE + AM + OAK + ELM + "2026-02-03,fern,52.31,4.9,11-12,7,new\n")
    assert morning.rows(LOADS) == sorted([*MORNING, ("fern#3", 7)])
    assert "fern#2" in finding(summary, "omitted").message


def test_an_export_that_differs_in_every_row_by_a_stamp_is_not_doubled(morning):
    rows = (BARE + AM + PM + OAK + ELM).replace("\n", ",run 2\n")
    morning.ingest(rows)
    assert morning.rows(LOADS) == MORNING


def test_a_corrected_place_is_not_doubled_where_places_are_the_customers(depot):
    rows = (
        "date,name,lat,lon\n2026-02-03,a,52.31,4.9\n2026-02-03,b,52.32,4.9\n2026-02-03,c,52.33,4\n"
    )
    depot.ingest(rows)
    depot.ingest(rows.replace("52.31", "52.3103"))
    assert depot.column("select lat from requests order by all") == [52.3103, 52.32, 52.33]


def test_a_place_that_is_corrected_from_afar_is_known_by_its_name(depot):
    rows = "date,name,lat,lon\n2026-02-03,a,52.31,4.9\n2026-02-03,b,52.32,4.9\n"
    depot.ingest(rows)
    depot.ingest(rows.replace("52.31", "52.39"))
    assert depot.column("select lat from requests order by all") == [52.32, 52.39]


@pytest.mark.parametrize("who", ["name", "customer_id"])
def test_a_lone_row_that_may_correct_a_place_is_a_question(morning, who):
    head = f"date,{who},lat,lon\n"
    morning.ingest(f"{head}{DAY},ash,52.31,4.8\n{DAY},yew,52.32,4.8\n{DAY},fir,52.33,4.8\n")
    with refused("unclear_correction", line=2):
        morning.ingest(corrected := f"{head}{DAY},ash,52.39,4.8\n")
    tasks.cancel(
        morning.root,
        DAY,
        morning.value("select request_id from requests where (lat, lon) = (52.31, 4.8)"),
    )
    morning.ingest(corrected)
    assert morning.column("select lat from requests where lon = 4.8 order by all") == [
        52.32,
        52.33,
        52.39,
    ]


def test_a_nameless_row_in_place_of_another_is_asked_about_and_replace_answers(depot):
    rows = f"date,lat,lon\n{DAY},52.31,4.9\n{DAY},52.32,4.9\n{DAY},52.33,4.9\n"
    depot.ingest(rows)
    corrected = rows.replace("52.31", "52.39")
    assert finding(depot.ingest(corrected), "unclear_correction").line == 2
    assert len(ids(depot)) == 3
    depot.ingest(corrected, replace=True)
    assert depot.column("select lat from requests order by all") == [52.32, 52.33, 52.39]


def test_replace_keeps_the_key_of_the_order_that_stays_and_never_gives_one_out_again(morning):
    morning.ingest(BARE + PM + OAK.replace("52.32", "?") + ELM, replace=True)
    assert ids(morning) == ["elm#1", "fern#2", "oak#1"]
    morning.ingest(BARE + AM.replace("120", "9"))
    assert ids(morning) == ["elm#1", "fern#2", "fern#3", "oak#1"]


def test_files_that_are_together_the_truth_do_not_overwrite_each_other(depot):
    files = [depot.write(f"{n}.csv", BARE + OAK.replace("15", n)) for n in "12"]
    tasks.ingest(depot.root, files, replace=True)
    assert depot.rows(LOADS) == [("oak#1", 1), ("oak#2", 2)]


def test_a_mark_cancels_a_stored_order_with_or_without_its_number(morning):
    morning.ingest(HEADER + A + B)
    morning.ingest(BARE.replace("note", "Status") + PM.replace("pm", "cancelled"))
    summary = morning.ingest("date,request_id,Status\n2026-02-03,SO1,cancelled\n")
    assert ids(morning) == ["SO2", "elm#1", "fern#1", "oak#1"]
    assert "SO1 of 2026-02-03" in finding(summary, "cancelled").message


def test_the_same_file_read_in_another_way_takes_its_own_place(depot):
    text = "date,who,lat,lon,demand\n2026-02-03,a,52.31,4.9,1\n2026-02-03,a,52.31,4.9,2\n"
    depot.ingest(text)
    depot.configure(ingest__columns='{ customer_id = "who" }').ingest(text)
    assert depot.rows(LOADS) == [("a#1", 1), ("a#2", 2)]
    depot.configure(ingest__columns='{ customer_id = "who" }', ingest__repeated_rows='"sum"')
    assert "2 loaded as 1 order" in depot.ingest(text).lines[0]
    assert depot.rows(LOADS) == [("a#1", 3)]


def test_dates_that_were_misread_are_named_when_the_file_is_read_again(depot):
    text = HEADER + on("3/2/2026", A)
    depot.configure(ingest__date_order='"month-first"').ingest(text)
    summary = depot.configure(ingest__date_order='"day-first"').ingest(text)
    assert "SO1 of 2026-03-02" in finding(summary, "other_dates").message


def test_an_export_that_omits_an_order_says_so_but_a_small_correction_does_not(depot):
    depot.ingest(HEADER + A + B + C + D)
    assert depot.ingest(HEADER + A.replace(",10,", ",11,")).warnings == []
    assert "SO1 of 2026-02-03" in finding(depot.ingest(HEADER + B + C + D), "omitted").message
    assert len(ids(depot)) == 4


def test_a_number_that_is_open_on_another_date_is_named_unless_numbers_begin_anew(depot):
    depot.ingest(HEADER + A + B + C)
    summary = depot.ingest(HEADER + on(NEXT_DAY, A))
    assert finding(summary, "open_twice").remedy.endswith("rvrp cancel 2026-02-03 SO1")
    assert depot.ingest(HEADER + on("2026-02-05", B, C).replace("shop", "bar")).warnings == []


def test_a_number_that_changes_its_customer_is_named(depot):
    depot.ingest(HEADER + A)
    assert codes(depot.ingest(HEADER + B.replace("SO2", "SO1"))) == ["other_customer"]


def test_with_nightly_replace_the_newest_file_is_the_truth_but_results_are_not(routed):
    routed.configure(nightly__replace="true")
    routed.write("inbox/1.csv", HEADER + on(NEXT_DAY, A, B, C).replace("SO", "N"))
    routed.write("inbox/2.csv", HEADER + on(NEXT_DAY, B, C).replace("SO", "N"))
    routed.write("inbox/3.csv", "date,request_id,lat,lon,served_by\n2026-02-03,SO1,52.31,4.9,ida\n")
    routed.write("inbox/4.csv", "date,request_id,pinned_to\n2026-02-04,N2,ida\n")
    summary = tasks.nightly(routed.root, NEXT_DAY)
    assert (ids(routed, DAY), ids(routed, NEXT_DAY)) == (["SO1", "SO2", "SO3"], ["N2", "N3"])
    assert "Cancelled 1 request no longer listed: N1 of 2026-02-04." in summary.warnings


@pytest.mark.parametrize("column", ONE_RESULT)
def test_an_order_with_any_result_is_no_longer_open(depot, column):
    depot.ingest(HEADER + A)
    depot.ingest(result(DAY, "SO1", column))
    assert depot.ingest(HEADER + on(NEXT_DAY, A)).warnings == []
