"""The published benchmarks on coarse meshes. Their full sizes are in long_benchmarks.py."""
from benchmarks import ADAPTIVE, LAND, MEMBRANES, STIFF, Benchmark
from harness import long_only, two_sizes

TRACES = {"tentusscher2006_mid": "tentusscher2006_M", "fitzhugh-nagumo": "fhn_rogers_mcculloch"}
TISSUES = ["pathmanathan2014-monodomain", "pathmanathan2014-bidomain", "pathmanathan2014-bath"]


class Coarse(Benchmark):
    @two_sizes
    def test_membranes_have_their_published_beats(self):
        def is_wanted(model, method):
            if method in ["arkode", "cvode"]:  # test_cases.py gives them a stiff model too
                return self.size(model == "fitzhugh-nagumo", True)
            return method in ADAPTIVE or model not in STIFF
        self.assert_membranes(is_wanted)

    def test_membranes_follow_their_whole_traces(self):
        for (model, kind), (*_, calcium) in MEMBRANES.items():
            name = f"{model}_{kind}" if kind else model
            with self.subTest(name):
                reference = self.reference(TRACES.get(name, name))
                run = self.pace(model, kind, "sdirk3", **{"output.interval": 0.5})
                self.assertLess(run.error(reference, "v_mV"), 1e-3)
                if calcium:
                    self.assertLess(run.error(reference, "cai_uM"), 1e-3)

    def test_niederer_on_the_coarsest_grid_lies_between_the_codes(self):
        times = self.activation("niederer2011-grid", {
            "mesh.spacing": 0.5, "time.dt": 0.05, "time.end": 70})
        self.assertTrue(36.3 < times["P8"] < 123.2, times)  # Chaste's and Cardioid's
        for probe, fenicsx_beat in [("P1", 1.25), ("P3", 34.9), ("P8", 56.65)]:
            self.assertAlmostEqual(times[probe] / fenicsx_beat, 1, delta=0.15)

    def test_niederer_along_the_fibres_reaches_the_limit(self):
        """P3's limit is 31.6 ms. The fibres carry the wave there, so a cable comes close."""
        absent = {f"probe.P{n}.position": "" for n in (2, 4, 5, 6, 7, 8, 9)}
        for model in ["monodomain", "bidomain"]:
            times = self.activation("niederer2011", {
                **absent, "mesh.shape": "cable", "mesh.spacing": 0.2, "tissue.model": model})
            self.assertAlmostEqual(times["P3"] / 31.6, 1, delta=0.015)

    @two_sizes
    def test_land_on_coarse_meshes(self):
        for problem, spacing, tolerance in [("beam", 0.5, 0.01), ("inflation", 4, 0.005),
                                            ("contraction", 5, 0.03)]:
            both = ["hexahedron", "tetrahedron"]
            for element in self.size({"inflation": both[1:], "contraction": both[:1]},
                                     {}).get(problem, both):
                heights = self.land(problem, {"mesh.spacing": spacing, "mesh.element": element})
                for probe, (height, _) in LAND[problem].items():
                    self.assertAlmostEqual(heights[probe] / height, 1, delta=tolerance)

    def test_only_elements_without_a_pressure_lock(self):
        for shape, element, locks in [
                ("hexahedron", "linear", True), ("hexahedron", "linear-p0", False),
                ("tetrahedron", "linear", True), ("tetrahedron", "stabilised", False)]:
            soft, stiff = (self.land("beam", {
                "mesh.element": shape, "mechanics.element": element, "mesh.spacing": 0.34,
                "material.incompressible": False, "material.bulk_modulus": bulk})["tip"] - 1
                for bulk in (200, 20000))
            self.assertTrue(stiff < 0.5 * soft if locks else stiff > 0.98 * soft, (soft, stiff))

    @long_only
    def test_arostica_follows_the_median_into_contraction(self):
        """The base moves 33 mm. So coarse a mesh has rough facets, on which the springs hold it."""
        run = self.simulate("arostica2025-ventricle",
                            {"mesh.spacing": 9, "time.end": 300, "time.dt": 10})
        self.assertLess(self.distance_from_median(run), 33 / 3)

    @two_sizes
    def test_pathmanathan_has_its_orders(self):
        for case in TISSUES:
            for shape, element in [("cable", ""), ("sheet", "hexahedron"),
                                   ("sheet", "tetrahedron")]:
                self.assert_orders(case, {"mesh.shape": shape, "mesh.element": element}, "1,2")
        for case in self.size(TISSUES[:2], TISSUES):
            self.assert_orders(case, {"mesh.shape": "slab"}, "0,1")

    def test_unequal_anisotropy_has_its_orders(self):
        for shape in ["cable", "sheet"]:
            self.assert_orders("manufactured-bidomain", {"mesh.shape": shape}, "1,2")

    def test_active_mechanics_has_its_orders(self):
        self.assert_orders("manufactured-mechanics", {"mechanics.element": "stabilised"}, "1,2",
                           within=0.15)
        self.assert_orders("manufactured-mechanics", {"mechanics.element": "taylor-hood"}, "0,1",
                           order=3, within=0.3)
