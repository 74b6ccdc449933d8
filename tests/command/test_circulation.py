"""The closed loop, the three-element Windkessel, and the unloaded shape."""
import meshio
import numpy as np

from harness import MMHG, TINY_HEART, CommandTest

ALONE = {"cell.model": "none", "circulation.model": "closed-loop", "time.end": "32 s"}
# Where the other two public sets differ from the keys' defaults.
SET_C = {**{f"circulation.{c}.contraction_start": 100 for c in ["la", "lv", "ra", "rv"]}}
SET_B = {**SET_C, **{f"circulation.{key}": f"{value} {unit}" for unit, values in {
    "mmHg/mL": {"lv.active_elastance": 3.35, "lv.passive_elastance": 0.2,
                "rv.active_elastance": 0.55, "rv.passive_elastance": 0.05},
    "mL": {"la.volume": 80, "lv.volume": 110, "ra.volume": 80, "rv.volume": 110},
    "mmHg*s/mL": {"systemic.arterial_resistance": 0.84, "pulmonary.arterial_resistance": 0.032,
                  "pulmonary.venous_resistance": 0.035},
    "mL/mmHg": {"systemic.arterial_compliance": 1.2, "systemic.venous_compliance": 60,
                "pulmonary.arterial_compliance": 10},
    "mmHg": {"systemic.arterial_pressure": 70, "systemic.venous_pressure": 40,
             "pulmonary.arterial_pressure": 25, "pulmonary.venous_pressure": 20},
    "mL/s": {f"{c}.{v}_flow": 0 for c in ["systemic", "pulmonary"] for v in ["arterial", "venous"]}
}.items() for key, value in values.items()}}
FAST = {**TINY_HEART, "time.ep_dt": 1}


