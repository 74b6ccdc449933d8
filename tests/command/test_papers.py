"""The three staggered papers' cases, made small; and their shapes."""
import json

import meshio
import numpy as np

from harness import CommandTest, sets, two_sizes

SMALL = {"arens2018": {"mesh.scale": 0.05, "mesh.spacing": 0.6, "time.end": 100},
         "augustin2016": {"mesh.scale": 0.1, "time.end": 130, "time.dt": 2, "time.ep_dt": 0.1,
                          "cell.prepace_beats": 5},
         "collifranzone2018": {"mesh.spacing": 5, "mesh.refine": 1, "time.end": 60,
                               "tissue.surface_to_volume": 5}}
SMALLER = {"arens2018": {"mesh.spacing": 0.8, "time.end": 70},
           "augustin2016": {"mesh.spacing": 1.3, "time.ep_dt": 0.5, "time.dt": 5,
                            "tissue.velocities": ""},
           "collifranzone2018": {"mesh.spacing": 8, "tissue.surface_to_volume": 2}}


class Cases(CommandTest):
    @two_sizes
    def test_each_activates_and_contracts_and_resumes(self):
        for case in ["arens2018", "collifranzone2018"]:
            keys = {**SMALL[case], **self.size(SMALLER[case], {}), "checkpoint.interval": 20}
            run = self.simulate(case, keys, "--threads", 2)
            self.assertEqual(run.summary["activated_fraction"], 1)
            self.assertLess(run.traces["lambda"].min(), 0.97, case)
            self.assertNotIn("no effect", run.stderr)
            for end in (20, keys["time.end"]):
                self.command("run", case, *sets({**keys, "time.end": end}), "--resume", "--out",
                             case)
            self.assertEqual((self.folder / case / "traces.csv").read_text(),
                             (run.folder / "traces.csv").read_text())

    @two_sizes
    def test_four_chambers_under_strong_and_weak_coupling(self):
        """Figure 10 of Augustin et al. 2016."""
        small = {**SMALL["augustin2016"], **self.size(SMALLER["augustin2016"], {})}
        strong, weak, held = (self.simulate("augustin2016", {**small, **keys})
                              for keys in [{}, {"tension.coupling": "weak"},
                                           {"mechanics.law": "none"}])
        self.assertNotIn("no effect", strong.stderr)
        self.assertLess(strong.traces["lv_volume_mL"][-1], 0.8 * strong.traces["lv_volume_mL"][0])
        calcium = [run.fields()[-1].point_data["cai_uM"] for run in (strong, weak, held)]
        np.testing.assert_allclose(calcium[1], calcium[2], rtol=1e-5)
        self.assertGreater((calcium[0] / calcium[2]).max(), 1.02)
        self.assertGreater(weak.traces["tension_kPa"][-1], 1.03 * strong.traces["tension_kPa"][-1])
        last = strong.fields()[-1]
        z, moved = last.points[:, 2], np.linalg.norm(last.point_data["displacement_mm"], axis=1)
        self.assertEqual(moved[(z > z.max() - 1e-6) | (z < z.min() + 1e-6)].max(), 0)
        active = ~np.isnan(last.point_data["activation_ms"].ravel())
        self.assertTrue(active[(z < 0) & (z > -6.8)].all() and not active[z > 1].any())


class Shapes(CommandTest):
    def test_four_chambers_are_two_ventricles_and_more(self):
        for keys in [{}, {"mesh.element": "tetrahedron", "mesh.axis": "x", "mesh.spacing": 7}]:
            info = {}
            for shape in ["biventricle", "four-chamber"]:
                (self.folder / f"{shape}.vtu").unlink(missing_ok=True)
                self.command("mesh", "generate", shape, *sets(keys), "--out", f"{shape}.vtu")
                info[shape] = self.command("mesh", "info", f"{shape}.vtu", "--json").stdout
            for name in ["lv", "rv", "la", "ra", "veins", "support", "atria", "cushion"]:
                self.assertIn(f'"{name}"', info["four-chamber"])
            self.assertNotIn('"base"', json.dumps(json.loads(info["four-chamber"])["tags"]))
            run = self.simulate("land2015-beam", {
                "mesh.file": "four-chamber.vtu", "region.ventricles.material.c": 2,
                "time.end": 1e-9,
                "boundary.xmin.surface": "veins", "boundary.zmin.surface": "epi",
                "boundary.zmin.pressure": 0, "probe.tip.position": "",
                "mechanics.element": "linear",
                "material.incompressible": "false"})
            self.assertAlmostEqual(run.summary["regions"]["ventricles"]["volume_mL"]
                                   / json.loads(info["biventricle"])["volume_mL"], 1, delta=0.01)

    def test_the_open_ellipsoid_and_its_imbricated_fibres(self):
        """Against the formulas of Colli Franzone et al. 2018, section 3.1.1."""
        run = self.simulate("collifranzone2018", {
            "mesh.wall": 12, "mesh.apex_wall": 6, "mesh.base_rise": 2.296, "mesh.spacing": 2,
            "mesh.refine": 0, "cell.model": "none",
            "tension.model": "none", "time.end": 1, "probe.p1.position": ""})
        mesh = meshio.read(run.folder / "fibres.vtu")

        def coordinates(points):
            across, low, high = np.hypot(*points[:, :2].T), -np.ones(len(points)), 2
            for _ in range(50):
                r = (low + high) / 2
                outside = (across / (15 + 12 * r))**2 + (points[:, 2] / (44 + 6 * r))**2 > 1
                low, high = np.where(outside, r, low), np.where(outside, high, r)
            return r, np.arcsin(points[:, 2] / (44 + 6 * r)), np.arctan2(points[:, 1], points[:, 0])
        r, theta, _ = coordinates(mesh.points)
        np.testing.assert_allclose([r.min(), r.max(), theta.min(), theta.max()],
                                   [0, 1, -3 * np.pi / 8, np.pi / 8], atol=1e-4)
        r, theta, phi = coordinates(mesh.points[mesh.cells[0].data].mean(axis=1))
        a, c = 15 + 12 * r, 44 + 6 * r
        e_phi = np.array([-np.sin(phi), np.cos(phi), 0 * phi])
        e_theta = np.array([-a * np.sin(theta) * np.cos(phi), -a * np.sin(theta) * np.sin(phi),
                            c * np.cos(theta)])
        e_theta /= np.linalg.norm(e_theta, axis=0)
        alpha = 2 / 3 * np.pi * (1 - r) - np.pi / 4
        beta = np.arctan(np.cos(alpha) * np.tan(np.radians(theta * (1 - r) * 60 / np.pi)))
        fibre = ((e_phi * np.cos(alpha) + e_theta * np.sin(alpha)) * np.cos(beta)
                 + np.cross(e_phi, e_theta, axis=0) * np.sin(beta))
        self.assertGreater(abs(beta).max(), 0.1)
        np.testing.assert_allclose(mesh.cell_data["fibre"][0], fibre.T, atol=1e-4)
