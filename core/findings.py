"""What a step found, as facts. Programs go by `code`, and people read the words."""

from dataclasses import dataclass
from typing import Literal

from rvrp.errors import InputError

# A night sends an alarm to the webhook. An error stops the command.
Severity = Literal["note", "warning", "alarm", "error"]


@dataclass(frozen=True)
class Finding:
    code: str
    severity: Severity
    message: str
    file: str = ""
    line: int | None = None
    remedy: str = ""

    def __str__(self) -> str:
        where = ", ".join(filter(None, (self.file, f"line {self.line}" if self.line else "")))
        return f"{where}{': ' if where else ''}{self.message} {self.remedy}".strip()


class RefusedError(InputError):
    """A file was refused, and `finding` says why."""

    def __init__(self, finding: Finding) -> None:
        super().__init__(finding)
        self.finding = finding


def refusal(
    code: str, message: str, file: str = "", line: int | None = None, remedy: str = ""
) -> RefusedError:
    return RefusedError(Finding(code, "error", message, file, line, remedy))
