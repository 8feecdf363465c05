import signal
import threading

import pytest
from processes import needs_posix

from catalancli.jobs.workplace import Workplace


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