class Circulation(CommandTest):
    def test_the_loop_alone_has_its_published_beats(self):
        empty = self.write("loop.ini", "")
        for case, keys, expected in [
                ("regazzoni2022", {}, [106.2, 43.2, 137.8, 74.8, 110.8, 40.7, 110.0, 72.8, 3025.0]),
                (empty, {**ALONE, **SET_B}, [143.6, 77, 135.7, 69, 127.4, 35.2, 126.5, 84.1, 3434]),
                (empty, {**ALONE, **SET_C},
                 [136.8, 67, 181.6, 111.7, 119.8, 25, 118.8, 79.9, 1617.9])]:
            traces = self.simulate(case, keys).traces
            last = {name: column[traces["t_ms"] >= 31200] for name, column in traces.items()}
            artery = last["systemic_arterial_pressure_kPa"] / MMHG
            found = [*(f(last[f"{v}_volume_mL"]) for v in ["lv", "rv"] for f in [max, min]),
                     *(max(last[f"{v}_pressure_kPa"]) / MMHG for v in ["lv", "rv"]),
                     max(artery), min(artery), last["blood_volume_mL"][-1]]
            np.testing.assert_allclose(found, expected, atol=0.1)
            self.assertLess(np.ptp(traces["blood_volume_mL"]), 1e-7)

    def test_beats_repeat_until_the_loop_closes(self):
        run = self.simulate("regazzoni2022", {"circulation.closure": 1e-3})
        end, volume = run.traces["t_ms"][-1], "rv_volume_mL"
        self.assertEqual(end, 800 * run.summary["closure"]["beats"])
        self.assertTrue(4000 < end < 30000, end)
        self.assertAlmostEqual(run.at(end, volume) / run.at(end - 800, volume), 1, delta=1e-3)
        self.assertIn("had not closed", self.simulate("regazzoni2022", {
            "circulation.closure": 1e-3, "time.end": end - 800}).stderr)

    def test_a_heart_in_the_loop_keeps_its_blood(self):
        """The first starts with no pressure across the mitral valve."""
        level = {"circulation.lv.filling_pressure": "9 mmHg", "circulation.la.volume": 54,
                 "circulation.la.contraction_start": 0}
        for keys in [level, {"mesh.shape": "ellipsoid", "splitting.scheme": "strang"}]:
            run = self.simulate("heartbeat", {
                **FAST, "circulation.model": "closed-loop", "time.end": 700, **keys})
            traces = run.traces
            blood = sum(traces[f"{chamber}_volume_mL"]
                        for chamber in ["la", "lv", "ra", "rv"]) + sum(
                compliance / MMHG * traces[f"{vessel}_pressure_kPa"] for vessel, compliance in [
                    ("systemic_arterial", 1.372), ("systemic_venous", 11.363),
                    ("pulmonary_arterial", 20), ("pulmonary_venous", 16)])
            self.assertLess(np.ptp(blood) / blood[0], 1e-8)
            for name in ["lv", "rv"]:
                self.assertGreater(run.summary["cavities"][name]["ejection_fraction"], 0.3)
                self.assertEqual(len(run.summary["cavities"][name]["beats"]), 1)

    def test_three_elements_obey_their_equations(self):
        impedance, compliance, resistance = 8, 1.3 / MMHG, 1100 * MMHG
        run = self.simulate("heartbeat", {**FAST, "mesh.shape": "ellipsoid", "time.end": 300,
                                          "circulation.lv.impedance": impedance,
                                          "mechanics.absolute_tolerance": 1e-7,
                                          "mechanics.tolerance": 1e-8})
        flow = -np.diff(run.traces["lv_volume_mL"]) / 5
        inner, pressure = run.traces["lv_windkessel_pressure_kPa"], run.traces["lv_pressure_kPa"]
        ejecting = flow > 1e-3
        self.assertGreater(ejecting.sum(), 10)
        np.testing.assert_allclose((pressure - inner)[1:][ejecting], impedance * flow[ejecting],
                                   atol=1e-3)
        np.testing.assert_allclose(compliance * np.diff(inner) / 5
                                   + (inner[1:] - 5 * MMHG) / resistance,
                                   np.maximum(flow, 0), atol=1e-4)

    def test_unloading_finds_the_shape_that_was_inflated(self):
        keys = {"mesh.spacing": 12, "mesh.element": "tetrahedron", "time.end": 10,
                "fibres.model": "uniform", "boundary.base.type": "fixed",
                **{f"material.b_{kind}": 8
                   for kind in ["ff", "xx", "fx"]},  # so fibres do not matter
                "circulation.lv.filling_pressure": 1.3, "circulation.rv.filling_pressure": 0.5}
        original = self.generate("biventricle", {key: keys[key] for key in list(keys)[:2]})
        keys["mesh.file"] = self.write("original.msh", original.text())
        inflated = self.simulate("biventricle-inflation", keys)
        unloaded, field = original.nodes, inflated.fields()[-1]
        order = [np.argmin(np.linalg.norm(field.points - x, axis=1)) for x in unloaded]
        original.nodes = unloaded + field.point_data["displacement_mm"][order]
        self.assertGreater(abs(original.nodes - unloaded).max(), 2)
        run = self.simulate("biventricle-inflation", {
            **keys, "mesh.file": self.write("image.msh", original.text()),
            "circulation.lv.imaged_pressure": 1.3, "circulation.rv.imaged_pressure": 0.5})
        found = meshio.read(run.folder / "unloaded.vtu").points
        self.assertLess(max(np.linalg.norm(found - x, axis=1).min() for x in unloaded), 0.1)
        self.assertLess(np.linalg.norm(run.fields()[-1].point_data["displacement_mm"],
                                       axis=1).max(), 0.1)

    def test_a_beat_starts_from_the_image(self):
        run = self.simulate("heartbeat", {
            **FAST, "time.end": 10, "circulation.lv.imaged_pressure": "10 mmHg",
            "circulation.rv.imaged_pressure": "4 mmHg", "probe.a.position": "-29, 0, -10"})
        self.assertLess(np.linalg.norm(run.fields()[0].point_data["displacement_mm"],
                                       axis=1).max(), 0.1)
        self.assertAlmostEqual(run.traces["a.x_mm"][0], -29, delta=0.1)
        self.assertLess(run.summary["cavities"]["lv"]["unloaded_volume_mL"],
                        0.8 * run.traces["lv_volume_mL"][0])
        self.assertIn("circulation.rv.imaged_pressure is missing", self.refusal("heartbeat", {
            **FAST, "circulation.lv.imaged_pressure": 1}))
