"""What the report's page and the board's have in common: templates, style and drawing code."""

import re
from collections.abc import Iterable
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


def assets(own: Iterable[Path]) -> dict[str, object]:
    """What page.html holds inline: the shared files, and then a page's own."""
    paths = [*(PAGE_FOLDER / name for name in _SHARED), *own]
    style, script = (
        "\n".join(path.read_text(encoding="utf-8") for path in paths if path.suffix == suffix)
        for suffix in (".css", ".js")
    )
    plotly = get_plotlyjs()
    ids = ["plotly.js-style-global", *re.findall(r'getElementById\("([0-9a-f]{64})"\)', plotly)]
    return {"style": style, "script": script, "plotly": plotly, "plotly_styles": ids}
