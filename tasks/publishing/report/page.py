"""What the report's page and the board's have in common: templates, style and drawing code."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from plotly.offline import get_plotlyjs

PAGE_FOLDER = Path(__file__).parent
# In the order in which they run, as one script.
_SHARED = (
    "page.css",
    "text.js",
    "map.js",
    "marks.js",
    "timeline.js",
    "tables.js",
    "lanes.js",
    "card.js",
    "search.js",
    "view.js",
)


def inline(paths: Sequence[Path]) -> dict[str, str]:
    """The files' text, as one style and one script."""
    return {
        part: "\n".join(path.read_text(encoding="utf-8") for path in paths if path.suffix == suffix)
        for part, suffix in (("style", ".css"), ("script", ".js"))
    }


def assets(own: Iterable[Path]) -> dict[str, object]:
    """What page.html holds inline: the shared files, and then a page's own."""
    paths = [*(PAGE_FOLDER / name for name in _SHARED), *own]
    plotly = get_plotlyjs()
    ids = ["plotly.js-style-global", *re.findall(r'getElementById\("([0-9a-f]{64})"\)', plotly)]
    return {**inline(paths), "plotly": plotly, "plotly_styles": ids}
