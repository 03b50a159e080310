"""Workers that misbehave, or wait for a cue, in real processes."""

import ctypes
import os
import signal
import subprocess
import sys
import tempfile
import time

from portfolio.approaches import bnb, sat
from portfolio.approaches.contract import NO_LIMIT, Declined, Spec
from portfolio.kernels.prover.paths import closure_in_slices
from portfolio.problem.bounds import closure


def spec(name, **options):
    return Spec(name, name, f"{__name__}:{name}", "test", options)


def crashes(link, spec):
    raise ZeroDivisionError("no luck")


def segfaults(link, spec):
    os.kill(os.getpid(), signal.SIGSEGV)


def is_killed(link, spec):
    os.kill(os.getpid(), signal.SIGKILL)


def exits(link, spec):
    os._exit(7)


def declines(link, spec):
    raise Declined("the model would not fit")


def hangs(link, spec):
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    while True:
        ctypes.PyDLL(None).sleep(600)  # with the GIL held


def dies_in_mid_message(link, spec):
    os.write(link.pipe, b'["plan",[[0,1')
    is_killed(link, spec)


def floods_with_bytes(link, spec):
    while True:
        os.write(link.pipe, b"x" * 65536)


def floods_with_messages(link, spec):
    while True:
        link.send("refute", 0)


def babbles(link, spec):
    os.write(link.pipe, b"\xff{{\n")
    hangs(link, spec)


def offers_a_bad_plan(link, spec):
    link.send("plan", [[0, 0]] + [[]] * (link.instance.couriers - 1))
    hangs(link, spec)


def claims_a_false_bound(link, spec):
    link.refute(link.bounds().limit + 5)


def claims_infeasible(link, spec):
    link.refute(NO_LIMIT)


def kills_the_launcher(link, spec):
    os.kill(os.getppid(), signal.SIGKILL)
    hangs(link, spec)


def stops_the_launcher(link, spec):
    os.kill(os.getppid(), signal.SIGSTOP)
    leaves_a_mess(link, spec)


def hoards(link, spec):
    link.hoard = b"x" * (600 << 20)
    hangs(link, spec)


def leaves_a_mess(link, spec):
    """Starts a process in a session of its own, and writes a temporary file."""
    tempfile.mkstemp()
    subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"], start_new_session=True)
    link.doing("made a mess")
    hangs(link, spec)


def uses_a_kernel(link, spec):
    paths = link.instance.distances.copy()
    list(closure_in_slices(paths, len(paths)))
    verdict = "right" if (paths == closure(link.instance.distances, len(paths))).all() else "wrong"
    link.note(f"{verdict}, {'with' if 'numba' in sys.modules else 'without'} Numba")


def proves_on_cue(link, spec):
    while not os.path.exists(spec.options["cue"]):
        time.sleep(0.01)
    bnb.run(link, spec)


def sat_after_news(link, spec):
    """The real SAT worker, held back until the bound that it is given has tightened."""
    while link.bounds().limit >= spec.options["optimum"]:
        time.sleep(0.01)
    sat.run(link, spec.options["spec"])


def refutes_the_start(link, spec):
    link.refute(link.bounds().limit)
