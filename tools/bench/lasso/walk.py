"""The walk down a peer's tolerances. A run gives (seconds, answer), or None if it was stopped."""
import multiprocessing
import os
import time

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
# A run that takes longer than this many seconds is not repeated.
LONG = 20


def timed(work):
    started = time.perf_counter()
    answer = work()
    return time.perf_counter() - started, answer


def stoppable(work, patience):
    """Times `work` in a child process, which is ended after `patience` seconds."""
    receiver, sender = multiprocessing.Pipe(False)
    child = multiprocessing.get_context("fork").Process(target=lambda: sender.send(timed(work)))
    child.start()
    sender.close()
    outcome = receiver.recv() if receiver.poll(patience) else None
    child.kill()
    child.join()
    return outcome


def decades(first, last):
    return [10.0**-k for k in range(first, last + 1)]


def walk(runs, tolerances, excess, patience):
    """Goes on until an answer's `excess` is at most 1. `runs` are the ways to run the peer, and the
    fastest counts. `points` are the seconds and excess at each tolerance."""
    points, runs = [], list(runs)
    for tol in tolerances:
        while runs and not (outcome := runs[0](tol)):
            runs.pop(0)
        if not runs:
            return {"seconds": patience, "stopped": True, "points": points}
        seconds, error = outcome[0], excess(outcome[1])
        if error <= 1:
            again = [run(tol) for run in (runs * (3 if seconds < LONG else 1))[1:]]
            seconds = min([seconds] + [outcome[0] for outcome in again if outcome])
            return {"seconds": seconds, "tolerance": tol, "points": [*points, [seconds, error]]}
        points.append([seconds, error])
    return {"missing": "it was not accurate enough at any tolerance", "points": points}
