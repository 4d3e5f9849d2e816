"""Keeping the libraries from calling out, and loopback from proxies. Import this before Prefect."""

import os

os.environ.setdefault("PREFECT_SERVER_ANALYTICS_ENABLED", "false")
os.environ.setdefault("PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY", "false")
os.environ.setdefault("DO_NOT_TRACK", "1")

if any(
    os.environ.get(n) for n in os.environ if n.lower() in ("http_proxy", "https_proxy", "all_proxy")
):
    _direct = os.environ.get("no_proxy", os.environ.get("NO_PROXY", ""))
    if _direct.strip() != "*":
        _hosts = dict.fromkeys(filter(None, [*_direct.split(","), "127.0.0.1", "localhost", "::1"]))
        os.environ.update(dict.fromkeys(("no_proxy", "NO_PROXY"), ",".join(_hosts)))
