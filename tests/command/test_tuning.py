"""Conductivities that give stated velocities, checked on meshes that the search never saw."""
import json

from harness import CommandTest, sets, two_sizes

BOX = """[time]\nend = 60\ndt = 1\nep_dt = 0.05\n[mesh]\nshape = slab\nsize = 15, 1, 1
spacing = 0.5
refine = 0\n[cell]\nmodel = tentusscher2006\nintegrator = rush-larsen
[tissue]\nvelocities = 0.6, 0.4, 0.3 m/s\nextracellular = 0.22, 0.13, 0.13\nsurface_to_volume = 140
[stimulus.end]\nbox = 0, 0, 0, 1.5, 9, 9\namplitude = 60
[probe.a]\nposition = 6, 0.5, 0.5\n[probe.b]\nposition = 12, 0.5, 0.5\n"""
ALONG_X = [{}, {"fibres.direction": "0, 1, 0", "fibres.sheet": "1, 0, 0"},
           {"fibres.direction": "0, 1, 0", "fibres.sheet": "0, 0, 1"}]


class Tuning(CommandTest):
    def setUp(self):
        super().setUp()
        self.case = self.write("box.ini", BOX)

    def velocity(self, keys, case=None):
        self.run_ = self.simulate(case or self.case, keys)
        probes = self.run_.summary["probes"]
        return 6 / (probes["b"]["activation_ms"] - probes["a"]["activation_ms"])

    @two_sizes
    def test_the_case_setting_gives_its_velocities(self):
        for frame, wanted in zip(ALONG_X, [0.6, 0.4, 0.3]):
            self.assertAlmostEqual(self.velocity(frame) / wanted, 1, delta=0.005)
        self.assertIn("tissue.intracellular becomes", self.run_.stderr)
        y = self.size(1.5, 3)
        for keys in [{"mesh.element": "tetrahedron", "mesh.size": f"15, {2 * y}, {2 * y}",
                      "probe.a.position": f"6, {y}, {y}", "probe.b.position": f"12, {y}, {y}"},
                     {"mesh.aspect": "1.5, 1, 0.5", "tissue.mass": "lumped",
                      "tissue.tuned": "both"},
                     {"mesh.spacing": 1, "mesh.refine": 1, "tissue.model": "monodomain",
                      "tissue.conductivity": "1, 0, 1", "cell.location": "points"}]:
            self.assertAlmostEqual(self.velocity(keys) / 0.6, 1, delta=0.02, msg=keys)

    def test_the_command_gives_values_to_set(self):
        rows = json.loads(self.command("tune", self.case, "--velocities", "50, 40, 30 cm/s",
                                       "--spacing", "250 um,0.5", "--json").stdout)
        self.assertEqual([row["spacing_mm"] for row in rows], [0.25] * 3 + [0.5] * 3)
        found = ", ".join(str(row["intracellular_S_per_m"]) for row in rows[:3])
        self.assertAlmostEqual(self.velocity({"tissue.velocities": "", "mesh.spacing": 0.25,
                                              "tissue.intracellular": found}), 0.5, delta=0.003)
        self.assertRegex(self.command("tune", self.case).stdout, r"0\.5 +sheet +0\.4 +0\.4 ")

    def test_regions_have_their_own_velocities_or_conductivities(self):
        keys = {"region.far.box": "3, 0, 0, 15, 1, 1"}
        self.assertAlmostEqual(self.velocity({
            **keys, "region.far.tissue.velocities": "0.45, 0.4, 0.4"}), 0.45, delta=0.005)
        self.assertAlmostEqual(self.velocity({
            **keys, "region.far.cell.parameter.ina.g": 8}), 0.6, delta=0.005)
        self.assertAlmostEqual(self.velocity({
            **keys, "region.far.cell.parameter.ina.g": 8, "tissue.model": "bidomain",
            "region.far.tissue.conductivity": "1, 1, 1"}), 0.6, delta=0.005)
        run = self.simulate(self.case, {**keys, "region.far.tissue.intracellular": "0, 0, 0"})
        self.assertLess(run.summary["activated_fraction"], 0.25)

    @two_sizes
    def test_it_says_why_no_conductivity_can(self):
        cheap = self.size({"cell.model": "bueno2008", "time.ep_dt": 0.2}, {})
        fast = {"tissue.velocities": "1.5, 0.4, 0.3"}
        self.assertIn("tissue.tuned = both", self.refusal(self.case, fast))
        self.assertAlmostEqual(self.velocity({**fast, "tissue.tuned": "both"}), 1.5, delta=0.02)
        process = self.command("tune", self.case, "--velocities", "0.6,0.4,0.02", "--spacing", 0.88,
                               *sets(cheap), status=2)
        self.assertRegex(process.stderr, "0.02 m/s along the normal .* with less it blocks")
        self.assertRegex(process.stdout, r"sheet +0\.4 +0\.4 ")
        self.assertIn("are the cells excitable", self.refusal(self.case, {
            **cheap, "tissue.tuned": "both", "output.activation_threshold": 500}))

    def test_what_it_lacks_is_named(self):
        for words, message in [(["cell-pacing"], "--velocities"),
                               (["cell-pacing", "--velocities", "1,1,1"], "needs --spacing"),
                               ([self.case, "--spacing", "0.5,wide"], "--spacing"),
                               ([self.case, "--spacing", "0.5,"], "tuning_spacing"),
                               (["--velocities", "1,0,1"], "--velocities"),
                               (sets({"cell.model": "none"}), "no wave")]:
            self.assertIn(message, self.command("tune", *words, status=2).stderr)
