"""HTML templates, in which users' text stays text."""

from pathlib import Path

import jinja2


def templates_in(*folders: Path) -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(folders),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.policies["json.dumps_kwargs"] = {"default": str, "separators": (",", ":")}
    return templates
