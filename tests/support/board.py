"""A day for the board, and a client of its server."""

from datetime import date

import httpx

from support.orders import DAY

EARLIER = date(2026, 2, 2)
ODD = "</script><img src=x onerror=alert(1)><b>'&amp;"
FLEET = f"""courier_id,depot_address,shift,capacity,skills
ida,"Hauptstraße 1, Altdorf",08:00-17:00,5,cold
{ODD},"Hauptstraße 1, Altdorf",08:00-17:00,5,
"""
HEADER = "request_id,customer_id,name,address,phone,service_minutes,demand,skills\n"
# Neither van can take them all. Only ida can take SO1, and nobody can take SO7.
ORDERS = f"""date,{HEADER}\
{DAY},SO1,c1,Café Müller,"Müllerweg 3, Altdorf",555 0101,10,1,cold
{DAY},SO2,c2,Florist,"Rue de la Paix 5, Altdorf",555 0102,10,1,
{DAY},SO3,c3,Garage,"5th Avenue 1, Altdorf",555 0103,10,1,
{DAY},{ODD},c4,Odd {ODD},"Bodaweg 12a, Altdorf",555 0104,10,1,
{DAY},SO5,c5,Dairy,"Im Stock 1, Altdorf",555 0105,10,1,
{DAY},SO6,c6,Bakery,"Søndergade 5, Altdorf",555 0106,10,1,
{DAY},SO7,c7,Foundry {ODD},"Karl Johans gate 1, Altdorf",555 0107,10,99,
"""
UNDATED = HEADER + 'SO8,c8,Tailor,"Im Stock 5, Altdorf",555 0108,10,1,\n'


class Served:
    def __init__(self, depot, address):
        self.depot, self.address = depot, address
        self.origin, self.token = address.split("/?token=")
        headers = {"Authorization": f"Bearer {self.token}"}
        self.client = httpx.Client(
            base_url=self.origin, headers=headers, trust_env=False, timeout=600
        )

    def seen(self):
        return {"day": str(DAY), "revision": self.client.get("/api/revision").json()["revision"]}

    def post(self, path, **form):
        return self.client.post(f"/api/{path}", json=self.seen() | form)

    def upload(self, name, content, **form):
        query = self.seen() | {"name": name} | form
        return self.client.post("/api/upload", params=query, content=content)

    def routes(self):
        """By courier, the requests of the day in order."""
        return dict(
            self.depot.rows(
                "select courier_id, list(request_id order by sequence) from schedule_stops "
                f"where date = '{DAY}' group by all"
            )
        )
