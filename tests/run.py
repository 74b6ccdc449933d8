"""run.py FILE [WORD...]: runs a file's tests, or those whose names hold a word, and prints TAP."""
import os
import sys
import unittest


def cpu_seconds():
    """Of the tests and the commands that they ran. Unlike the clock, it ignores other work."""
    return sum(os.times()[:4]) + getattr(sys.modules.get("forks"), "cpu_seconds", 0)


class TapResult(unittest.TestResult):
    def startTest(self, test):
        super().startTest(test)
        self.known = len(self.failures), len(self.errors), len(self.skipped)
        self.started = cpu_seconds()

    def stopTest(self, test):
        failures, errors, skipped = self.known
        faults = self.failures[failures:] + self.errors[errors:]
        skip = f" # SKIP {self.skipped[-1][1]}" if len(self.skipped) > skipped else ""
        for case, trace in faults:
            print("\n".join("# " + line for line in f"{case}\n{trace}".splitlines()))
        print(f"{'not ok' if faults else 'ok'} {self.testsRun} - {test.id().split('.')[-1]}"
              f" ({cpu_seconds() - self.started:.1f} CPU s){skip}", flush=True)


class QuickLoader(unittest.TestLoader):
    def getTestCaseNames(self, group):
        return [name for name in super().getTestCaseNames(group)
                if "quick" in getattr(getattr(group, name), "suites", ["quick"])]


def main(path, *words):
    sys.path.insert(0, os.path.dirname(path))
    module = os.path.basename(path)[:-len(".py")]
    loader = QuickLoader() if module.startswith("test_") else unittest.TestLoader()
    loader.testNamePatterns = [f"*{word}*" for word in words] or None
    suite = loader.loadTestsFromModule(__import__(module))
    print(f"1..{suite.countTestCases()}")
    result = suite.run(TapResult())
    return 0 if result.testsRun and result.wasSuccessful() else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
