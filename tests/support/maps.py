"""A small invented map. Altdorf's houses name their town, Neuhof has only a border, and Weiler only
a node. `at` counts in thousandths of a degree: 111 m to the north, and 71 m to the east."""

from itertools import count
from xml.sax.saxutils import quoteattr

from rvrp.geo.maps.features import read_features
from rvrp.geo.maps.stored import StoredMap, maps_of, put_in_force
from rvrp.geo.maps.tables import tables_of
from rvrp.tasks.workspace import open_workspace

ALTDORF = {"addr:city": "Altdorf", "addr:postcode": "1111"}
FLEET = 'courier_id,depot_address,shift\nida,"Hauptstraße 1, Altdorf",08:00-17:00\n'
# From west to east, each one step north of the last, with houses 1, 3, 5 and 12a along them.
STREETS = (
    "Hauptstraße",
    "Müllerweg",
    "Johann-Sebastian-Bach-Straße",
    "Rue de la Paix",
    "Saint John's Road",
    "5th Avenue",
    "улица Жукова",
    "Bodaweg",
    "Im Stock",
    "Søndergade",
    "Karl Johans gate",
    "Carrer de la Unió",
)
NUMBERS = {"1": 0, "3": 1, "5": 2, "12a": 5}


def at(north, east):
    return round(50 + north / 1000, 6), round(8 + east / 1000, 6)


def house(street, number):
    return at(STREETS.index(street) + 0.1, NUMBERS[number])


class _File:
    def __init__(self):
        self.parts, self.ids, self.crossings = {"node": [], "way": [], "relation": []}, count(1), {}

    def add(self, kind, attributes, inside, tags):
        own = next(self.ids)
        inside += "".join(f"<tag k={quoteattr(k)} v={quoteattr(v)}/>" for k, v in tags.items())
        self.parts[kind].append(f'<{kind} id="{own}" version="1"{attributes}>{inside}</{kind}>')
        return own

    def node(self, place, tags):
        return self.add("node", ' lat="{}" lon="{}"'.format(*at(*place)), "", tags)

    def way(self, places, tags):
        for place in places:
            if place not in self.crossings:
                self.crossings[place] = self.node(place, {})
        return self.add(
            "way", "", "".join(f'<nd ref="{self.crossings[p]}"/>' for p in places), tags
        )

    def box(self, south, west, north, east, tags):
        corners = [(south, west), (south, east), (north, east), (north, west), (south, west)]
        return self.way(corners, tags)

    def relation(self, kind, member, role, tags):
        self.add("relation", "", f'<member type="{kind}" ref="{member}" role="{role}"/>', tags)

    def road(self, name, places, **tags):
        self.way(places, {"highway": "residential"} | ({"name": name} if name else {}) | tags)

    def house(self, street, number, place, tags):
        self.node(place, {"addr:street": street, "addr:housenumber": number} | tags)


def invented_map(*, moved=0, with_city=False):
    """`with_city` adds so many roads that OSRM tells the network from pieces that are cut off."""
    file, rows = _File(), range(len(STREETS))
    for north, street in enumerate(STREETS):
        one_way = {"oneway": "yes"} if street == "Müllerweg" else {}
        other = {"name:sv": "Mjölnarvägen"} if street == "Müllerweg" else {}
        file.road(street, [(north, 0), (north, 3), (north, 6)], **one_way, **other)
        for number, east in NUMBERS.items():
            file.house(street, number, (north + 0.1, east + moved), ALTDORF)
    file.road(None, [*((north, 0) for north in rows), (40, 0), (80, 0)])
    file.road(None, [(north, 6) for north in rows])
    file.road(None, [(0, 3), (1, 3)], highway="footway")
    file.house("Bödaweg", "1", (11, 6.2), ALTDORF)
    file.house("Hauptstraße", "20-24", (-0.1, 3), ALTDORF)
    file.house("Hauptstraße", "30;32", (-0.1, 4), ALTDORF)
    file.house("Hauptstraße", "40", (-0.1, 0), ALTDORF)
    file.house("Hauptstraße", "40", (-0.1, 6), ALTDORF)
    file.box(0.2, 3.2, 0.4, 3.4, {"addr:street": "Hauptstraße", "addr:housenumber": "7"} | ALTDORF)
    yard = {"type": "multipolygon", "addr:street": "Hauptstraße", "addr:housenumber": "9"}
    file.relation("way", file.box(0.2, 4.2, 0.4, 4.4, {}), "outer", yard | ALTDORF)
    bare = file.node((3.1, 4), {"addr:housenumber": "8"})
    file.relation("node", bare, "house", {"type": "associatedStreet", "name": "Rue de la Paix"})
    file.node((3.1, 4.5), {"addr:housenumber": "99"})

    border = {"type": "boundary", "boundary": "administrative", "admin_level": "8"}
    file.relation("way", file.box(35, -5, 45, 9, {}), "outer", border | {"name": "Neuhof"})
    file.road("Hauptstraße", [(40, 0), (40, 6)])
    file.house("Hauptstraße", "1", (40.1, 1), {})
    file.house("Hauptstraße", "77", (40.1, 5), {})
    file.road("Feldgasse", [(40, 6), (42, 6)])
    file.node((80, 1), {"place": "hamlet", "name": "Weiler"})
    file.node((80.1, 0), {"addr:place": "Weiler", "addr:housenumber": "16"})

    file.road("Inselweg", [(20, 40), (20, 42)])
    file.road("Werkhof", [(5, 9), (6, 9)])
    if with_city:
        file.road(None, [(0, -step / 10) for step in range(300)])
        for step in range(1, 300):
            file.road(None, [(0, -step / 10), (-1, -step / 10)])
    body = "\n".join(part for parts in file.parts.values() for part in parts)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<osm version="0.6">\n{body}\n</osm>\n'


def with_addresses(depot, **options):
    """Gives it the map's addresses and no road network, for which OSRM would be needed."""
    workspace, path = open_workspace(depot.root), depot.write("map.osm", invented_map(**options))
    (folder := maps_of(workspace) / f"moved{options.get('moved', 0)}").mkdir(parents=True)
    source = StoredMap(folder, str(path), "0" * 64, "car", "are invented")
    for name, table in tables_of(read_features(path, lambda kind: None)).items():
        table.write_parquet(source.table(name))
    put_in_force(workspace, source)
    return depot
