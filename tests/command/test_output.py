"""The run folder."""
import json
import signal
import subprocess
import time
from xml.etree import ElementTree

import numpy as np

from harness import COMMAND, TINY_SLAB, CommandTest, read_table


class Output(CommandTest):
    def test_every_field_has_its_value_on_a_uniform_block(self):
        run = self.simulate("slab-free-contraction", {
            **TINY_SLAB, "time.end": 500, "time.ep_dt": 1, "output.field_interval": 100})
        series = ElementTree.parse(run.folder / "fields.pvd").findall(".//DataSet")
        self.assertEqual([float(one.get("timestep")) for one in series], list(range(0, 501, 100)))
        self.assertTrue(all((run.folder / one.get("file")).exists() for one in series))
        mesh, last = run.fields()[1], run.fields()[-1]
        fields, row = mesh.point_data, {name: values[100] for name, values in run.traces.items()}
        for name in ["v_mV", "cai_uM", "lambda", "tension_kPa"]:
            np.testing.assert_allclose(fields[name], row[name], rtol=1e-5)
            self.assertAlmostEqual(row[f"corner.{name}"], row[name], places=4)
        across = row["corner.y_mm"] - 1
        self.assertTrue(row["lambda"] < 0.98 and across > 1.01)
        strain = np.array([row["lambda"], across, across]) - 1
        np.testing.assert_allclose(fields["displacement_mm"], (mesh.points - [2, 1, 1]) * strain,
                                   atol=1e-6)
        np.testing.assert_allclose(fields["ue_mV"], 0, atol=1e-6)
        self.assertTrue(np.isnan(fields["repolarisation_ms"]).all())
        above = run.traces["t_ms"][run.traces["v_mV"] > -70]
        np.testing.assert_allclose(last.point_data["repolarisation_ms"], above[-1] + 0.5, atol=0.5)
        np.testing.assert_allclose(fields["activation_ms"], run.summary["first_activation_ms"],
                                   atol=1e-5)
        np.testing.assert_allclose(run.summary["probes"]["corner"]["position_mm"],
                                   [run.traces[f"corner.{x}_mm"][-1] for x in "xyz"])

    def test_earlier_results_are_kept(self):
        words = ["run", "cell-pacing", "--set", "time.end=20"]
        self.command(*words)
        self.assertIn("results/cell-pacing-2/report.html", self.command(*words).stdout)
        out = self.folder / "results/cell-pacing"
        before = (out / "traces.csv").read_text()
        process = self.command("run", out / "case.ini", "--dt", 1, "--out", out, "--quiet")
        self.assertIn("have been moved to", process.stderr)
        self.assertEqual((out / "earlier-1/traces.csv").read_text(), before)
        self.assertEqual(len(read_table(out / "traces.csv")["t_ms"]), 21)

    def test_a_users_own_file_is_never_replaced(self):
        case = self.write("case.ini", "[time]\nend = 1\n")
        self.assertIn("would overwrite", self.command("run", case, "--out", ".", status=2).stderr)
        self.assertEqual(case.read_text(), "[time]\nend = 1\n")
        self.assertIn("cannot make", self.command("run", case, "--out", case, status=2).stderr)

    def test_an_interrupted_run_keeps_its_results(self):
        process = subprocess.Popen(
            [COMMAND, "run", "cell-pacing", "--set", "time.end=1e6", "--out", "out"],
            cwd=self.folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        self.addCleanup(process.kill)
        traces = self.folder / "out/traces.csv"
        while process.poll() is None and not (traces.exists() and traces.stat().st_size > 2000):
            time.sleep(0.01)
        process.send_signal(signal.SIGTERM)
        self.assertEqual(process.wait(), 1)
        summary = json.loads((self.folder / "out/summary.json").read_text())
        self.assertEqual(summary["status"], "interrupted")
        self.assertEqual(len(read_table(traces)["t_ms"]), summary["steps"] + 1)
