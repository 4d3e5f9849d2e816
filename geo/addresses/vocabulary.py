"""The words of addresses in Europe's and the Americas' larger languages, in plain ASCII."""

# Each line's words count as its first. What shares an abbreviation shares a line: St is Street and
# Saint. A shortening with a full stop, as in Joh.-Seb.-Bach-Str., needs no entry.
_ALIKE = """
street strasse straat strada str st saint sankt sint san sant
sainte ste santa sta
road rd
avenue avenida avinguda av ave avd avda aven
boulevard bulevar bd blvd boul bld bvd
place platz plein plaza placa praca piazza plac pl pza plz
square sq
lane laan ln
drive doctor doktor docteur dr
court ct
crescent cres
terrace tce
highway hwy
parkway pkwy
circle cir
gardens gdns
grove gro
mount mt
north n
south s
east e
west w
rue rua r
calle carrer c cl
carretera ctra crta
paseo passeig pg pso
camino cami cno
chemin ch chem
route rte
impasse imp
allee all
quai qu
faubourg fbg fg
corso cso
viale vle
steenweg stwg
ulica ulitsa ulice ul
general gen gral gal
professor professeur prof
burgermeister burgemeester bgm burg
first 1st
second 2nd
third 3rd
fourth 4th
fifth 5th
sixth 6th
seventh 7th
eighth 8th
ninth 9th
tenth 10th
"""
ALIKE = {word: line.split()[0] for line in _ALIKE.strip().splitlines() for word in line.split()}
# The same at the end of a compound, as in Kirchstr.
ENDINGS = {
    **dict.fromkeys(("strasse", "straat", "str"), "street"),
    **dict.fromkeys(("platz", "plein", "pl"), "place"),
    **dict.fromkeys(("laan", "ln"), "lane"),
}


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


# Often left out of a street's name.
PARTICLES = _set("de du des la le les l d del dels dell della dei di da do dos das el of the ulica")
NUMBER_SIGNS = _set("no nr n num nro numero number hausnr")
NUMBER_ENDINGS = _set("bis ter quater")
FLOORS = _set(
    "floor fl flr og ug dg stock stockwerk etage etg obergeschoss verdieping hoog piso planta pis "
    "piano andar krs kerros sal pietro level"
)
DOORS = _set(
    "apt apartment app appt appartement flat unit suite room top tur whg wohnung stiege bus boite "
    "bte puerta porta pta esc escalier escalera bat batiment int interno lgh lok building bldg "
    "gebaude eingang entrance gate tor box postfach"
)
INSIDE = _set(
    "eg erdgeschoss parterre ground hinterhaus vorderhaus links rechts left right rear rdc bajo "
    "baja bajos baixos izq izda dcha derecha izquierda cedex"
)
LEGAL_FORMS = _set(
    "gmbh ag kg ug ltd limited inc llc plc co bv nv vof sa sarl sas sl srl spa oy ab aps anstalt"
)
# Before a street's name, these make it another street.
QUALIFIERS = _set(
    "alte alter altes alten neue neuer neues neuen obere oberer oberes untere unterer unteres "
    "kleine kleiner grosse grosser innere aussere hintere vordere mittlere old new upper lower "
    "little great north south east west oude nieuwe korte lange grote vieille vieux "
    "ancien ancienne petit petite grand grande nouvelle gamla gamle nya ny lilla lille store "
    "vanha"
)
# A town's name may end before these: Frankfurt am Main.
TOWN_LINKS = _set("am an im in bei ob sur sous en upon on aan de del")
COUNTRIES = _set(
    "deutschland osterreich schweiz suisse svizzera nederland holland belgie belgique espana "
    "italia polska sverige norge danmark suomi usa uk england scotland wales unitedkingdom"
)
