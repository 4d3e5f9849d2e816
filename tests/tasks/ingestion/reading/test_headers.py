"""Headers are read by their words, and no column that may hold a rule is passed over in silence."""

import re
import tomllib
from datetime import date

import pytest

from rvrp import InputError
from rvrp.tasks.ingestion.plausibility import IngestContext
from rvrp.tasks.ingestion.schemas import COURIERS
from support.files import one_column

FLEET = IngestContext(couriers=["north"], skills=["cold"])
CELLS = {
    "earliest": "14:00",
    "latest": "16:00",
    "window": "14:00-16:00",
    "service_minutes": "25",
    "demand": "40",
    "priority": "1",
    "pinned_to": "north",
    "skills": "cold",
    "customer_id": "7",
    "date": "2026-02-03",
    "served_by": "north",
    "served_at": "14:10",
}
HEADERS = {
    "earliest": "Time window from, open, completeAfter, Earliest Time, Deliver after, From, "
    "Time window (start), TW1 Start, Not before, Opening time, horaire début, Heure d'ouverture, "
    "Créneau début, Au plus tôt, Zeitfenster von, Lieferzeit ab, frühestens, Öffnungszeit von, "
    "Tijdvenster van, Begintijd, vanaf, Hora de inicio, Ventana horaria desde, Apertura",
    "latest": "Time window to, close, completeBefore, Deliver by, To, DELIVERY_WINDOW_END, "
    "No later than, horaire fin, Heure de fermeture, Au plus tard, Heure limite, Zeitfenster bis, "
    "spätestens, Öffnungszeit bis, Tijdvenster tot, Eindtijd, Sluitingstijd, Hora fin, Cierre",
    "window": "Time Windows, Delivery slot, Delivery time, Créneau de livraison, Plage horaire, "
    "Zeitfenster, Lieferzeitfenster, Tijdvak, Venstertijden, Franja horaria, Ventana de entrega",
    "service_minutes": "Time at stop, Unloading time (min), Stop duration, Time on site, Durée, "
    "Temps de service, Standzeit, Entladedauer, Servicezeit (Min.), Stoptijd, Lostijd, Duración, "
    "Tiempo de servicio, Est. Service Time",
    "demand": "TOTAL_WEIGHT_KG, Load #1, Number of pallets, kg, quantité, Poids (kg), Gewicht, "
    "Gesamtgewicht, Anzahl Paletten, Aantal colli, Peso, Cantidad, Bultos",
    "priority": "Prio, Order priority, Priorité, Priorität, Prioriteit, Prioridad",
    "pinned_to": "Assigned to, Assigned driver, Fester Fahrer, Toegewezen aan, Asignado a",
    "skills": "Required skills, Vehicle features, Types, Compétences, Fähigkeiten, Habilidades",
    "customer_id": "CUSTOMER_NUM, Code client, N° client, Kundennummer, Kd.-Nr., Klantnr, Cliente",
    "date": "Ship date, Schedule For, Date de livraison, Lieferdatum, Leverdatum, Fecha de entrega",
    "served_by": "Delivered by, Actual driver, Livré par",
    "served_at": "Delivered at, Actual arrival",
}


@pytest.mark.parametrize("name", HEADERS)
def test_a_header_is_known_by_its_words(read, name):
    for header in HEADERS[name].split(", "):
        validated = one_column(read, header, [CELLS[name]], around=FLEET)
        assert (validated.headers.of.get(name), validated.warnings) == (header, [])


@pytest.mark.parametrize(
    "header",
    [
        "Customer Name",
        "Ship To",
        "From",
        "Notes",
        "Phone",
        "Created At",
        "Amount due",
        "Tag",
        "Type",
    ],
)
def test_an_ordinary_column_is_only_carried_along(read, header):
    validated = one_column(read, header, ["Acme", "12a", "2026-01-02 10:00"])
    assert (list(validated.headers.of), validated.warnings) == (["request_id", "lat", "lon"], [])


@pytest.mark.parametrize("header", ["Charge", "Late", "To", "Sales", "Parcel", "Fixed", "Store"])
def test_numbers_under_a_vague_header_are_not_taken_for_a_rule(read, header):
    validated = read(f"lat,lon,{header}\n52.1,4,12\n52.2,4,12\n52.3,4,12")
    assert list(validated.headers.of) == ["lat", "lon"]


