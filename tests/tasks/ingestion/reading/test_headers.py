"""Headers are read by their words, and no column that may hold a rule is passed over in silence."""

from datetime import date

import pytest

from rvrp.tasks.ingestion.context import Context
from rvrp.tasks.ingestion.headers import candidates
from rvrp.tasks.ingestion.schemas import COURIERS, MATRIX, TABLES
from support.files import one_column
from support.findings import answers, codes, refused

FLEET = Context(couriers=["north"], skills=["cold"])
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
        batch = one_column(read, header, [CELLS[name]], around=FLEET)
        assert (batch.layout.schema.declared(batch.layout.columns[header]), batch.warnings) == (
            name,
            [],
        )


@pytest.mark.parametrize(
    "header",
    [
        "Colour name",
        "Height",
        "From",
        "Notes",
        "Driver phone",
        "Billing address",
        "Created At",
        "Amount due",
        "Tag",
        "Type",
    ],
)
def test_an_ordinary_column_is_only_carried_along(read, header):
    batch = one_column(read, header, ["Acme", "12a", "2026-01-02 10:00"])
    assert (list(batch.layout.columns), batch.warnings) == (["request_id", "lat", "lon"], [])


@pytest.mark.parametrize("header", ["Charge", "Late", "To", "Sales", "Parcel", "Fixed", "Store"])
def test_numbers_under_a_vague_header_are_not_taken_for_a_rule(read, header):
    batch = read(f"lat,lon,{header}\n52.1,4,12\n52.2,4,12\n52.3,4,12")
    assert list(batch.layout.columns) == ["lat", "lon"]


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
    batch = read(LAYOUTS[name], day=None, timezone="UTC", around=FLEET)
    columns = [
        "date",
        "lat",
        "lon",
        "earliest",
        "latest",
        "service_minutes",
        "^demand(_kg|_parcels)?$",
    ]
    assert batch.accepted.select(columns).rows() == [
        (date(2026, 2, 3), 52.38, 4.88, 840, 960, 25, 40)
    ]
    assert batch.accepted.to_dicts()[0].get("pinned_to") == (
        "north" if "north" in LAYOUTS[name] else None
    )
    assert batch.warnings == []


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
    batch = read(content, COURIERS)
    assert batch.accepted[
        "courier_id", "depot_lat", "depot_lon", "shift_start", "shift_end", "capacity"
    ].row(0) == ("ida", 52.3, 4.9, 480, 1020, 900)
    assert batch.warnings == []


def test_a_break_given_by_its_start_and_end_lasts_from_one_to_the_other(read):
    batch = read("id,lat,lon,shift,Break start,Break end\nida,52,4,8-17,12:00,12:45", COURIERS)
    assert batch.accepted["break_minutes", "break_earliest"].row(0) == (45, 720)


@pytest.mark.parametrize("schema", [*TABLES.values(), MATRIX], ids=lambda schema: schema.name)
def test_the_manuals_examples_name_their_columns(schema):
    for name, column in schema.columns.items():
        for header in filter(None, [name, *column.examples.split(", ")]):
            assert name in {schema.declared(own.name) for own in candidates(header, schema)}, header


@pytest.mark.parametrize(
    ("header", "cell", "column", "value"),
    [
        ("Wann", "14:00-16:00", "latest", 960),
        ("Kiedy", "2 pm", "earliest", 840),
        ('It\'s "long"', "25 min", "service_minutes", 25),
        ("Net weight", "40", "demand", 40),
        ("prep_time", "4", "service_minutes", 4),
        ("Driver", "north", "pinned_to", "north"),
        ("Assigned to", "Sales team", "pinned_to", "Sales team"),
    ],
)
def test_an_unread_rule_gets_the_line_that_reads_it(read, header, cell, column, value):
    batch = one_column(read, header, [cell], around=FLEET)
    assert (codes(batch.warnings), column in batch.rows) == (["unread_rule"], False)
    to_read, to_silence = answers(batch.warnings[0])
    mapped = one_column(read, header, [cell], **to_read)
    assert (mapped.accepted[column][0], mapped.warnings) == (value, [])
    assert one_column(read, header, [cell], **to_silence).warnings == []


def test_the_line_keeps_the_mapping_there_is_and_takes_both_ends_of_a_window(read):
    batch = read("y,x,od,do\n52,4,14:00,16:00", columns={"lat": "y", "lon": "x"})
    columns = {"lat": "y", "lon": "x", "earliest": "od", "latest": "do"}
    assert answers(batch.warnings[-1])[0] == {"columns": columns}


