"""The words of headers in English, French, German, Dutch and Spanish, by what they mean.

Words are in lower case and without accents. Each has one meaning. The parts of compounds, such as
the `liefer` of Lieferdatum, are words too.
"""

FILLER = "filler"  # says nothing
TIME_UNITS = {
    "seconds": "s sec secs second seconds sek sekunden seconden secondes segundos",
    "minutes": "m min mins minute minutes minuten minutos",
    "hours": "h hr hrs hour hours std stunden",
}
KILOGRAMS_IN = {"kg": 1.0, "t": 1000.0, "lb": 0.45359237, "g": 0.001}
_PACKS = {
    "pallets": "pallet pallets paletten palettes palets pales",
    "parcels": "packages parcels colli pakete pakketten colis bultos paquetes",
    "pieces": "pieces pcs units items stuck stueck stuks unidades",
    "boxes": "boxes cases cartons kisten dozen cajas",
    "crates": "crates kratten",
    "containers": "containers rolcontainers",
}
LOAD_UNITS = {
    "kg": "kg kgs kilo kilos kilogram kilograms kilogramm",
    "t": "t ton tons tonne tonnes tonnen toneladas",
    "lb": "lb lbs pounds",
    "g": "g gram grams gramm",
    "m3": "cbm",
    "litres": "litres liters liter litros ltr",
    **_PACKS,
}
KILOMETRES_IN = {"km": 1.0, "m": 0.001, "miles": 1.609344}
DISTANCE_UNITS = {
    "km": "km kms kilometre kilometres kilometer kilometers",
    "m": "m metres meters meter",
    "miles": "mi mile miles",
}