# Each says: on 3 February at (52.38, 4.88), from 14:00 to 16:00, for 25 minutes, with a load of 40.
LAYOUTS = {
    "OptimoRoute": "Order ID,Order type,Date,Priority,Location ID,Latitude,Longitude,Duration,"
    "Time window from,Time window to,Load #1,Load #2,Assigned to\n"
    "1,D,2026-02-03,M,L1,52.38,4.88,25,14:00,16:00,40,,north",
    "Routific": "Name,Address,Lat,Lng,Start,End,Duration,Load,Phone,Date\n"
    "Deli,1 Quay,52.38,4.88,14:00,16:00,25,40,555-0100,2026-02-03",
    "Circuit": "Address Line 1,Latitude,Longitude,Earliest Time,Latest Time,Time at stop,"
    "Package count,Driver,Date\n1 Quay,52.38,4.88,2:00 PM,4:00 PM,25,40,north,2026-02-03",
    "Onfleet": "Recipient_Name,Latitude,Longitude,completeAfter,completeBefore,Quantity,"
    "ServiceTime\nDeli,52.38,4.88,1770127200000,1770134400000,40,25",
    "Route4Me": "Alias,Lat,Lng,Service Time,Time Window Start,Time Window End,Weight,Order No,"
    "Schedule For\nDeli,52.38,4.88,25,14:00,16:00,40,1,2026-02-03",
    "ERP": "ORDER_NUMBER,DELIVERY_DATE,CUSTOMER_LATITUDE,CUSTOMER_LONGITUDE,WINDOW_FROM_MIN,"
    "WINDOW_TO_MIN,SERVICE_TIME_SEC,TOTAL_WEIGHT_KG\n1,20260203,52.38,4.88,840,960,1500,40",
    "German": "Tourenliste\nAuftragsnr.;Liefertag;Breitengrad;Längengrad;von;bis;Dauer;Menge\n"
    "1;03.02.2026;52,38;4,88;14:00 Uhr;16:00 Uhr;25;40,0",
    "French": "N° de commande;Date de livraison;Coordonnées GPS;Créneau;Durée (min);Poids\n"
    "1;3 février 2026;52.38, 4.88;14h à 16h;25;40",
    "Dutch": "Ordernummer|Bezorgdatum|Breedtegraad|Lengtegraad|Tijdvenster|Stoptijd|Gewicht\n"
    "1|3 februari 2026|52,38|4,88|tussen 14.00 en 16.00 uur|25|40",
    "Spanish": "Nº de pedido;Fecha;Latitud;Longitud;Horario;Duración;Peso\n"
    "1;3 de febrero de 2026;52,38;4,88;de 14:00 a 16:00;25;40",
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_other_planners_layouts_load_unaided(read, name):
    validated = read(LAYOUTS[name], day=None, timezone="UTC", around=FLEET)
    columns = ["date", "lat", "lon", "earliest", "latest", "service_minutes", "demand"]
    assert validated.accepted[columns].rows() == [(date(2026, 2, 3), 52.38, 4.88, 840, 960, 25, 40)]
    assert validated.accepted["pinned_to"][0] == ("north" if "north" in LAYOUTS[name] else None)
    assert validated.warnings == []


@pytest.mark.parametrize(
    "content",
    [
        "Name,Start Lat,Start Lng,Shift start,Shift end,Capacity\nida,52.3,4.9,8:00,17:00,900",
        'Driver name,Start location,Work time,Load capacity #1\nida,"52.3,4.9",8am-5pm,900',
        "Fahrer;Depot Breite;Depot Länge;Schichtbeginn;Schichtende;Nutzlast\nida;52,3;4,9;8;17;900",
        "Chauffeur;Latitude;Longitude;Horaires;Charge utile\nida;52,3;4,9;8h-17h;900",
        "Conductor;Latitud;Longitud;Inicio turno;Fin turno;Capacidad\nida;52,3;4,9;8:00;17:00;900",
    ],
)
def test_fleets_load_unaided(read, content):
    validated = read(content, COURIERS)
    assert validated.accepted.row(0)[:6] == ("ida", 52.3, 4.9, 480, 1020, 900)
    assert validated.warnings == []


def test_a_break_given_by_its_start_and_end_lasts_from_one_to_the_other(read):
    validated = read("id,lat,lon,shift,Break start,Break end\nida,52,4,8-17,12:00,12:45", COURIERS)
    assert validated.accepted["break_minutes", "break_earliest"].row(0) == (45, 720)


def suggested(warning):
    line = re.search(r"ingest\.columns = \{.*?\}", warning)[0]
    return tomllib.loads(line)["ingest"]["columns"]


@pytest.mark.parametrize(
    ("header", "cell", "column", "value"),
    [
        ("Wann", "14:00-16:00", "latest", 960),
        ("Kiedy", "2 pm", "earliest", 840),
        ('It\'s "long"', "25 min", "service_minutes", 25),
        ("Net weight", "40", "demand", 40),
        ("prep_time", "4", "service_minutes", 4),
        ("Volume", "4", "demand", 4),
        ("Driver", "north", "pinned_to", "north"),
    ],
)
def test_an_unread_rule_gets_the_line_that_reads_it(read, header, cell, column, value):
    validated = one_column(read, header, [cell])
    (warning,) = validated.warnings
    assert validated.accepted[column][0] is None
    mapped = one_column(read, header, [cell], columns=suggested(warning))
    assert (mapped.accepted[column][0], mapped.warnings) == (value, [])
    assert one_column(read, header, [cell], unread=[header.upper()]).warnings == []


def test_the_line_keeps_the_mapping_there_is_and_takes_both_ends_of_a_window(read):
    validated = read("y,x,od,do\n52,4,14:00,16:00", columns={"lat": "y", "lon": "x"})
    assert suggested(validated.warnings[-1]) == {
        "lat": "y",
        "lon": "x",
        "earliest": "od",
        "latest": "do",
    }


@pytest.mark.parametrize("mapping", [{"priority": ""}, {"Priority": ""}, {"priority": "", "x": ""}])
def test_mapping_to_nothing_unreads_a_column(read, mapping):
    validated = one_column(read, "Priority", ["A+"], columns=mapping)
    assert validated.accepted["priority", "extra"].row(0) == (None, '{"Priority":"A+"}')
    assert validated.warnings == []


def test_of_two_candidates_neither_is_guessed(read):
    validated = read("lat,lon,Gewicht,Paletten\n52,4,300,2")
    assert validated.accepted["demand"][0] is None
    assert [suggested(w) for w in validated.warnings] == [
        {"demand": "Gewicht"},
        {"demand": "Paletten"},
    ]
    with pytest.raises(InputError, match="several columns that may be lat: GPS Lat, Stop Lat"):
        read("GPS Lat,Stop Lat,lon\n52,52.1,4")


def test_the_day_of_delivery_beats_the_day_of_ordering(read):
    validated = read("Order Date,Delivery Date,lat,lon\n2026-02-01,2026-02-03,52,4")
    assert validated.accepted["date"][0] == date(2026, 2, 3)


def test_a_given_day_beats_a_guessed_column(read):
    validated = one_column(
        read, "Lieferdatum", ["3.2.2026"], around=IngestContext(is_day_given=True)
    )
    assert validated.accepted["date"][0] == date(2026, 1, 5)
    assert "(--date is given)" in validated.warnings[0]


def test_a_guess_costs_no_row(read):
    validated = read(
        "lat,lon,open,close\n52,4,8:00,9:00\n52,5,call,9:00\n52,6,9:00,8:00\n52,7,7:00,"
    )
    assert validated.accepted["earliest", "latest"].rows() == [
        (480, 540),
        (None, 540),
        (None, None),
        (420, None),
    ]
    assert validated.warnings[0].startswith("line 3: earliest is 'call'")
    assert validated.warnings[1].startswith("line 4: latest should not be before earliest")


@pytest.mark.parametrize(
    ("header", "cell", "why"),
    [
        ("Gewicht", "heavy", "demand is 'heavy'"),
        ("Gewicht", "1.234", "ingest.decimal"),
        ("Time at stop", "300", "ingest.service_unit"),
        ("Assigned to", "Sales team", "names no courier"),
        ("Time Windows", "mornings", "window is 'mornings'"),
    ],
)
def test_a_guess_that_the_cells_speak_against_is_given_up_aloud(read, header, cell, why):
    validated = one_column(read, header, [cell], around=FLEET)
    assert (validated.accepted.height, list(validated.headers.of)) == (
        1,
        ["request_id", "lat", "lon"],
    )
    assert why in validated.warnings[0]


def test_the_separator_is_found_without_known_headers(read):
    with pytest.raises(InputError, match=r"Its columns are Wer, Nord, Ost\."):
        read("Wer;Nord;Ost\nA;52,3;4,9\nB;52,4;4,8\n")
