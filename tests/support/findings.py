"""What was found, by its codes."""

import re
import tomllib
from contextlib import contextmanager

import pytest

from rvrp.findings import RefusedError


def codes(found):
    """Those of a summary's or a list's findings that are more than notes."""
    return [own.code for own in getattr(found, "found", found) if own.severity != "note"]


def finding(summary, code):
    (found,) = (own for own in summary.found if own.code == code)
    return found


@contextmanager
def refused(code, line=None):
    with pytest.raises(RefusedError) as raised:
        yield raised
    assert raised.value.finding.code == code, raised.value
    assert line in (None, raised.value.finding.line)


def answers(found):
    """The `ingest.` settings that a remedy offers, each as a mapping."""
    lines = re.findall(r"""ingest\.\w+ = (?:\{.*?\}|\[.*?\]|".*?")""", found.remedy)
    return [tomllib.loads(line)["ingest"] for line in lines]
