"""The staggered papers' cases and figures at the size that the manual reports."""
import json

import meshio
import numpy as np

from harness import CommandTest
from test_reentry import SPIRAL
from test_tuning import ALONG_X


class Papers(CommandTest):
    def shipped(self, case):
        run = self.simulate(case)
        print("#", {name: run.summary.get(name) for name in [
            "wall_s", "stage_s", "peak_memory_MB", "mesh", "activated_fraction",
            "last_activation_ms", "cut_steps", "reentry"]},
            {name: (values.min(), values.max()) for name, values in run.traces.items()
             if name in ["lambda", "lv_volume_mL", "filaments", "tension_kPa"]})
        self.assertGreater(run.summary["activated_fraction"], 0.7)
        self.assertLess(run.traces["lambda"].min(), 0.95)
        return run

    def test_papers_arens2018(self):
        self.shipped("arens2018")

    def test_papers_augustin2016(self):
        self.shipped("augustin2016")

    def test_papers_collifranzone2018(self):
        run = self.shipped("collifranzone2018")
        self.assertGreater(run.summary["reentry"]["turns"], 3)
        self.assertEqual(run.at(160, "filaments"), 2)
        self.assertGreater(run.summary["reentry"]["filaments"], 0)

    def test_papers_feedback_and_the_period(self):
        """The tissue is stiff enough that one S2 starts a spiral under every feedback."""
        keys = {"tension.model": "land2012", "tension.t_ref": 40, "mechanics.element": "linear",
                "mechanics.law": "holzapfel-ogden", "material.a": 10, "material.bulk_modulus": 200,
                "mechanics.tolerance": 1e-3, "mechanics.absolute_tolerance": 1e-2,
                "mesh.size": "30, 30, 1", **{f"boundary.{side}.type": "sliding"
                                             for side in ["xmin", "xmax", "ymin", "ymax", "zmin"]}}
        rows = self.study("compare", self.write("spiral.ini", SPIRAL), keys,
                          "--vary", "tissue.deformation=none,collifranzone", "--vary",
                          "tissue.convection=false,true", "--vary", "sac.currents=none,both")
        stretch = meshio.read(max(self.out.glob("runs/001/fields/*.vtu"))).point_data["lambda"]
        print("#", self.process.stdout.replace("\n", "\n# "), stretch.min(), stretch.max())
        self.assertLess(stretch.min(), 0.95)
        self.assertGreater(min(row["turns"] for row in rows), 1)  # some drift out of the slab
        self.assertGreater(min(row["turns"] for row in rows[:2]), 3)
        self.assertGreater(rows[1]["period_ms"], rows[0]["period_ms"] + 5)
        self.assertEqual(len({row["period_ms"] for row in rows}), 8)

    def test_papers_arens_figure_1(self):
        def arrival(scheme, spacing, step):
            run = self.simulate("niederer2011-grid", {
                "splitting.scheme": scheme, "cell.location": "points",
                "mesh.element": "tetrahedron",
                "mesh.spacing": spacing, "time.dt": step, "time.ep_dt": step,
                "time.end": 48 if step < 0.1 else 90})
            print("#", scheme, spacing, step, run.summary["probes"]["P8"]["activation_ms"])
            return run.summary["probes"]["P8"]["activation_ms"]
        gaps = []
        for scheme in ["fbe111", "ars222", "bpr353"]:
            long, short = (arrival(scheme, 0.5, step) for step in (0.05, 0.01))
            gaps.append(long - short)
        self.assertTrue(gaps[0] > abs(gaps[1]) > abs(gaps[2]), gaps)
        coarse, fine = (arrival("fbe111", spacing, 0.05) for spacing in (0.5, 0.2))
        self.assertGreater(fine, coarse)
        self.assertGreater(arrival("fbe111", 0.2, 0.5), fine)

    def test_papers_augustin_table_1(self):
        """Each value is tried on a slab of its own."""
        rows = json.loads(self.command("tune", "augustin2016", "--spacing", "0.22,0.44,0.88",
                                       "--json").stdout)
        for first in range(0, 9, 3):
            own, h = rows[first:first + 3], rows[first]["spacing_mm"]
            for row, frame in zip(own, ALONG_X):
                run = self.simulate("niederer2011-grid", {
                    **frame, **{f"probe.P{i}.position": "" for i in range(1, 10)},
                    "mesh.size": f"{17.6}, {2 * h}, {2 * h}", "mesh.spacing": h, "time.end": 100,
                    "time.dt": 1, "cell.model": "grandi2010", "cell.integrator": "sdirk3",
                    "time.ep_dt": 0.01, "cell.prepace_beats": 120, "cell.prepace_cycle": 500,
                    "tissue.model": "bidomain", "tissue.potentials": "decoupled",
                    "tissue.stepping": "crank-nicolson", "tissue.extracellular": "0.22, 0.13, 0.13",
                    "tissue.intracellular": ", ".join(str(r["intracellular_S_per_m"]) for r in own),
                    "stimulus.corner.box": "0, 0, 0, 2, 2, 2", "stimulus.corner.amplitude": 80,
                    "probe.a.position": "7.04, 0, 0", "probe.b.position": "14.08, 0, 0"})
                speed = 7.04 / np.subtract(*(run.summary["probes"][p]["activation_ms"]
                                             for p in "ba"))
                print("#", row, speed)
                self.assertAlmostEqual(speed / row["wanted_m_per_s"], 1, delta=0.02)
