import signal
import threading

import pytest
from processes import needs_posix

from catalancli.jobs.observer import Observer
from catalancli.jobs.proving import Request
from catalancli.jobs.value_job import ValueJob
from catalancli.jobs.workplace import Workplace
from catalancli.values.catalan.constant import CatalanConstant


@needs_posix("signals for threads")
def test_ctrl_c_is_noticed_when_another_thread_receives_it():
    released, gave_up = threading.Event(), []

    def work(scheduler):
        threading.Event().wait(0.2)  # until the caller sleeps
        signal.pthread_kill(threading.get_ident(), signal.SIGINT)
        gave_up.append(not released.wait(30))

    with pytest.raises(KeyboardInterrupt):
        Workplace(2).run(work)
    released.set()
    assert not any(gave_up)


@pytest.mark.parametrize("is_a_person", [True, False])
def test_a_person_hears_that_an_interrupted_job_will_resume(tmp_path, is_a_person):
    observer, notes = Observer(), []
    observer.note, observer.wants_advice = notes.append, lambda: is_a_person
    workplace = Workplace(2, str(tmp_path), observer=observer)
    job = ValueJob(CatalanConstant(), Request(300_000), workplace)
    with pytest.raises(KeyboardInterrupt), job.results() as results:
        list(results)
        raise KeyboardInterrupt
    assert notes == [f"interrupted; the same command resumes from {tmp_path}"] * is_a_person
