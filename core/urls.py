"""Web addresses in settings and variables: which are this machine's, and what may be shown."""

import ipaddress
import re

_PARTS = re.compile(r"(?P<scheme>\w+://)?(?P<login>.*@)?(?P<host>[^/?#]*)(?P<rest>.*)", re.DOTALL)


def without_secrets(url: str) -> str:
    """A password stands before the host, and a key anywhere after it."""
    parts = _PARTS.fullmatch(url)
    assert parts
    if parts["login"] and re.search(r"[/?#]", parts["login"]):  # the host may be on either side
        return f"{parts['scheme'] or ''}***"
    rest = parts["rest"] if parts["rest"] in ("", "/", "/api") else "/***"
    return f"{parts['scheme'] or ''}{'***@' if parts['login'] else ''}{parts['host']}{rest}"


def is_loopback(host: str) -> bool:
    """Such a host must never be reached through a proxy, which would look for it at its own end."""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
