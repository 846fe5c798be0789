"""Numbers that were stored as text, in any locale."""

import re
import unicodedata
from collections.abc import Iterable

from solver_core.inputs.text import plain

_CODES = (
    "EUR|USD|GBP|CHF|RSD|PLN|CZK|HUF|RON|SEK|NOK|DKK|CAD|AUD|NZD|JPY|CNY|INR|BRL|MXN|ZAR|TRY"
    r"|(?:US|CA|AU|NZ|HK|[RCA])\$|kr\.?|zł|Kč|Ft|din\.?|Rs\.?"
)
_CURRENCY = re.compile(rf"^(-?)\s*(?:{_CODES}|¤)\s*|\s*(?:{_CODES}|¤)$")
_OTHER_SIGNS = str.maketrans({"−": "-", "–": "-", "’": "'", "٫": ".", "٬": "'"})


def _pattern(decimal_mark: str, group_marks: str) -> re.Pattern[str]:
    # Groups of two occur in India: 12,34,567.
    grouped = rf"[1-9]\d{{0,2}}(?P<group>[{group_marks}])(?:\d{{2,3}}(?P=group))*\d{{3}}"
    return re.compile(
        rf"(?P<sign>[+-]?)(?=[{decimal_mark}]?\d)(?P<whole>{grouped}|\d*)"
        rf"(?:[{decimal_mark}](?P<fraction>\d*))?(?P<exponent>[eE][+-]?\d{{1,3}})?"
    )


_PATTERNS = {".": _pattern(".", ", '"), ",": _pattern(",", ". '")}


def _bare(text: str) -> str:
    """The digits and marks of a number, without currency or an accountant's minus."""
    text = unicodedata.normalize("NFKC", plain(text)).translate(_OTHER_SIGNS)
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    text = _CURRENCY.sub(r"\1", text)
    text = "".join("¤" if unicodedata.category(sign) == "Sc" else sign for sign in text)
    text = _CURRENCY.sub(r"\1", text).removesuffix("°")
    return "-" + text[:-1] if text.endswith("-") else text


def readings(text: str) -> dict[str, float]:
    """What the text means under each decimal mark that fits it: "1,234" fits both."""
    bare = _bare(text) if len(text) < 60 else ""
    found = {}
    for mark, pattern in _PATTERNS.items():
        if match := pattern.fullmatch(bare):
            whole = re.sub(r"\D", "", match["whole"])
            found[mark] = float(
                f"{match['sign']}{whole or 0}.{match['fraction'] or 0}{match['exponent'] or ''}"
            )
    return found


def decimal_mark(neighbours: Iterable[object]) -> str | None:
    """The decimal mark that a column's text shows beyond doubt, if it shows just one."""
    fits = (readings(value) for value in neighbours if isinstance(value, str))
    marks = {next(iter(found)) for found in fits if len(found) == 1}
    return marks.pop() if len(marks) == 1 else None
