"""run.py FILE [WORD...]: runs a file's tests, or those whose names hold a word, and prints TAP."""
import os
import sys
import time
import unittest


class TapResult(unittest.TestResult):
    def startTest(self, test):
        super().startTest(test)
        self.known = len(self.failures), len(self.errors), len(self.skipped)
        self.started = time.monotonic()

    def stopTest(self, test):
        failures, errors, skipped = self.known
        faults = self.failures[failures:] + self.errors[errors:]
        skip = f" # SKIP {self.skipped[-1][1]}" if len(self.skipped) > skipped else ""
        for case, trace in faults:
            print("\n".join("# " + line for line in f"{case}\n{trace}".splitlines()))
        print(f"{'not ok' if faults else 'ok'} {self.testsRun} - {test.id().split('.')[-1]}"
              f" ({time.monotonic() - self.started:.0f} s){skip}", flush=True)


def main(path, *words):
    sys.path.insert(0, os.path.dirname(path))
    loader = unittest.TestLoader()
    loader.testNamePatterns = [f"*{word}*" for word in words] or None
    suite = loader.loadTestsFromModule(__import__(os.path.basename(path)[:-len(".py")]))
    print(f"1..{suite.countTestCases()}")
    result = suite.run(TapResult())
    return 0 if result.testsRun and result.wasSuccessful() else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
