"""What the planners weigh against each other."""

import math
from dataclasses import dataclass, fields


@dataclass(frozen=True, kw_only=True)
class Weights:
    """What a minute of each kind costs. `common_leg` is a reward, used by full rescheduling.

    An infinite `late` puts being on time before any cost, and lateness on the lowest priority
    first. `balance`, from 0 to 1, is how much it matters that the couriers' duties are even. With
    `deadline_first`, the insertion methods settle ties by the earlier deadline, and only then by
    the shorter drive.
    """

    drive: float = 1.0
    wait: float = 1.0
    late: float = math.inf
    common_leg: float = 0.5
    balance: float = 0.0
    deadline_first: bool = True

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if not (0 <= value < math.inf or (field.name, value) == ("late", math.inf)):
                raise ValueError(f"the weight {field.name} must be finite, and zero or more")
        if self.balance > 1:
            raise ValueError("balance is from 0 to 1")


DEFAULT_WEIGHTS = Weights()
EQUAL_WEIGHTS = Weights(late=1.0)  # the dissertation's
