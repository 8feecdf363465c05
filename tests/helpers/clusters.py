"""Real Dask clusters, which listen on the loopback interface alone."""

import json
import subprocess
from functools import partial

from processes import python, result_at, wait_until

from catalancli.jobs.workplace import Workplace
from catalancli.scheduling.step import Step
from catalancli.series.engine import Engine

JOB = "compute --digits 20k --scheduler"
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]

WITHOUT_THE_PROGRAM = "import sys; sys.modules['catalancli'] = None"

# A worker that notes each chunk, or each merge, in a diary, and stalls after so many.
WATCHED = """
import pathlib, time
from catalancli.series.folding import Fold
from catalancli.series.plan import Chunk
diary, original = pathlib.Path({diary!r}), {step}
def watched(self, *arguments):
    with diary.open("a") as file:
        print(arguments[0] if arguments else self.start, file=file)
    while len(diary.read_text().split()) > {free}:
        time.sleep(1)
    return original(self, *arguments)
{step} = watched
"""


class Cluster:
    def __init__(self, folder, stack):
        self.folder, self.stack = folder, stack
        card = folder / "scheduler.json"
        self.scheduler = self.start(
            WITHOUT_THE_PROGRAM, "scheduler", "--port", 0, "--scheduler-file", card
        )
        wait_until(lambda: card.exists() and card.read_text().endswith("}"), self.scheduler)
        self.address = json.loads(card.read_text())["address"]

    def start(self, prelude, role, *options):
        code = f"{prelude}\nfrom distributed.cli.dask_{role} import main; main()"
        quiet = {"log": subprocess.DEVNULL, "DASK_TEMPORARY_DIRECTORY": str(self.folder)}
        return self.stack.enter_context(python(code, *LOOPBACK, *options, **quiet))

    def client(self):
        import distributed

        return distributed.Client(self.address, set_as_default=False)

    def add_worker(self, prelude="", threads=1, memory=0):
        with self.client() as client:
            before = client.nthreads().keys()
            options = (self.address, "--no-nanny", "--nthreads", threads, "--memory-limit", memory)
            worker = self.start(prelude, "worker", *options)
            wait_until(lambda: client.nthreads().keys() - before, worker)
        return worker

    def add_watched_worker(self, name, free, step="Chunk.evaluate"):
        (diary := self.folder / name).touch()
        return self.add_worker(WATCHED.format(diary=str(diary), free=free, step=step))

    def diary(self, name):
        return (self.folder / name).read_text().split()


def run_at(cluster, work):
    with result_at(Workplace(1, scheduler=cluster.address), work) as result:
        return result


def evaluated(scheduler, code, **names):
    return Engine(scheduler).result(Step(partial(eval, code, names)))


def assert_refused(run, *words):
    out, err = run.communicate(timeout=60)
    assert (run.returncode, out) == (3, "") and err.count("\n") == 1, err
    assert all(word in err for word in words), err
