"""Every shipped case at its full size: a healthy run says nothing."""
from harness import SOURCE, CommandTest

COARSE = "The wave front is under-resolved"
# How the notices begin that a case gives because it is made small.
SAID = {"arens2018": COARSE, "augustin2016": (COARSE, "For 0.6, 0.4 and 0.2 m/s"),
        "collifranzone2018": (COARSE, "Steps of 0.25 ms are past the stability limit"),
        "gerbi2018": (COARSE, "in the step of"),  # its monolithic solve halves 15 steps
        "heartbeat": COARSE, "niederer2011-grid": COARSE}


class Shipped(CommandTest):
    def test_shipped_cases_are_silent(self):
        for case in sorted(path.stem for path in (SOURCE / "cases").glob("*.ini")):
            if case == "arostica2025-biventricle":  # which needs a mesh, and has its own test
                continue
            with self.subTest(case):
                summary = self.simulate(case).summary
                print(f"# {case}: coupling error {summary['coupling_error']}, checks "
                      f"{summary['stage_s']['checks']:.3g} of {summary['wall_s']:.3g} s")
                self.assertEqual([notice for notice in summary["notices"]
                                  if not notice.startswith(SAID.get(case, ()))], [])
