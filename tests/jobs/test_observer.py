import threading

import pytest

import catalancli


@pytest.mark.parametrize(
    "call",
    [
        lambda **hook: catalancli.compute(10, **hook),
        lambda **hook: catalancli.compute(300_000, threads=2, **hook),
        lambda **hook: catalancli.table(13, 5000, **hook),
    ],
)
def test_progress_rises_from_0_to_1_on_the_callers_thread(call):
    heard = []
    call(progress=lambda share: heard.append((share, threading.get_ident())))
    shares = [share for share, _ in heard]
    assert shares == sorted(set(shares)) and (shares[0], shares[-1]) == (0, 1)
    assert {thread for _, thread in heard} == {threading.get_ident()}


def test_an_error_in_the_progress_function_ends_the_job():
    def impatient(share):
        if share:
            raise TimeoutError(share)

    with pytest.raises(TimeoutError) as stopped:
        catalancli.compute(2e7, progress=impatient)
    assert stopped.value.args[0] < 1
