"""What a release stored opens in this one. A folder of tests/stored never changes."""
import json
import re
import shutil

import meshio
import numpy as np

from harness import SOURCE, CommandTest, Run, read_table, sets

RELEASES = sorted((SOURCE / "tests/stored").glob("*/"))


class Stored(CommandTest):
    def copies(self, name):
        """A version's folder holds only the kinds of file whose format it changed."""
        releases = [release for release in RELEASES if (release / name).exists()]
        self.assertTrue(releases)
        for release in releases:
            yield shutil.copytree(release / name, self.folder / f"{release.name}-{name}",
                                  copy_function=shutil.copyfile)

    def assert_holds(self, new, old):
        """Keys and columns may have been added."""
        if isinstance(old, dict):
            for key, value in old.items():
                self.assertIn(key, new)
                self.assert_holds(new[key], value)

    def test_a_case_gives_the_same_results_under_the_same_names(self):
        for folder in self.copies("run"):
            run = self.simulate(folder / "case.ini")
            for name, values in read_table(folder / "traces.csv").items():
                np.testing.assert_allclose(run.traces[name], values, rtol=1e-4, atol=1e-6)
            self.assert_holds(run.summary, json.loads((folder / "summary.json").read_text()))
            old, new = meshio.read(max(folder.glob("fields/*.vtu"))), run.fields()[-1]
            for name, values in old.point_data.items():
                np.testing.assert_allclose(new.point_data[name], values, rtol=1e-4, atol=1e-6)

    def test_a_checkpoint_is_carried_further(self):
        for folder in self.copies("run"):
            for path in [folder, folder / "fields"]:
                path.chmod(0o755)
            whole = self.simulate(folder / "case.ini", {"time.end": 12})
            process = self.command("run", folder / "case.ini", "--set", "time.end=12", "--out",
                                   folder, "--resume")
            self.assertIn("Resuming from t = 6 ms", process.stderr)
            resumed = Run(folder, process)
            for run in [whole, resumed]:  # a uniform stimulus leaves only rounding in ue
                self.assertLess(abs(run.traces.pop("corner.ue_mV")).max(), 1e-10)
            self.assert_same_traces(whole, resumed, 1e-4)

    def assert_carried_further(self, folder):
        """unbroken.csv is what the release gave for the same case with a later end."""
        released = read_table(folder / "unbroken.csv")
        end = {"time.end": released["t_ms"][-1]}
        whole = self.simulate(folder / "case.ini", end)
        process = self.command("run", folder / "case.ini", *sets(end), "--out", folder, "--resume")
        self.assertIn("Resuming from", process.stderr)
        self.assertNotIn("The checkpoint lacks", process.stderr)
        resumed = Run(folder, process)
        adaptive = re.search(r"\[time\][^[]*^tolerance = (\S+)", (folder / "case.ini").read_text(),
                             re.MULTILINE)
        tolerance = float(adaptive[1]) if adaptive else 1e-4
        for name, values in released.items():
            for expected in [values, whole.traces[name]]:
                np.testing.assert_allclose(resumed.traces[name], expected, rtol=0, err_msg=name,
                                           atol=tolerance * abs(values).max() + 1e-9)

    def test_checkpoints_of_each_scheme_and_circulation_are_carried_further(self):
        for checkpoints in self.copies("checkpoints"):
            for path in [checkpoints, *checkpoints.glob("**/")]:
                path.chmod(0o755)
            cases = sorted(checkpoints.glob("*/case.ini"))
            self.assertTrue(cases)
            for case in cases:
                with self.subTest(case.parent.name):
                    self.assert_carried_further(case.parent)

    def test_a_study_keeps_its_columns(self):
        for folder in self.copies("study"):
            folder.chmod(0o755)
            rows = self.study("converge", "cell-twitch", {"time.end": 20}, "--steps", "2,1")
            self.assert_holds(rows[0], self.rows(folder)[0])
            self.assert_holds(*(json.loads((place / "study.json").read_text())
                                for place in (self.out, folder)))

    def test_each_format_is_stated_and_a_later_one_is_refused(self):
        run = self.simulate("cell-twitch", {"time.end": 2})
        text = (run.folder / "case.ini").read_text()
        self.assertEqual(run.summary["format"], 1)
        later = self.write("later.ini",
                           text.replace("[case]\nformat = 1", "[case]\nformat = 2\na = 1"))
        self.assertIn("the case has format 2", self.refusal(later, {}))
