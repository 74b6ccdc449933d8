"""A spiral from S1 and S2: its filament, and its period against the probes' own upstrokes."""
import xml.etree.ElementTree as ElementTree

import numpy as np

from harness import CommandTest, Run, long_only, read_table, sets

SPIRAL = """[time]\nend = 700\ndt = 2\nep_dt = 0.2
[mesh]\nshape = slab\nsize = 30, 30, 2\nspacing = 2\naspect = 1, 1, 2\nrefine = 2
[cell]\nmodel = tentusscher2006\nintegrator = imex\ntolerance = 1e-3
[cell.parameter]\nikr.g = 2.5\niks.g = 7
[tissue]\nmodel = monodomain\nconductivity = 0.06, 0.05, 0.05\nsurface_to_volume = 100
tolerance = 0.01
[stimulus.s1]\nbox = 0, 0, 0, 1.5, 30, 2\namplitude = 60
[stimulus.s2]\nbox = 0, 0, 0, 30, 15, 2\namplitude = 60\nstart = 100
[output]\nfilament_interval = 10\n[probe.a]\nposition = 28, 28, 0\n"""


class Reentry(CommandTest):
    def setUp(self):
        super().setUp()
        self.case = self.write("spiral.ini", SPIRAL)

    def test_a_spiral_turns_about_its_filament(self):
        """It is run by a study, whose table must have its period too."""
        row, _ = self.study("compare", self.case, {"mesh.shape": "sheet"},
                            "--vary", "time.end=700,2")
        run = Run(self.out / "runs/001", self.process)
        found, table = run.summary["reentry"], read_table(run.folder / "filaments.csv")
        beats = run.onsets("a.v_mV")
        self.assertAlmostEqual(row["period_ms"] / found["period_ms"], 1, delta=1e-3)
        self.assertGreater(found["turns"], 3)
        self.assertAlmostEqual(found["period_ms"] / np.diff(beats[beats > 102]).mean(), 1,
                               delta=0.05)
        self.assertGreater(table["t_ms"].min(), 100)
        first = table["t_ms"] == 120
        self.assertEqual(first.sum(), 1)
        self.assertAlmostEqual(table["y1_mm"][first][0], 15, delta=4)
        self.assertEqual(len(list(ElementTree.parse(run.folder / "filaments.pvd").iter("DataSet"))),
                         71)
        self.assertIn('"reentry"', (run.folder / "report.html").read_text())

    def test_one_wave_is_no_reentry(self):
        process = self.command("run", self.case, "--out", "out", *sets({
            "mesh.shape": "sheet", "stimulus.s2.amplitude": 0, "time.end": 200}))
        self.assertIn("Nothing re-entered", process.stdout)
        self.assertEqual(len(read_table(self.folder / "out/filaments.csv")["t_ms"]), 0)

    def test_a_scroll_crosses_the_wall_and_resumes(self):
        keys = {"time.end": 140, "checkpoint.interval": 120, "mesh.spacing": 3, "mesh.refine": 2}
        whole = self.simulate(self.case, keys)
        table = read_table(whole.folder / "filaments.csv")
        last = table["t_ms"] == 140
        self.assertEqual(set(table["filament"][last]), {1})
        self.assertAlmostEqual(abs(table["z2_mm"] - table["z1_mm"])[last].sum(), 2)
        self.assertEqual(len(whole.fields("filaments/000014.vtu")[0].cells_dict["line"]),
                         last.sum())
        for end in (124, 140):
            self.command("run", self.case, *sets({**keys, "time.end": end}), "--resume", "--out",
                         "out")
        for name in ["filaments.csv", "filaments.pvd", "traces.csv"]:
            self.assertEqual((self.folder / "out" / name).read_text(),
                             (whole.folder / name).read_text())

    @long_only
    def test_compare_shows_that_stretch_currents_shorten_the_period(self):
        slow, fast = self.study("compare", self.case, {
            "mesh.shape": "sheet", "time.end": 400, "sac.potassium": 0.04},
            "--vary", "sac.currents=none,potassium")
        self.assertLess(fast["period_ms"], slow["period_ms"] - 1)
        self.assertGreater(fast["turns"], 1)
