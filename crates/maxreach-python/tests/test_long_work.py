"""The GIL, timeouts and Ctrl-C. The work here would go on for years."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import maxreach
import pytest
from maxreach import Model

FAR = {"initial": "x1 = 0", "target": "x1 >= 1e17", "horizon": 10**18, "max_steps": 10**18}
PATIENCE = 60


def rank_for_ever(timeout):
    """Each step makes up 1 of the delay."""
    model = Model([[1]], period=2, timetable={"x1": 0})
    return model.rank(10**17, max_steps=10**18, timeout=timeout)


@pytest.mark.parametrize("timeout", [0.001, 0.05, "0.05", "50ms", timedelta(milliseconds=50)])
def test_a_timeout_gives_unknown(timeout):
    answer = Model([[1]]).reach(**FAR, solver="explicit", timeout=timeout)
    assert answer.verdict == "unknown"
    assert "time" in answer.reason


def test_work_with_no_verdict_gives_up(tmp_path):
    with pytest.raises(maxreach.GaveUp, match="time"):
        Model([[1]]).simulate(10**18, timeout=0.05)
    with pytest.raises(maxreach.GaveUp, match="time"):
        Model([[(1, 2)]]).simulate_runs(10**15, timeout=0.05)
    with pytest.raises(maxreach.GaveUp, match="time"):
        rank_for_ever(0.05)
    os.mkfifo(tmp_path / "silent")
    with pytest.raises(maxreach.GaveUp, match="time"):
        maxreach.read(tmp_path / "silent", timeout=0.05)
    with pytest.raises(maxreach.GaveUp, match="time"):
        Model([[1]]).check(tmp_path / "silent", timeout=0.05)


def test_work_that_outlasts_the_first_try_is_done_in_full():
    answer = Model([[1]]).reach(
        initial="x1 = 0", target="x1 = 3000", horizon=5000, solver="explicit"
    )
    assert answer.step == 3000


def test_python_runs_while_a_solver_does(tmp_path):
    """The solver starts only when another thread of Python's lets it."""
    gate = tmp_path / "gate"
    os.mkfifo(gate)
    threading.Thread(target=gate.write_text, args=["open\n"], daemon=True).start()
    solver = f"smtlib:sh -c 'read word < {gate} && exec z3 -in'"
    answer = Model([[1]]).reach(initial="x1 = 0", target="x1 = 1", solver=solver, timeout=PATIENCE)
    assert answer.step == 1


@pytest.mark.parametrize(
    "work",
    [
        lambda: Model([[1]]).reach(**FAR, solver="explicit", timeout=PATIENCE),
        lambda: Model([[1]]).reach(**FAR, solver="z3", timeout=PATIENCE),
        lambda: Model([[1]]).simulate(10**18, timeout=PATIENCE),
        lambda: Model([[(1, 2)]]).simulate_runs(10**15, timeout=PATIENCE),
        lambda: Model([[(1, 2)]]).simulate_runs(1, steps=10**9, timeout=PATIENCE),
        lambda: rank_for_ever(PATIENCE),
    ],
)
def test_ctrl_c_stops_the_work_and_its_solver(work):
    # The timer needs the GIL, and a timeout that came first would end the work in another way.
    timer = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    start = time.monotonic()
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            work()
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, before)
    assert time.monotonic() - start < PATIENCE
    with pytest.raises(ChildProcessError):
        os.waitpid(-1, os.WNOHANG)
    assert Model([[2]]).eigenvalue() == 2


def test_ctrl_c_ends_the_command(program, checkout):
    def heed_ctrl_c():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    call = [program, "simulate", checkout / "examples/railway.toml", "--steps=1e18", "--csv"]
    with subprocess.Popen(call, stdout=subprocess.PIPE, preexec_fn=heed_ctrl_c) as running:
        running.stdout.readline()
        running.send_signal(signal.SIGINT)
        assert running.wait(PATIENCE) == -signal.SIGINT


def verdict_on(seed):
    model = maxreach.generate(300, seed=seed)
    return model.reach(target="x1 - prev(x1) > 20", from_=2, horizon=5).verdict


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks by default")
def test_threads_and_forks_get_the_same_answers():
    expected = [verdict_on(seed) for seed in range(2)]
    with ThreadPoolExecutor(2) as threads:
        assert list(threads.map(verdict_on, range(2))) == expected
    with multiprocessing.get_context("fork").Pool(2) as forks:
        assert forks.map_async(verdict_on, range(2)).get(PATIENCE) == expected
