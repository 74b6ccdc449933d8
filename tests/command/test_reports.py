"""The reports, in a real browser."""
import shutil
import tempfile
from xml.etree import ElementTree

from browser import Page
from harness import CABLE, TINY_HEART, TINY_SLAB, CommandTest

SHORT = {"time.end": 100, "cell.prepace_beats": 1}


class Reports(CommandTest):
    def open(self, folder):
        if not shutil.which("chromium"):
            self.skipTest("Chromium is absent")
        profile = tempfile.mkdtemp()
        self.addCleanup(shutil.rmtree, profile, ignore_errors=True)
        page = Page(folder / "report.html", profile)
        self.addCleanup(page.close)
        self.text = page.value("document.querySelector('main').textContent")
        self.assertNotRegex(self.text, "NaN|undefined|null")
        page.resize(360)
        self.assertLessEqual(page.value("document.documentElement.scrollWidth"), 360)
        page.resize(1200)
        self.assertEqual(page.complaints(), [])
        self.assertEqual(page.requests(), [(folder / "report.html").as_uri()])
        return page

    def test_a_heart_has_its_loops_picture_and_settings(self):
        run = self.simulate("heartbeat", {**TINY_HEART, "time.end": 300})
        page = self.open(run.folder)
        self.assertEqual((page.count("figure svg"), page.count("canvas")), (7, 3))
        self.assertIn(f"{100 * run.summary['cavities']['lv']['ejection_fraction']:.1f}", self.text)
        self.assertIn("t_ref = ", self.text)
        self.assertRegex(page.hover("figure svg"), r"^[LR]V: \d")
        self.assertEqual(page.value("document.querySelector('canvas').getContext('2d')"
                                    ".getImageData(360, 310, 1, 1).data[3]"), 255)

    def test_a_closed_loop_an_ecg_and_a_variable_have_their_plots(self):
        self.open(self.simulate("regazzoni2022", {"time.end": 1600}).folder)
        self.assertRegex(self.text, "circulation alone.*Atrial volumes.*All the blood .mL.3025.0")
        self.open(self.simulate(self.write("cable.ini", CABLE), {
            "ecg.<b>V1.position": "50, 0, 0", "output.variables": "w"}).folder)
        self.assertRegex(self.text, r"Pseudo-ECG <b>V1.*\.w")
        self.open(self.simulate("cell-twitch").folder)

    def test_a_convergence_study_shows_its_errors(self):
        rows = self.study("converge", "cell-free-contraction", SHORT, "--steps", "2,1",
                          "--vary", "tension.update=grl,fe")
        page = self.open(self.out)
        self.assertEqual((page.count("figure svg"), page.count(".guide")), (5, 2))
        self.assertEqual(page.hover("figure svg circle"), f"grl: 2, {rows[0]['error']:.5g}")
        self.assertIn(rows[2]["message"], self.text)
        saved = page.value("new XMLSerializer().serializeToString(document.querySelector('svg'))")
        self.assertTrue(ElementTree.fromstring(saved).tag.endswith("svg"))
        self.assertEqual(page.count("a[download$='.svg'][href^='blob:']"), 5)

    def test_a_stability_study_shows_its_factors(self):
        self.study("stability", "cell-free-contraction", SHORT, "--steps", "1,0.5",
                   "--vary", "tension.update=grl,fe")
        self.assertEqual(self.open(self.out).count("figure svg"), 3)

    def test_a_cable_a_sheet_and_an_exact_solution_have_their_pictures(self):
        for shape, canvases in [("cable", 0), ("sheet", 1)]:
            run = self.simulate("niederer2011-grid", {
                "mesh.shape": shape, "mesh.spacing": 0.5, "time.end": 8,
                **{f"probe.P{n}.position": "" for n in range(2, 10)}})
            self.assertEqual(self.open(run.folder).count("canvas"), canvases)
            self.assertEqual("Along the cable" in self.text, shape == "cable")
        self.study("converge", "manufactured-bidomain", {}, "--levels", "0,1")
        self.assertEqual(self.open(self.out).count("figure svg"), 4)

    def test_names_stay_text(self):
        name = '</script><b id>&, "é"'
        keys = {**TINY_SLAB, f"probe.{name}.position": "1, 1, 1", "probe.@sum.position": "1, 1, 1"}
        self.command("init", "slab-free-contraction", "--out", "<script>.ini")
        run = self.simulate("<script>.ini", keys)
        self.assertIn(name, run.summary["probes"])
        self.assertIn(f"{name}.v_mV", run.traces)
        self.assertIn("'@sum.v_mV", run.traces)
        self.study("compare", "<script>.ini", keys, "--vary", f"probe.{name}.position=1 1 1,2 1 1")
        for folder in [run.folder, self.out]:
            page = self.open(folder)
            self.assertTrue(self.text.startswith("<script>"))
            self.assertIn(name, self.text)
            self.assertEqual((page.count("b"), page.count("script")), (0, 2))
