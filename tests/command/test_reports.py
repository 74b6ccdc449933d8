"""The reports, in a real browser."""
import shutil
import tempfile
from xml.etree import ElementTree

import numpy as np

from browser import Browser
from harness import CABLE, TINY_HEART, TINY_SLAB, CommandTest, Run, sets, two_sizes

SHORT = {"time.end": 100, "cell.prepace_beats": 1}


class Reports(CommandTest):
    browser = None

    def open(self, folder):
        if not shutil.which("chromium"):
            self.skipTest("Chromium is absent")
        if not Reports.browser:
            profile = tempfile.mkdtemp()
            self.addClassCleanup(shutil.rmtree, profile, ignore_errors=True)
            Reports.browser = Browser(profile)
            self.addClassCleanup(Reports.browser.close)
        page = Reports.browser
        page.show(folder / "report.html")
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
        self.assertEqual((page.count("figure svg"), page.count("canvas")), (7, 2))
        self.assertIn(f"{100 * run.summary['cavities']['lv']['ejection_fraction']:.1f}", self.text)
        self.assertIn("t_ref = ", self.text)
        self.assertRegex(page.hover("figure svg"), r"^[LR]V: \d")
        self.assertRegex(self.text, "Papers behind.*Bayer.*Sundnes, Wall.*splitting.scheme = ")
        self.explore(page, run)

    def explore(self, page, run):
        def seen():
            return page.value("[document.querySelector('canvas').toDataURL(), "
                              "document.querySelector('.now').getAttribute('cx'), clock.time]")
        views = [seen()]
        page.drag("canvas", 60)
        views.append(seen())
        page.choose("select", "Active tension (kPa)", "change")
        views.append(seen())
        page.choose("nav input", 3, "input")
        views.append(seen())
        self.assertEqual([len(set(column)) for column in zip(*views)], [4, 2, 2])
        self.assertEqual(views[-1][2], run.traces["t_ms"][3])
        page.drag("section:nth-of-type(2) svg", 0)
        self.assertAlmostEqual(seen()[2], 150, delta=25)
        self.assertEqual(page.value("document.querySelector('nav output').textContent"),
                         f"{seen()[2]} ms")
        self.assertEqual(page.complaints(), [])

    def animation(self, page, index):
        """The surface's points, and each field there, in one frame."""
        return [np.array(values, dtype=float) for values in page.value(
            f"(animation => [animation.shapes.at({index}).map(axis => [...axis]), "
            "...animation.fields.filter("
            f"field => field.name == 'v_mV').map(field => [...field.frames.at({index})])])"
            "(readAnimation(data.picture))")]

    def test_the_animation_holds_the_fields_also_after_it_is_carried_further(self):
        keys = {**TINY_SLAB, "stimulus.pace.box": "0, 0, 0, 1, 2, 2",
                "stimulus.pace.amplitude": 100,
                "checkpoint.interval": 50, "time.dt": 0.25}
        folder = self.simulate("slab-free-contraction", {**keys, "time.end": 20}).folder
        run = Run(folder, self.command("run", "slab-free-contraction", "--out", folder, "--resume",
                                       *sets({**keys, "time.end": 60})))
        page = self.open(folder)
        times = page.value("clock.stops")
        self.assertTrue(times[0] == 0 and times[-1] == 60 and np.diff(times).max() <= 1.5, times)
        (points, voltages), last = self.animation(page, -1), run.fields()[-1]
        away = np.linalg.norm((last.points + last.point_data["displacement_mm"])[None]
                              - points.T[:, None], axis=2)
        self.assertLess(away.min(axis=1).max(), 1e-3)
        np.testing.assert_allclose(voltages, last.point_data["v_mV"][away.argmin(axis=1)],
                                   atol=np.ptp(voltages) / 500)

    @two_sizes
    def test_a_large_mesh_has_a_small_report(self):
        run = self.simulate(self.write("sheet.ini", CABLE), {
            "mesh.shape": "sheet", "mesh.size": "40, 30", "time.end": self.size(3, 10),
            "output.variables": "w, s",
            "stimulus.end.box": "0, 0, 0, 1, 30, 0", "tissue.mass": "lumped"})
        self.assertGreater(run.summary["mesh"]["nodes"], 1e5)
        self.assertLess((run.folder / "report.html").stat().st_size, 10e6)
        (x, y, _), voltages = self.animation(self.open(run.folder), -1)
        np.testing.assert_allclose([np.ptp(x), np.ptp(y)], [40, 30], atol=0.4)
        last = run.fields()[-1]
        self.assertAlmostEqual(x[voltages > -30].max(),
                               last.points[last.point_data["v_mV"] > -30, 0].max(), delta=0.4)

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

    def test_a_study_shows_the_notices_of_its_rows(self):
        self.study("compare", "cell-pacing", {"time.end": 20}, "--vary",
                   "stimulus.pace.amplitude=30,0,0.1")
        page = self.open(self.out)
        self.assertRegex(self.text, "Some rows have notices.*Rows 2, 3: Nothing activated")
        self.assertEqual(page.value("[...document.querySelectorAll('tr')].map("
                                    "row => row.lastChild.textContent)"), ["notices", "", "1", "1"])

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