@pytest.mark.parametrize("mapping", [{"priority": ""}, {"Priority": ""}, {"priority": "", "x": ""}])
def test_mapping_to_nothing_unreads_a_column(read, mapping):
    batch = one_column(read, "Priority", ["A+"], columns=mapping)
    assert (batch.accepted["extra"][0], batch.warnings) == ('{"Priority":"A+"}', [])


@pytest.mark.parametrize(
    ("header", "column"),
    [
        ("demmand", "demand"),
        ("Weigth", "demand"),
        ("servce_minutes", "service_minutes"),
        ("Prority", "priority"),
    ],
)
def test_a_slip_of_a_letter_is_read_and_said(read, header, column):
    batch = one_column(read, header, ["8"])
    assert (batch.accepted[column][0], codes(batch.warnings)) == (8, ["header_slip"])


def test_a_fleets_slip_is_read_too(read):
    batch = read("id,lat,lon,shift,capcity,max_stosp\nida,52,4,8-17,10,3", COURIERS)
    assert batch.accepted["capacity", "max_stops"].row(0) == (10, 3)


@pytest.mark.parametrize(
    ("text", "column", "values"),
    [
        ("lat,lon,Gewicht,Menge\n52,4,300,2", "demand", [300, 2]),
        ("GPS Lat,Stop Lat,lon\n52,52.1,4", "lat", [52, 52.1]),
    ],
)
def test_two_candidates_are_a_question_and_each_answer_works(read, text, column, values):
    with refused("which_column") as raised:
        read(text)
    found = [read(text, **answer).accepted[column][0] for answer in answers(raised.value.finding)]
    assert found == values


def test_the_day_of_delivery_beats_the_day_of_ordering_and_so_does_a_given_day(read):
    batch = read("Order Date,Delivery Date,lat,lon\n2026-02-01,2026-02-03,52,4")
    assert batch.accepted["date"][0] == date(2026, 2, 3)
    text = "Order Date,lat,lon\n2026-02-01,52,4"
    days = [read(text, day=day).accepted["date"][0] for day in (None, date(2026, 2, 4))]
    assert days == [date(2026, 2, 1), date(2026, 2, 4)]


def test_the_separator_is_found_without_known_headers(read):
    with refused("missing_column") as raised:
        read("Wer;Nord;Ost\nA;52,3;4,9\nB;52,4;4,8\n")
    assert "Wer, Nord, Ost." in raised.value.finding.message


@pytest.mark.parametrize(
    ("headers", "read_ones"),
    [
        ("Address,Email address,Billing address", "Address"),
        (
            "Billing Street,Billing City,Shipping Street,Shipping Zip",
            "Shipping Street,Shipping Zip",
        ),
        ("Address,City,Delivery address", "Delivery address"),
        ("Delivery address,City", "Delivery address,City"),
        ("Address Line 1,Address Line 2,Town", "Address Line 1,Address Line 2,Town"),
        ("No,Colour,Street,City", "Street,City"),
        ("Straat,Huisnummer,Postcode,Plaats", "Straat,Huisnummer,Postcode,Plaats"),
        ("Adresse de livraison,Code postal,Ville", "Adresse de livraison,Code postal,Ville"),
        ("depot_address,City", ""),
    ],
)
def test_the_headers_of_an_address(read, headers, read_ones):
    batch = read(f"lat,lon,{headers}\n52,4{',x' * len(headers.split(','))}")
    assert ",".join(list(batch.layout.columns)[2:]) == read_ones


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({"Product name": "x", "Driver name": "y", "Fax": "1234", "Driver phone": "1234"}, ",,"),
        ({"Ansprechpartner": "Al", "Firma": "Co", "Telefon-Nr.": "0123"}, "Co,,0123"),
        ({"Company": "", "First name": "Al", "Last name": "Bo", "Mobile": "n/a"}, "Al Bo,,"),
        ({"Nom": "Bo", "Prénom": "Al", "Rue": "Rue A 1", "Tél.": "0123"}, "Al Bo,Rue A 1,0123"),
        ({"Nombre de colis": "1", "Nombre del cliente": "Al", "Móvil": "0123"}, "Al,,0123"),
        ({"Klant": "1042", "Straatnaam": "Dam", "Huisnummer": "1"}, ",Dam 1,"),
    ],
)
def test_contacts_are_known_by_their_headers(read, cells, expected):
    (row,) = read(f"lat,lon,{','.join(cells)}\n52,4,{','.join(cells.values())}").accepted.to_dicts()
    assert ",".join(row.get(name) or "" for name in ("name", "address", "phone")) == expected
