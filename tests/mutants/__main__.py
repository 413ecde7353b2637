"""Runs the in-memory tests once to see what each covers. Then, for each mutant, a fork runs those that reach it."""

import argparse
import gc
import json
import os
import resource
import signal
import sys
import time
from collections import Counter, defaultdict
from functools import cache
from pathlib import Path
from random import Random

import pytest
from hypothesis import Phase, settings

from tests.mutants.making import Mutant, functions_of, mutants_of, plant

CODE = {
    "engine/allocation": "awards ranking",
    "engine/auction": "book allocation series closing dues rates",
    "engine": "rounding apportionment",
    "engine/book": "matching uncross",
    "engine/securities": "allotment calls listing blotter",
    "engine/lot_auction": "awarding bidding closing",
    "engine/deal": "issuing ending",
    "engine/money": "billing charges funds ledger pricing receivables sums",
    "engine/interventions": "corrections",
    "engine/clearing": "margin pricing cover options sessions",
}
TESTS = [
    "tests/auction/test_allocation.py",
    "tests/auction/test_outcomes.py",
    "tests/book",
    "tests/clearing/test_house.py",
    "tests/clearing/test_margin.py",
    "tests/clearing/test_outcomes.py",
    "tests/lots/test_engine.py",
    "tests/lots/test_outcomes.py",
    "tests/mutants/shipped.py",
    "tests/office/test_standing.py",
    "tests/office/test_sums.py",
    "tests/rules/test_allocation.py",
    "tests/rules/test_cookbook.py",
    "tests/securities/test_engine.py",
    "tests/securities/test_outcomes.py",
]
VERDICTS = Path("build/mutants.jsonl")
MOST_MEMORY_BYTES = 4 << 30
FAILED, BROKEN = 1, 2


class Mutating:
    """A pytest plugin."""

    def __init__(self, files: list[Path], sample: int | None, known: dict[str, dict]) -> None:
        self.files, self.sample, self.known = files, sample, known
        self.reaching: dict[tuple[str, int], set[pytest.Item]] = defaultdict(set)
        self.seconds: dict[pytest.Item, float] = {}
        self.forked = False

    def pytest_collection(self) -> None:
        settings.register_profile("unshrunk", settings(), phases=[Phase.explicit, Phase.generate])
        settings.load_profile("unshrunk")

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, call: pytest.CallInfo) -> None:
        if self.forked and call.excinfo:
            os._exit(FAILED)

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        for test in session.items:
            self.trace(test)
        if session.testsfailed:
            raise session.Failed("The tests must pass without a mutant.")
        for path in self.files:
            functions, kills = functions_of(path), Counter()
            for mutant in self.chosen(path):
                if self.known.get(mutant.name, {}).get("verdict") != "killed":
                    self.record(mutant, *self.judge(mutant, functions, kills))
        return True

    def chosen(self, path: Path) -> list[Mutant]:
        """A larger sample includes a smaller one."""
        mutants = list(mutants_of(path))
        Random(str(path)).shuffle(mutants)
        return sorted(mutants[: self.sample], key=lambda mutant: mutant.line)

    def trace(self, test: pytest.Item) -> None:
        watched, lines = {str(path.resolve()) for path in self.files}, set()

        def note(frame, event, argument):
            if (file := frame.f_code.co_filename) in watched:
                lines.add((file, frame.f_lineno))
                return note

        began = time.process_time()
        sys.settrace(note)
        run(test)
        sys.settrace(None)
        self.seconds[test] = time.process_time() - began
        for line in lines:
            self.reaching[line].add(test)

    def judge(self, mutant: Mutant, functions: list, kills: Counter) -> tuple[str, str | None]:
        """The verdict, and the test that killed it. Cheap tests, and those that killed its neighbours, go first."""
        file = str(mutant.path.resolve())
        reaching = set().union(*(self.reaching[file, line] for line in mutant.statement))
        if not (tests := sorted(reaching, key=lambda test: self.seconds[test] / (1 + kills[test]) ** 2)):
            return "unreached", None
        reading, writing = os.pipe()
        if not (child := os.fork()):
            try:
                self.try_out(mutant, functions, tests, writing)
                os._exit(0)
            finally:
                os._exit(BROKEN)
        os.close(writing)
        with os.fdopen(reading, "rb") as progress:
            begun = len(progress.read())
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if status == 0:
            return "survived", None
        if not begun or status not in (FAILED, -signal.SIGPROF):
            return "broken", None
        kills[tests[begun - 1]] += 1
        return "killed", tests[begun - 1].nodeid

    def try_out(self, mutant: Mutant, functions: list, tests: list[pytest.Item], progress: int) -> None:
        self.forked = True
        gc.freeze()
        tests[0].config.pluginmanager.unregister(name="terminalreporter")
        resource.setrlimit(resource.RLIMIT_DATA, (MOST_MEMORY_BYTES, MOST_MEMORY_BYTES))
        plant(mutant.source(), functions)
        for test in tests:
            os.write(progress, b".")
            # An endless loop ends the fork, and counts as a kill.
            signal.setitimer(signal.ITIMER_PROF, 1 + 2 * self.seconds[test])
            run(test)

    def record(self, mutant: Mutant, verdict: str, test: str | None) -> None:
        text = mutant.source().splitlines()[mutant.line - 1].strip()
        with VERDICTS.open("a") as file:
            print(json.dumps({"mutant": mutant.name, "verdict": verdict, "text": text, "by": test}), file=file)


def run(test: pytest.Item) -> None:
    """With the session as what follows, its fixtures stay set up."""
    for memo in memos():
        memo.cache_clear()
    test.ihook.pytest_runtest_protocol(item=test, nextitem=test.session)


@cache
def memos() -> list:
    """The engine's bounded caches. They hold prices and listings, which would hide a mutant of what computed them."""
    modules = [module for name, module in sys.modules.items() if name.startswith("engine.")]
    cached = (each for module in modules for each in vars(module).values() if type(each) is type(memos))
    return [each for each in cached if each.cache_info().maxsize]


def verdicts() -> dict[str, dict]:
    """The last on each mutant."""
    return {each["mutant"]: each for each in map(json.loads, VERDICTS.read_text().splitlines())}


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m tests.mutants", description=__doc__)
    everything = [Path(folder, f"{name}.py") for folder, names in CODE.items() for name in names.split()]
    parser.add_argument("files", nargs="*", type=Path, default=everything, help="what to mutate")
    parser.add_argument("--tests", nargs="+", default=TESTS, help="what to run; none may need a server")
    parser.add_argument("--sample", type=int, help="at most so many mutants of each file, always the same ones")
    parser.add_argument("--again", action="store_true", help="skip what earlier runs killed")
    options = parser.parse_args()
    if missing := [path for path in options.files if not path.is_file()]:
        parser.error(f"there is no file {missing[0]}")

    VERDICTS.parent.mkdir(exist_ok=True)
    if not (options.again and VERDICTS.exists()):
        VERDICTS.write_text("")
    if status := pytest.main(
        ["-q", "--timeout=0", *options.tests], [Mutating(options.files, options.sample, verdicts())]
    ):
        return status
    for each in verdicts().values():
        if each["verdict"] != "killed":
            print(f"{each['verdict']:9} {':'.join(each['mutant'].split(':')[:2])}  {each['text']}")
    print(*(f"{count} {verdict}" for verdict, count in Counter(v["verdict"] for v in verdicts().values()).items()))
    return 0


if __name__ == "__main__":
    sys.exit(main())