_WORDS = {
    FILLER: "1 a an at the of for in on is per de du d l le la les el del en au der die das des "
    "dem im am beim fur aan het bij op ter sur dans para al con csv optional default dd den pour "
    "full special",
    # Which thing
    "customer": "customer customers cust client clients recipient consignee receiver addressee "
    "account debtor kunde kunden kd debitor empfanger empfaenger warenempfanger klant klanten "
    "debiteur ontvanger geadresseerde destinataire cliente clientes destinatario",
    "store": "store shop outlet filiale winkel magasin tienda",
    "firm": "company business organisation organization firma firmen unternehmen bedrijf societe "
    "entreprise enseigne empresa",
    "contact": "contact contactperson contactpersoon contacto kontakt person ansprechpartner",
    "sender": "sender shipper absender afzender expediteur remitente",
    "order": "order orders job task shipment consignment request auftrag bestellung bestell "
    "sendung lieferschein opdracht bestelling bestel zending commande cde expedition pedido orden "
    "envio albaran",
    "courier": "courier driver rider technician employee fahrer kurier mitarbeiter chauffeur "
    "bezorger koerier bestuurder medewerker livreur conducteur coursier conductor repartidor "
    "chofer mensajero",
    "vehicle": "vehicle vehicles truck fahrzeug lkw voertuig wagen vehicule camion vehiculo",
    "depot": "depot depots base warehouse hub lager magazijn vestiging entrepot almacen deposito",
    "origin": "origin source",
    "home": "home",
    "location": "location loc site place standort locatie plaatse lieu emplacement ubicacion",
    "stop": "stop stops visit stopp halt besuch bezoek arret visite parada visita destination dest "
    "target ziel destino",
    "delivery": "delivery deliveries deliver dropoff drop ship shipping liefer lieferung "
    "anlieferung anliefer zustell zustellung lever levering aflever aflevering bezorg bezorging "
    "livraison livrer entrega reparto fulfillment fulfilment",
    "pickup": "pickup pickups collection abhol abholung ophaal ophalen enlevement ramassage "
    "collecte recogida",
    "goods": "package parcel cargo goods paket pakket",
    "route": "route tour rit tournee ruta",
    "id": "id ids no nr num number numbers code key identifier ref n nummer numero nro codigo "
    "identifiant kennung",
    "name": "name naam nom nombre",
    "given": "firstname forename vorname voornaam prenom",
    "family": "lastname surname nachname familienname achternaam apellido apellidos",
    "phone": "phone telephone telefon tel telf tlf tfno mobile mobil cell handy rufnummer festnetz "
    "telefoon mobiel mobiele gsm portable telefono movil celular",
    "email": "email mail courriel correo electronico",
    "which": "main primary other alt alternative private",
    "note": "note notes instruction instructions notiz notizen hinweis hinweise anweisung "
    "anweisungen notitie notities instructie instructies consigne consignes nota notas "
    "instrucciones",
    "remark": "remark remarks comment comments info bemerkung bemerkungen opmerking opmerkingen "
    "remarque remarques commentaire commentaires observaciones comentario comentarios",
    "pair": "pair",
    "other": "unit uom used utilization utilisation pct percent fee floor country billing internal",
    # Where
    "address": "address addr adresse anschrift adres direccion domicilio",
    "line": "line zeile regel ligne linea",
    "street": "street strasse str straat rue voie calle",
    "house": "house building haus huis hnr",
    "postcode": "postcode postal zip plz postleitzahl cp npa",
    "city": "city town suburb locality ort stadt wohnort plaats woonplaats stad gemeente ville "
    "commune localite ciudad localidad poblacion municipio",
    "lat": "lat latitude latitud breitengrad breedtegraad",
    "lon": "lon lng long longitude longitud langengrad laengengrad lengtegraad",
    "breadth": "breite breedte",
    "length": "lange laenge lengte",
    "geo": "geo gps coordinate coordinates coord coords position geolocation geocode geometry "
    "wkt point koordinate koordinaten geogr geografische geographische coordinaat coordinaten "
    "coordonnee coordonnees coordenada coordenadas",
    # When
    "date": "date dates datum fecha",
    "day": "day tag dag jour dia",
    "days": "days tage dagen jours dias",
    "weekday": "weekday weekdays wochentag wochentage weekdagen semaine semana",
    "time": "time tm clock zeit uhrzeit uhr tijd tijdstip temps heure hora tiempo",
    "hours": "hours times zeiten tijden uren horaire horaires heures horario horarios horas",
    "window": "window windows tw slot slots timeframe frame fenster venster vak blok fenetre "
    "creneau plage ventana franja horaria",
    "start": "start starts starting begin from after since ab von beginn anfang nach van vanaf na "
    "aanvang entrada debut apres depuis partir inicio desde comienzo inicial despues",
    "end": "end ends ending finish to until till before bis ende vor tot eind einde voor fin avant "
    "jusqu jusqua hasta final antes",
    "by": "by par door por durch",
    "earliest": "earliest early ready fruhestens fruehestens fruheste fruhester frueheste vroegste "
    "vroegst temprana",
    "latest": "latest late due deadline cutoff spatestens spaetestens spateste spatester "
    "spaeteste frist uiterlijk uiterste laatste limite",
    "open": "open opens opening offnung oeffnung offnet geoffnet geoeffnet ouverture "
    "ouvert ouvre apertura abre",
    "close": "close closes closing schliess schliesst schliessung schluss sluit sluiting fermeture "
    "ferme cierre cierra",
    "arrival": "arrival arrive return returns ankunft aankomst arrivee llegada",
    "departure": "departure depart abfahrt vertrek salida",
    "complete": "complete",
    "planned": "planned plan schedule scheduled requested preferred desired promised estimated est "
    "expected geplant geplante wunsch gepland geplande gewenste prevu prevue souhaite souhaitee "
    "prevista previsto programada estimado",
    "duration": "duration dur dauer duur duree duracion",
    "service": "service svc servicing unload unloading handling dwell onsite entlade ablade "
    "stand aufenthalt verweil verblijf atencion bearbeitung los behandel dechargement "
    "intervention servicio descarga",
    "shift": "shift shifts duty schicht dienst poste turno jornada",
    "work": "work working available availability arbeit einsatz werk travail travailles ouvres "
    "trabajo laborables laborales laboral",
    "break": "break breaks lunch rest pause mittag pauze dejeuner pausa descanso",
    "off": "off holiday holidays vacation absence absences urlaub frei freie vakantie verlof vrije "
    "conge conges repos vacaciones libres",
    # How much
    "demand": "demand bedarf demanda",
    "load": "load loads ladung lading carga",
    "quantity": "quantity qty menge hoeveelheid quantite qte cantidad",
    "count": "count nb zahl anzahl aantal",
    "amount": "amount",
    "item": "item lineitem sku article artikel product produkt produit articulo producto",
    "cost": "cost costs costo coste kosten cout couts price rate",
    "distance": "distance dist range afstand entfernung reichweite autonomie distancia",
    "km": DISTANCE_UNITS["km"],
    "mile": "mi mile miles metres meters meter",
    "trip": "trip trips",
    "reload": "reload reloading",
    "travel": "travel drive driving road",
    "charge": "charge",  # a load in French, and a price in English
    "weight": "weight wt wgt mass gewicht poids peso",
    "pack": " ".join(_PACKS.values()),
    "volume": "volume vol cube cubic cbm volumen inhoud",
    "capacity": "capacity capacities cap payload kapazitat kapazitaet nutzlast zuladung capaciteit "
    "laadvermogen capacite utile capacidad",
    "total": "total gross gesamt brutto totaal bruto totale brut",
    "max": "max maximum maximal maximale maximo maxima limit",
    "min": "min mins minute minutes minuten minutos",  # the first may be a minimum
    "mass": " ".join(LOAD_UNITS[unit] for unit in KILOGRAMS_IN),
    "hour": "h hr hrs hour hourly std stunde stunden",
    "unit": f"{TIME_UNITS['seconds']} m uur hh mm ss hhmm deg degrees decimal grad wgs 84 local",
    # Other rules, and results
    "priority": "priority prio urgency prioritat prioritaet dringlichkeit prioriteit priorite "
    "prioridad",
    "skill": "skill skills capability capabilities qualification qualifications "
    "fahigkeit fahigkeiten faehigkeiten qualifikation qualifikationen vaardigheid "
    "vaardigheden competence competences habilidad habilidades",
    "required": "required needed erforderliche benotigte vereiste requise requises requeridas",
    "types": "types features requirements",
    "type": "type typ art soort tipo",
    "assigned": "assigned assign assignee pinned zugewiesen zugewiesener zugeordnet "
    "toegewezen affecte assigne attribue asignado",
    "fixed": "fixed fester vaste fixe fijo",
    "served": "served delivered completed geliefert zugestellt bezorgd geleverd afgeleverd livre "
    "entregado",
    "actual": "actual real ist tatsachliche tatsachlicher werkelijke reel reelle",
    "sequence": "sequence seq reihenfolge volgorde secuencia",
    "status": "status zustand statut",
    "state": "state etat estado",
    "cancelled": "cancelled canceled cancel cancellation void voided deleted storniert storno "
    "geannuleerd annule annulee cancelado cancelada anulado anulada",
    "active": "active enabled aktiv actief actif activo activa",
    "inactive": "inactive disabled inaktiv inactief inactif inactivo inactiva",
    "another": "2nd secondary zweites tweede deuxieme segunda",
}
MEANINGS = {word: meaning for meaning, words in _WORDS.items() for word in words.split()}

