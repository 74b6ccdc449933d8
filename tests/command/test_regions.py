"""Regions with settings of their own, pacing protocols, and the pseudo-ECG."""
import re

import numpy as np

from harness import CABLE, TINY_HEART, CommandTest

HALF = {"region.far.box": "10, -1, -1, 20, 1, 1"}
PROBES = {f"probe.x{x}.position": f"{x}, 0, 0" for x in (4, 8, 13, 17)}
PACED = {"cell.model": "fitzhugh-nagumo", "cell.integrator": "sdirk3", "time.dt": 0.5,
         "stimulus.pace.amplitude": 50, "stimulus.pace.duration": 1, "time.end": 3000}


class Regions(CommandTest):
    def cable(self, keys):
        return self.simulate(self.write("cable.ini", CABLE), {**PROBES, **keys})

    def test_a_wave_is_as_fast_as_the_root_of_its_regions_conductivity(self):
        for model in ["monodomain", "bidomain"]:
            run = self.cable({**HALF, "tissue.model": model, "time.dt": 0.02, "time.end": 30,
                              "region.far.tissue.intracellular": "1.2, 1, 1",
                              "region.far.tissue.extracellular": "1.2, 1, 1"})
            at = {name: probe["activation_ms"] for name, probe in run.summary["probes"].items()}
            self.assertAlmostEqual((at["x8"] - at["x4"]) / (at["x17"] - at["x13"]), 2, delta=0.03)
            self.assertAlmostEqual(run.summary["regions"]["far"]["volume_mL"], 0.01)

    def test_a_scar_blocks_the_wave(self):
        for model in ["monodomain", "bidomain"]:
            run = self.cable({"region.scar.where": "1 - abs(x - 10)", "tissue.model": model,
                              "region.scar.tissue.intracellular": "0, 0, 0"})
            self.assertAlmostEqual(run.summary["activated_fraction"], 0.45, delta=0.02)

    def test_uncoupled_regions_beat_like_their_single_cells(self):
        common = {"time.end": 400, "time.dt": 1, "time.ep_dt": 1, "cell.model": "tentusscher2006",
                  "cell.integrator": "sdirk3", "cell.prepace_beats": 1, "tension.model": "rice2008"}
        own = {"x4": {}, "x8": {"cell.type": "mid", "tension.t_ref": 30},
               "x13": {"cell.parameter.ikr.g": 0, "tension.slack_length": "2.1 um"},
               "x17": {"cell.model": "grandi2010"}}
        keys = {f"region.{name}.{key}": value for name in own for key, value in {
            **own[name], "centre": f"{name[1:]}, 0, 0", "radius": 1.6}.items()}
        tissue = self.simulate("cell-pacing", {
            **common, **keys, **PROBES, "mesh.shape": "cable", "mesh.size": 20, "mesh.spacing": 1,
            "mesh.refine": 0, "tissue.intracellular": "0, 0, 0", "tissue.model": "monodomain"})
        self.assertNotIn("no effect", tissue.stderr)
        for name, keys in own.items():
            cell = self.simulate("cell-pacing", {**common, **keys})
            for column in ["v_mV", "cai_uM", "tension_kPa"]:
                np.testing.assert_allclose(tissue.traces[f"{name}.{column}"], cell.traces[column],
                                           rtol=1e-7, atol=1e-7)
        self.assert_same_traces(tissue, self.simulate(tissue.folder / "case.ini"))

    def test_two_materials_in_a_row_stretch_as_each_alone(self):
        """With the sides sliding, each half is in uniaxial strain under the same traction."""
        def tip(keys):
            return self.simulate(self.write("bar.ini", "[time]\nend = 1\n"), {
                "cell.model": "none", "mesh.shape": "slab", "mesh.size": "4, 1, 1",
                "mesh.spacing": 1,
                "mechanics.law": "sundnes2014", "boundary.xmax.traction": "5, 0, 0",
                **{f"boundary.{side}.type": "sliding"
                   for side in "xmin ymin ymax zmin zmax".split()},
                "probe.tip.position": "4, 1, 1", **keys}).traces["tip.x_mm"][-1]
        stiff = {"mechanics.law": "holzapfel-ogden", "material.bulk_modulus": 400}
        for element in ["linear", "linear-p0"]:
            kind = {"mechanics.element": element}
            mixed = tip({**kind, "region.a.box": "2, 0, 0, 4, 1, 1",
                         **{f"region.a.{key}": value for key, value in stiff.items()}})
            self.assertGreater(tip(kind) - mixed, 0.01)
            self.assertAlmostEqual(mixed, (tip(kind) + tip({**kind, **stiff})) / 2, 6)

    def test_layers_and_a_scar_in_a_heart(self):
        keys = {**TINY_HEART, "time.end": 120, "mesh.refine": 1, "time.ep_dt": 1}
        plain = self.simulate("heartbeat", keys)
        run = self.simulate("heartbeat", {
            **keys, "region.inner.depth": "0, 0.5", "region.outer.depth": "0.5, 1",
            "region.fast.surface": "lv, rv", "region.fast.thickness": 3,
            "region.scar.centre": "-29, 0, -20", "region.scar.radius": 25,
            "region.scar.tension.t_ref": 0, "region.scar.material.c": 5})
        volumes = {name: region["volume_mL"] for name, region in run.summary["regions"].items()}
        self.assertTrue(volumes["fast"] < volumes["inner"] < 2.5 * volumes["outer"], volumes)
        self.assertLess(run.traces["lv_volume_mL"][0], 0.95 * plain.traces["lv_volume_mL"][0])
        self.assertLess(np.ptp(run.traces["lv_volume_mL"]),
                        0.9 * np.ptp(plain.traces["lv_volume_mL"]))
        last = run.fields()[-1]
        inside = np.linalg.norm(last.points - [-29, 0, -20], axis=1) < 10
        self.assertEqual(abs(last.point_data["tension_kPa"][inside]).max(), 0)

    def test_an_explicit_step_suits_every_regions_model(self):
        keys = {"cell.integrator": "rush-larsen", "time.end": 0.2, "cell.model": "tentusscher2006"}
        case = self.write("cable.ini", CABLE)
        alone, mixed = (re.findall(r"(?m)^step = .*", (self.simulate(case, {**keys, **own}).folder
                                                       / "case.ini").read_text()) for own in [
            {"cell.model": "grandi2010"},
            {"region.far.box": "10, 0, 0, 20, 0, 0", "region.far.cell.model": "grandi2010"}])
        self.assertTrue(alone and alone == mixed, (alone, mixed))

    def test_tagged_regions_and_stimuli(self):
        mesh = self.generate("slab", {"mesh.size": "4, 1, 1", "mesh.spacing": 1})
        for cell in mesh.cells:
            cell[1] = 7 if len(cell[2]) == 8 and mesh.nodes[cell[2], 0].min() >= 3 else cell[1]
        mesh.names.append('3 7 "Border"')
        run = self.simulate("cell-pacing", {
            "mesh.file": self.write("tagged.msh", mesh.text()), "time.end": 20, "time.dt": 1,
            "cell.integrator": "sdirk3", "tissue.intracellular": "0, 0, 0", "stimulus.pace.tags": 7,
            "region.border.cell.parameter.ina.g": 12})
        self.assertAlmostEqual(run.summary["regions"]["border"]["volume_mL"], 0.001)
        self.assertAlmostEqual(run.summary["activated_fraction"], 1.25 / 4)

    def test_regions_that_disagree_or_miss(self):
        case = self.write("cable.ini", CABLE)
        clash = {**HALF, "region.far.cell.type": "endo", "region.all.where": 1,
                 "region.all.cell.type": "epi"}
        self.assertIn("higher priority", self.refusal(case, clash))
        self.assert_same_traces(self.cable({**clash, "region.all.priority": 1}), self.cable({}))
        for keys, words in [({"region.a.box": "30, 0, 0, 40, 0, 0"},
                             "holds no element.*x from 0 to 20"),
                            ({"region.scar.cell.type": "endo"}, "no region 'scar'"),
                            ({**HALF, "region.far.time.dt": 1}, "cannot differ by region"),
                            ({**HALF, "region.far.cell.model": "winslow1999"},
                             "calcium or neither")]:
            self.assertRegex(self.refusal(case, keys), words)
        self.assertIn("no effect here: region.far.material.c",
                      self.cable({**HALF, "region.far.material.c": 1, "time.end": 1}).stderr)

    def test_trains_extra_pulses_and_tables(self):
        train = self.simulate("cell-pacing", {
            **PACED, "stimulus.pace.period": 700, "stimulus.pace.count": 3,
            "stimulus.pace.extra": "0.6, 0.65 s"})
        np.testing.assert_allclose(train.onsets(), [10, 710, 1410, 2010, 2660], atol=8)
        for text in ["0\n700\n1400\n2000\n2650\n", "Time (s)\n2,65\n0\n0,7\n1,4\n2\n"]:
            self.assert_same_traces(train, self.simulate("cell-pacing", {
                **PACED, "stimulus.pace.table": self.write("times.txt", text)}), 1e-9)
        for keys, words in [({"stimulus.pace.period": 700, "stimulus.pace.extra": 300},
                             "never ends"),
                            ({"stimulus.pace.table": self.write("s.txt", "0\n0.8\n")}, "overlaps")]:
            self.assertIn(words, self.refusal("cell-pacing", keys))

    def test_sites_from_a_table(self):
        run = self.cable({"stimulus.end.box": "", "stimulus.end.radius": 1, "stimulus.end.table":
                          self.write("sites.csv",
                                     "x_um,y_um,z_um,time\n4000,0,0,6\n17000,0,0,1\n")})
        at = {name: probe["activation_ms"] for name, probe in run.summary["probes"].items()}
        self.assertAlmostEqual(at["x4"] - at["x17"], 5, delta=0.05)

    def test_the_pseudo_ecg_of_a_known_voltage(self):
        """For v = g x in a thin rod, it is sigma_i g A (1/r0 - 1/r1) / (4 pi sigma_b)."""
        keys = {"initial.v": "2 * x - 80", "time.end": 0.1, "bath.conductivity": 0.5,
                "ecg.a.position": "50, 0, 0", "ecg.b.position": "-10, 40, 0",
                "ecg.lead.position": "50, 0, 0", "ecg.lead.reference": "a, b"}
        scale = 0.3 * 2 / (4 * np.pi * 0.5)
        a, b = scale * (1 / 50 - 1 / 30), scale * (1 / np.hypot(10, 40) - 1 / 50)
        for shape in [{}, {"mesh.shape": "slab", "mesh.size": "20, 1, 1", "mesh.spacing": 1}]:
            first = {name: column[0] for name,
                     column in self.cable({**keys, **shape}).traces.items()}
            np.testing.assert_allclose([first[f"{name}.ecg_mV"] for name in ["a", "b", "lead"]],
                                       [a, b, (a - b) / 2], rtol=0.04 if shape else 1e-9)
        coming = self.cable({"ecg.a.position": "50, 0, 0"})
        self.assertGreater(coming.at(15, "a.ecg_mV"), 0)
        self.assertIn("in the tissue", self.refusal("cable.ini", {"ecg.a.position": "5, 0, 0"}))
