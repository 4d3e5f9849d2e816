"""What the library that reads xlsx files passes over, taken from their XML."""

import html
import io
import re
import zipfile

from rvrp.tasks.ingestion.reading.grids import UNCOMPUTED, Merge

_FORMULA = re.compile(
    rb"<c( [^>]*)>(<f\b[^>]*?(?:/>|>[^<]*</f>))(?:<v\s*/>|<v>(?P<result>[^<]*)</v>)?</c>"
)


def column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(letters[::-1]))


def by_title(parts: dict[str, bytes]) -> dict[str, bytes]:
    """Each sheet's XML."""

    def tags(member: str, tag: str) -> list[dict[str, str]]:
        found = re.findall(
            rf"<(?:\w+:)?{tag}\s[^>]*>", parts.get(member, b"").decode("utf-8", "replace")
        )
        return [{k.lower(): v for k, v in re.findall(r'(\w+)="([^"]*)"', t)} for t in found]

    links = tags("xl/_rels/workbook.xml.rels", "Relationship")
    members = {link.get("id"): re.sub("^(/?xl/)?", "xl/", link.get("target", "")) for link in links}
    return {
        html.unescape(sheet.get("name", "")): parts.get(members.get(sheet.get("id"), ""), b"")
        for sheet in tags("xl/workbook.xml", "sheet")
    }


def merges(xml: bytes) -> list[Merge]:
    found = re.findall(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]+(\d{1,7})"', xml)
    return [Merge(int(top), int(bottom), column_number(left) - 1) for left, top, bottom in found]


def hidden_rows(xml: bytes) -> list[int]:
    tags = re.findall(rb'<(?:\w+:)?row [^>]*hidden="(?:1|true)"[^>]*>', xml)
    return [int(number) for tag in tags for number in re.findall(rb' r="(\d{1,7})"', tag)]


def with_faults_as_text(parts: dict[str, bytes]) -> bytes | None:
    """The workbook anew, if it has errors such as #REF! or formulas that were never computed. The
    library reads both as empty cells, which would quietly drop a window or a load."""
    sheets = {member: part for member, part in parts.items() if "worksheets/" in member}
    sheets = {member: part for member, part in sheets.items() if b"<f" in part or b't="e"' in part}
    results = {found["result"] for part in sheets.values() for found in _FORMULA.finditer(part)}
    # Some programs store 0 for every formula, and ask the next reader to compute them all.
    has_zeros = results == {b"0"} and b"fullCalcOnLoad" in parts.get("xl/workbook.xml", b"")

    def marked(formula: re.Match[bytes]) -> bytes:
        is_empty_text = b't="str"' in formula[1] and b"<v" in formula[0]
        if (formula["result"] or is_empty_text) and not has_zeros:
            return formula[0]
        attributes = re.sub(rb' t="\w+"', b"", formula[1])
        return b'<c%b t="str">%b<v>%b</v></c>' % (attributes, formula[2], UNCOMPUTED.encode())

    changed = {
        member: re.sub(rb'(<c [^>]*)t="e"', rb'\1t="str"', _FORMULA.sub(marked, part))
        for member, part in sheets.items()
    }
    if changed == sheets:
        return None
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for member, part in (parts | changed).items():
            archive.writestr(member, part)
    return file.getvalue()
