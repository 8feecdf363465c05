"""What the scheduler says of its workers."""

import math
from typing import Any, NamedTuple

# Dask's default: past this share of its limit, a worker starts nothing new.
_PAUSING_SHARE = 0.8


class Worker(NamedTuple):
    address: str
    threads: int
    memory_limit: float
    is_stalled: bool = False  # it is paused, and runs nothing whose end would free memory

    def usable_memory(self) -> float:
        return _PAUSING_SHARE * self.memory_limit


def described(identity: dict[str, Any]) -> list[Worker]:
    return [
        Worker(
            address,
            facts["nthreads"],
            facts["memory_limit"] or math.inf,
            facts["status"] == "paused"
            and not facts["metrics"].get("task_counts", {}).get("executing"),
        )
        for address, facts in identity["workers"].items()
    ]
