"""What `--dry-run` prints."""

from catalancli.api.estimate import Estimate
from catalancli.api.output import as_json
from catalancli.cli.streams import emit, emit_json
from catalancli.spelling import spell_bytes, spell_count, spell_seconds


def print_estimate(estimate: Estimate, layout: str) -> None:
    """Print the figures, and then fail if the job would."""
    if layout == "json":
        emit_json({key: entry for key, entry in as_json(estimate).items() if entry is not None})
    else:
        threads, second = estimate.worker_threads or estimate.threads, estimate.verified_by
        time = f"about {spell_seconds(estimate.seconds)} on {_counted(threads, 'thread')}"
        rows = {
            "value": estimate.name,
            "method": f"{estimate.method}: {estimate.sources[estimate.method]}",
            "terms": spell_count(estimate.terms),
            **({"verify": f"{second}: {estimate.sources[second]}"} if second else {}),
            "time": time,
            "memory": f"at most {spell_bytes(estimate.memory)}",
            **_cluster_row(estimate),
            **({"disk": f"about {spell_bytes(estimate.disk)}"} if estimate.disk else {}),
            "backend": estimate.backend,
        }
        emit(f"{name:<9}{text}\n" for name, text in rows.items())
    if estimate.refusal:
        raise estimate.refusal


def _cluster_row(estimate: Estimate) -> dict[str, str]:
    if estimate.workers is None:
        return {}
    if not estimate.worker_memory:
        return {"cluster": "no worker was reached, so these figures are for this machine alone"}
    each = spell_bytes(estimate.worker_memory)
    return {"cluster": f"{_counted(estimate.workers, 'worker')}, with at most {each} on each"}


def _counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'s' * (count > 1)}"
