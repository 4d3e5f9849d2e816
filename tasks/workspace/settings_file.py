"""Reading and writing rvrp.toml."""

import difflib
import json
import os
import re
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import BaseModel, ValidationError
from pydantic_settings import SettingsError

from rvrp import InputError
from rvrp.tasks.workspace.encoding import decode
from rvrp.tasks.workspace.settings import NightlySettings, Settings
from rvrp.urls import without_secrets


class Setting(NamedTuple):
    key: str
    default: str
    description: str


def all_settings(model: type[BaseModel] = Settings, prefix: str = "") -> Iterator[Setting]:
    for name, field in model.model_fields.items():
        if isinstance(field.default, BaseModel):
            yield from all_settings(type(field.default), f"{name}.")
        else:
            yield Setting(prefix + name, json.dumps(field.default), field.description or "")


def template(values: Mapping[str, object]) -> str:
    """Every setting with its comment. Those not in `values` are commented out at their default."""
    lines = [
        "# Settings of this rvrp workspace. To change one, remove its # and edit the value.",
        "# A variable overrides it: RVRP_PLAN__METHOD=two-phase for plan.method.",
    ]
    for key, default, description in all_settings():
        line = setting_line(key, values[key]) if key in values else f"# {key} = {default}"
        lines += ["", f"## {description}", line]
    return "\n".join(lines) + "\n"


def setting_line(key: str, value: object) -> str:
    """A setting as it would stand in rvrp.toml."""
    import tomlkit

    if isinstance(value, Mapping):
        (table := tomlkit.inline_table()).update(value)
        return f"{key} = {{ {table.as_string()[1:-1]} }}"
    return f"{key} = {tomlkit.item(value).as_string()}"


def with_setting(path: Path, key: str, value: str) -> str:
    """The file's text with one setting changed, and all else as the user left it."""
    import tomlkit

    (section, name), line = key.split("."), setting_line(key, value)
    document = tomlkit.parse(text := _text_of(path))
    if not (own := next((own for own in document if own.lower() == section), None)):
        return f"{line}\n{text}"
    table: Any = document[own]
    table[next((own for own in table if own.lower() == name), name)] = value
    return tomlkit.dumps(document)


def _text_of(path: Path) -> str:
    text = decode(path.read_bytes(), str(path)).text if path.exists() else ""
    # No-break spaces come with pasting from a web page; those inside quotes are kept.
    return re.sub(r"""("[^"\n]*"|'[^'\n]*')|\xa0""", lambda found: found[1] or " ", text)


def read_settings(path: Path) -> Settings:
    """Read the file, if there is one, and apply the RVRP_ variables."""
    text = _text_of(path)
    try:
        values = _in_lower_case(tomllib.loads(text))
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f"{path} is not valid TOML: {error}. Write each setting once, as key = value, with "
            "text in double quotes and a point in decimals."
        ) from error
    known = [setting.key for setting in all_settings()]
    for key in (*_keys(values), *_variable_keys()):
        if not any(key == k or key.startswith(f"{k}.") or k.startswith(f"{key}.") for k in known):
            nearest = _nearest(key, known)
            raise InputError(
                f"{_where(key, path, text)}: there is no setting {key}. Did you mean {nearest}?"
            )
    if os.environ.get("RVRP_TRAVEL__RUSH") and isinstance(values.get("travel"), dict):
        values["travel"].pop("rush", None)  # tables are merged, and the periods would overlap
    try:
        return Settings(**values)
    except SettingsError as error:
        raise InputError(f"An RVRP_ variable is wrong: {error}. Write lists as JSON.") from error
    except ValidationError as error:
        fault = error.errors()[0]
        key = ".".join(part for part in fault["loc"] if isinstance(part, str))
        rule = fault["msg"].removeprefix("Value error, ").replace("Input should", "it should")
        where = _where(key, path, text)
        value = _shown(key, fault["input"])
        raise InputError(f"{where}: {key} is {value}, but {rule}.") from None  # it has the value


def salvaged_settings(path: Path) -> Settings:
    """The defaults with the file's webhook, so that a fault in the settings can be reported."""
    text = path.read_bytes().decode(errors="ignore").replace("\0", "")
    found = re.search(r"""^[^#\n]*\bwebhook\s*=\s*["']([^"'\n]*)""", text, re.M | re.I)
    webhook = os.environ.get("RVRP_NIGHTLY__WEBHOOK") or (found[1] if found else "")
    return Settings.model_construct(nightly=NightlySettings(webhook=webhook))


def _shown(key: str, value: object) -> str:
    if key in ("geocoder", "geocoder.key"):
        return "not text" if key.endswith("key") else "no table"
    if not (key.endswith(("url", "webhook", "heartbeat")) or "://" in str(value)):
        return repr(value)
    return repr(without_secrets(value)) if isinstance(value, str) else "not text"


def _in_lower_case(values: dict[str, Any]) -> dict[str, Any]:
    lowered: dict[str, Any] = {}
    for name, value in values.items():
        key, value = name.lower(), _in_lower_case(value) if isinstance(value, dict) else value
        if key in lowered:
            raise InputError(f"rvrp.toml has {key} twice, in different case. Keep one.")
        lowered[key] = value
    return lowered


def _keys(values: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    for name, value in values.items():
        if isinstance(value, dict) and value:
            yield from _keys(value, f"{prefix}{name}.")
        else:
            yield prefix + name


def _variable_keys() -> list[str]:
    names = [name for name in os.environ if name.startswith("RVRP_") and "__" in name]
    return [name.removeprefix("RVRP_").lower().replace("__", ".") for name in names]


def _nearest(key: str, known: list[str]) -> str:
    """The setting to suggest for an unknown key. The same name under another heading wins."""
    leaf = key.lower().rpartition(".")[2]
    misplaced = [name for name in known if name.rpartition(".")[2] == leaf]
    return difflib.get_close_matches(key.lower(), misplaced or known, n=1, cutoff=0)[0]


def _where(key: str, path: Path, text: str) -> str:
    variable = "RVRP_" + key.upper().replace(".", "__")
    if variable in os.environ:
        return f"The variable {variable}"
    leaf = re.escape(key.rpartition(".")[2])
    found = re.search(rf"^[^#\n]*\b{leaf}\b", text, re.MULTILINE | re.IGNORECASE)
    return f"{path}, line {text.count(chr(10), 0, found.start()) + 1}" if found else str(path)
