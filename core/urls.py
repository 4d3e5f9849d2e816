"""Web addresses in settings and variables: which are this machine's, and what may be shown."""

import ipaddress
import re

_PARTS = re.compile(r"(?P<scheme>\w+://)?(?P<login>.*@)?(?P<host>[^/?#]*)(?P<rest>.*)", re.DOTALL)


def without_secrets(url: str) -> str:
    """Reduce a URL to its host, since a password may stand before it and a key after it."""
    parts = _PARTS.fullmatch(url)
    assert parts
    if parts["login"] and re.search(r"[/?#]", parts["login"]):  # the host may be on either side
        return f"{parts['scheme'] or ''}***"
    rest = parts["rest"] if parts["rest"] in ("", "/", "/api") else "/***"
    return f"{parts['scheme'] or ''}{'***@' if parts['login'] else ''}{parts['host']}{rest}"


def is_loopback(host: str) -> bool:
    """Whether the host is this machine, which must never be reached through a proxy."""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
