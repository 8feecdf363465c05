import pytest
from checkpoint_folders import files
from processes import even_plan

from catalancli.jobs.checkpoints.checkpoint import Checkpoint
from catalancli.scheduling.step import Kind
from catalancli.series import summing
from catalancli.series.plan import Chunk


@pytest.fixture
def computed(monkeypatch):
    """The terms that this process has summed, named as by `stored_terms`."""
    terms, evaluate = set(), Chunk.evaluate

    def recording(chunk):
        name = summing.fingerprint(chunk.series)
        terms.update([(name, k) for k in range(chunk.start, chunk.stop)])
        return evaluate(chunk)

    monkeypatch.setattr(Chunk, "evaluate", recording)
    return terms


@pytest.fixture
def many_chunks(monkeypatch):
    monkeypatch.setattr(summing, "plan", even_plan(12))


@pytest.fixture
def keep(catalan, monkeypatch, computed, many_chunks):
    """Run a command to its end, but leave the files of its chunks and tasks."""
    save = Checkpoint.save

    def save_leaves(self, step, result, needless):
        if step.kind is not Kind.OTHER:
            save(self, step, result, ())

    def run(line, folder):
        with monkeypatch.context() as patch:
            patch.setattr(Checkpoint, "discard", lambda self: None)
            patch.setattr(Checkpoint, "save", save_leaves)
            assert catalan(line, folder).code == 0
        computed.clear()
        return files(folder)

    return run
