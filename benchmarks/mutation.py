"""Mutation testing of `make solver-test`: plant each slip of `mutants.py`, and see if a test fails.

mutation.py [--only TEXT] [--again FILE] [--seconds S]

Each slip is planted in a forked process, which runs only the tests that reach its line. A survivor
is printed, unless `survivors.txt` says why it changes no answer. It needs a system with `fork`.
"""

import argparse
import gc
import multiprocessing
import os
import resource
import signal
import sys
import time
from collections import Counter, defaultdict
from multiprocessing.connection import wait
from pathlib import Path
from types import FunctionType

import coverage
import pytest
from _pytest.runner import runtestprotocol
from hypothesis import HealthCheck, Phase, settings
from mutants import FILES, ROOT, Mutant, mutants_of

from batch_secretary.harness.user_code.recompile import nested_code

EXPLAINED = {
    line.strip()
    for line in Path(__file__).with_name("survivors.txt").read_text().splitlines()
    if line.startswith("  ")
}
SECONDS_FOR_AN_EXPLAINED_SLIP = 1
"""Such a slip would otherwise run every test that reaches it, which takes most of the time."""
WRONG_ANSWERS = ("AssertionError", "Failed", "assert ")
"""How a test's failure begins if an answer was wrong, and no error was raised."""


def in_forks(function, jobs):
    """Yield each job with its result, or with None if its process died. Jobs are made late."""
    context, running, jobs = multiprocessing.get_context("fork"), {}, iter(jobs)

    def serve(pipe, job):
        for stream in (1, 2):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
        resource.setrlimit(resource.RLIMIT_AS, (6 * 2**30,) * 2)
        pipe.send(function(*job))
        os._exit(0)

    while True:
        while len(running) < os.cpu_count() and (job := next(jobs, None)):
            ours, theirs = context.Pipe(duplex=False)
            (process := context.Process(target=serve, args=(theirs, job))).start()
            theirs.close()
            running[ours] = job, process
        if not running:
            return
        for pipe in wait(running):
            job, process = running.pop(pipe)
            try:
                yield job, pipe.recv()
            except EOFError:
                yield job, None
            process.join()


def failure_of(test):
    failed = [x for x in runtestprotocol(test, log=False) if x.failed]
    return getattr(failed[0].longrepr, "reprcrash", None).message if failed else ""


def lines_of(test):
    """Return the lines that a test reaches, and the seconds that it takes."""
    measure = coverage.Coverage(data_file=None, include=list(map(str, FILES)), config_file=False)
    start = time.process_time()
    with measure.collect():
        assert not failure_of(test)
    data = measure.get_data()
    lines = {(file, line) for file in data.measured_files() for line in data.lines(file)}
    return lines, time.process_time() - start


def functions_by_file():
    found = defaultdict(list)
    for each in gc.get_objects():
        if type(each) is FunctionType:
            found[each.__code__.co_filename].append(each)
    return found


class Mutation:
    """A plugin that takes the place of pytest's loop over the tests."""

    def __init__(self, mutants, seconds):
        self.mutants, self.budget = mutants, seconds
        self.reaching, self.seconds, self.kills = defaultdict(list), {}, Counter()

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self, session):
        self.functions = functions_by_file()
        gc.freeze()
        for (test,), measured in in_forks(lines_of, [(x,) for x in session.items]):
            assert measured, f"{test.nodeid} fails with no slip"
            lines, self.seconds[test] = measured
            for line in lines:
                self.reaching[line].append(test)
        counts = Counter()
        jobs = ((mutant, self.tests_for(mutant)) for mutant in self.mutants)
        for (mutant, tests), result in in_forks(self.outcome, jobs):
            outcome, killer = result or ("stopped by an error", None)
            if killer is not None:
                self.kills[mutant.path, mutant.function, tests[killer]] += 5
                self.kills[mutant.path, tests[killer]] += 1
            if outcome == "survived" and mutant.name in EXPLAINED:
                outcome = "survived, and change no answer"
            counts[outcome] += 1
            if outcome == "survived":
                print(f"  {mutant.name}", flush=True)
        print(*(f"{count:6} {outcome}" for outcome, count in sorted(counts.items())), sep="\n")
        silent = counts["caught by a wrong answer"] + counts["survived"]
        print(f"Of the silent slips, {1 - counts['survived'] / max(silent, 1):.1%} are caught.")
        return True

    def tests_for(self, mutant):
        """List the tests that reach the slip. First come those that were quick to catch others."""

        def promise(test):
            kills = self.kills[mutant.path, mutant.function, test] + self.kills[mutant.path, test]
            return (kills + 0.2) / (self.seconds[test] + 0.05)

        reached = (self.reaching[str(mutant.path), line] for line in reversed(mutant.lines))
        return sorted(next(filter(None, reached), []), key=promise, reverse=True)

    def outcome(self, mutant: Mutant, tests):
        self.plant(mutant)
        start = time.process_time()
        budget = SECONDS_FOR_AN_EXPLAINED_SLIP if mutant.name in EXPLAINED else self.budget
        for index, test in enumerate(tests):
            if time.process_time() - start > budget:
                break
            # A slip that makes a test run for ever ends the process.
            signal.alarm(int(10 + 5 * self.seconds[test]))
            if message := failure_of(test):
                is_silent = message.startswith(WRONG_ANSWERS)
                return "caught by a wrong answer" if is_silent else "stopped by an error", index
        return "survived", None

    def plant(self, mutant):
        file = str(mutant.path)
        old, new = (
            [x for x in nested_code(compile(text, file, "exec")) if "<" not in x.co_qualname]
            for text in (mutant.path.read_text(), mutant.source)
        )
        changed = dict(zip(old, new, strict=True))
        for function in self.functions[file]:
            function.__code__ = changed.get(function.__code__, function.__code__)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("--only", default="", help="plant only slips whose name has this text")
    parser.add_argument(
        "--again", type=Path, help="plant only the survivors of this earlier output"
    )
    parser.add_argument("--seconds", type=float, default=float("inf"), help="the most for a slip")
    options = parser.parse_args()
    mutants = [x for path in FILES for x in mutants_of(path) if options.only in x.name]
    if options.again:
        earlier = {line.strip() for line in options.again.read_text().splitlines()}
        mutants = [each for each in mutants if each.name in earlier]
    print(f"{len(mutants)} slips", flush=True)
    for path in FILES:
        __import__(
            ".".join(
                ["batch_secretary", *path.relative_to(ROOT).with_suffix("").parts]
            ).removesuffix(".__init__")
        )
    settings.register_profile(
        "mutation",
        derandomize=True,
        database=None,
        deadline=None,
        phases=[Phase.explicit, Phase.generate],
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
    )
    tests = [ROOT / "tests/solvers", ROOT / "tests/model"]
    flags = ["-qs", "--tb=line", "-p", "no:cacheprovider", "--hypothesis-profile=mutation"]
    sys.exit(pytest.main([*flags, *map(str, tests)], plugins=[Mutation(mutants, options.seconds)]))