# Read before the single words, which would mean something else.
PHRASES = {
    "not before": "earliest",
    "no earlier than": "earliest",
    "plus tot": "earliest",
    "mas temprano": "earliest",
    "not after": "latest",
    "no later than": "latest",
    "plus tard": "latest",
    "mas tarde": "latest",
    "number of": "count",
    "no of": "count",
    "(package|parcel) (count|qty|quantity)": "parcels",
    "(piece|box|case|item) count": "count",
    "line item": "lineitem",
    "(first|given) name": "firstname",
    "(last|family) name|nom de famille": "lastname",
    "raison sociale|razon social": "company",
    "e mail": "email",
    "^road$|street and number|strasse ?(und )?(haus)?(nr|nummer)": "street",
    "order size": "load",
    "sales order": "order",
    "business hours": "opening hours",
    "nombre de colis": "colis",
    "nombre de palettes": "palettes",
    "numero de bultos": "bultos",
    "heure de$": "heure debut",
    "heure a$": "heure fin",
    "drop off": "dropoff",
    "pick up": "pickup",
    "on site": "onsite",
    "sur place": "onsite",
    "vor ort": "onsite",
    "ter plaatse": "onsite",
    "second(?= .*(?:window|slot))": "secondary",
    "m 3": "cbm",
}
