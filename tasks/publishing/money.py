"""Whether a column of the user's is plainly money, which is not for a driver's sheet."""

import re
from collections.abc import Sequence

from rvrp.tasks.ingestion.reading.words import meanings_of, words_of


def _words(text: str) -> re.Pattern[str]:
    """A tilde is the rest of a compound, and an underscore a space that may be missing."""
    choices = "|".join(text.split()).replace("~", "[a-z]*").replace("_", " ?")
    return re.compile(rf"\b(?:{choices})\b")


_CODES = "eur usd gbp chf cad aud nzd mxn sek nok dkk pln czk huf zar inr jpy euros? dollars?"
_CURRENCY = rf"(?:(?:us|[acr])?[$€£¥₹]|{'|'.join(_CODES.split())}|s?fr\.|kr\.?|zł)"
_NUMBER = r"[-+\u2212(]?\d[\d\s.,'\u2019]*[-\u2013)]?"
_WITH_CURRENCY = re.compile(
    rf"[-(]?{_CURRENCY}\s*{_NUMBER}|{_NUMBER}\s*{_CURRENCY}\)?|{_CURRENCY}", re.IGNORECASE
)
_AMOUNT = re.compile(rf"[-(]?{_CURRENCY}?\s*[-+\u2212.]?\d", re.IGNORECASE)
_WITH_CENTS = re.compile(r"-?\d[\d\s.,'\u2019]*[.,]\d\d")

_TO_COLLECT = _words(
    "cod c_o_d cash collect(?:ed)? on_delivery ~nachnahme~ inkasso~ ~kassier~ barzahl~ "
    "rembours~ innen contant encaiss~ especes ~reembolso cobrar cobro efectivo"
)
_OF_WHAT = (
    "invoice invoiced order sales goods cart basket rechnungs? auftrags? bestell waren netto "
    "brutto factuur facture commande marchandises? factura pedido mercancia"
)
_SUM = "total totaal value wert summe waarde valeur valor"
_THING, _WORTH = (f"(?:{'|'.join(words.split())})" for words in (_OF_WHAT, _SUM))
_MONEY = _words(
    "~prices? costs? cogs revenue turnover profit markup commission discount fees? surcharge vat "
    "gst tax(?:es)? sub_total invoiced?_amount amount_(?:invoiced|paid) "
    "~preise? ~kosten ~betrag ~umsatz ~erlos ~gewinn ~rabatt ~gebuhr(?:en)? ~steuer mw_st u_st "
    "deckungsbeitrag ~prijs ~bedrag ~omzet ~winst ~korting btw "
    "prix couts? montant tva ttc remise benefice chiffre_d_affaires "
    "precios? costes? costos? importe monto iva ingresos descuento beneficio"
)
_BASIS = re.compile(r"(?<=.)\b(?:(?:per|pro|par|por|je) \w+|no(?= (?:vat|tax)))", re.IGNORECASE)
_MONEY_UNLESS_MEASURED = _words(
    f"margins? ~marge margen {_CODES} credit_limit ^(?:net_|gross_|total_)?sales$ balance saldo "
    f"(?:delivery|shipping|freight|service)_charges? {_THING}_{_WORTH} total_ht "
    f"{_WORTH}_(?:(?:de|du|del|la|of)_)*{_THING}"
)
_ONLY_A_SUM = _words(
    f"(?:(?:total|net|gross|grand|line|order|gesamt)_)?(?:{_WORTH}|amount|sum)(?:_(?:net|gross))?"
)
# A word of these kinds makes it something about money, as in VAT number and Cost centre ...
_ABOUT = _words(
    "cent(?:er|re|ro)s? list liste lijst lista group class category band level terms notes? "
    "comments? method aantal anzahl"
)
_ABOUT_MEANINGS = {"id", "date", "type", "status", "name"}
# ... and one of these a measure, as in Order total (kg), Time margin and EUR pallets.
_MEASURES = {"pack", "weight", "mass", "volume", "load", "time", "min", "duration", "window"}


def is_money(header: str, cells: Sequence[str]) -> bool:
    """`cells` are those that are filled. Cash to collect is the driver's business."""
    name = _BASIS.sub("", header)
    words, meanings = " ".join(words_of(name)), meanings_of(name)
    if _TO_COLLECT.search(" ".join(words_of(header))):
        return False
    if 2 * sum(bool(_WITH_CURRENCY.fullmatch(cell)) for cell in cells) > len(cells):
        return "pack" not in meanings or bool(_MONEY.search(words))  # EUR is a pallet too
    if not any(map(_AMOUNT.match, cells)):
        return False
    if re.search("[$€£¥₹]", header):
        return True
    if meanings & _ABOUT_MEANINGS or _ABOUT.search(words):
        return False
    if _MONEY.search(words) or (_MONEY_UNLESS_MEASURED.search(words) and not meanings & _MEASURES):
        return True
    has_cents = all(map(_WITH_CENTS.fullmatch, cells)) and any(c[-2:] != "00" for c in cells)
    return has_cents and bool(_ONLY_A_SUM.fullmatch(words))
