"""A case and its tables give the problem that was asked, or the program says that they do not."""
import re

import numpy as np

import manual
from harness import CABLE, SOURCE, CommandTest, sets

CELL = "[time]\nend = 1200\n[cell]\nmodel = bueno2008\n"
SHEET = {"mesh.shape": "sheet", "mesh.size": "2, 2", "mesh.spacing": 0.1}
FILE_ENDINGS = "c|h|md|ini|csv|json|msh|p?vtu|xdmf|gz|gz.part"
TEN_TUSSCHER = {"cell.model": "tentusscher2006", "cell.integrator": "rush-larsen"}


class InputTest(CommandTest):
    def setUp(self):
        super().setUp()
        self.cable, self.cell = self.write("cable.ini", CABLE), self.write("cell.ini", CELL)

    def notes(self, case, keys=None):
        return self.command("check", case, *sets(keys or {})).stderr


class Tables(InputTest):
    """tests/unit/inputs.c has the ways in which a table can be written."""

    def test_calcium_takes_its_units_from_a_row(self):
        table = self.write("ca.txt", "time calcium\n(ms) (nM)\n0 100\n50 1000\n600 100\n")
        run = self.simulate("cell-twitch", {"calcium.table": table, "calcium.course": "",
                                            "time.end": 50, "time.dt": 5})
        np.testing.assert_allclose(run.at([0, 25, 50], "cai_uM"), [0.1, 0.55, 1])
        self.assertEqual(run.stderr, "")

    def test_a_stimulus_fires_at_its_rows(self):
        table = self.write("s.csv", "time;amplitude;site\n1.000;52,5;3\n300;52,5;4\n")
        run = self.simulate(self.cell, {"stimulus.a.table": table, "time.ep_dt": 1})
        np.testing.assert_allclose(run.onsets(), [302, 1002], atol=1)
        self.assertIn("'site' is passed over", run.summary["notices"][0])

    def test_times_that_the_run_does_not_meet_are_said(self):
        for rows, keys, words in [("5000,0.1\n5050,1\n", {}, "starts at 5000 ms"),
                                  ("0,0.1\n50,1\n", {}, "stays at 1 uM"),
                                  ("0,0.1\n50,1\n600,0.1\n", {"calcium.period": 40}, "cuts it")]:
            table = self.write("ca.csv", rows)
            self.assertIn(words, self.notes("cell-twitch", {"calcium.table": table, **keys}))

    def test_keys_and_columns_that_clash_are_said(self):
        for text, keys, words in [
                ("time,duration\n1,3\n", {"duration": 5}, "overrule stimulus.a.duration"),
                ("time\n1\n12\n", {"period": 5}, "repeats it every 5 ms"),
                ("time,x\n1,2\n", {"radius": 1}, "has no column y"),
                ("time,x,y\n5,2,2\n6,1.5,2\n", {"radius": 1}, "overlap from 6 ms.* 60 A/F")]:
            keys = {"table": self.write("s.csv", text), "amplitude": 30, **keys}
            self.assertRegex(self.notes(self.cable, {
                **SHEET, **{f"stimulus.a.{key}": value for key, value in keys.items()}}), words)


class Lists(InputTest):
    def test_a_comma_that_could_mark_decimals_is_refused(self):
        for keys in [{"mesh.size": "9,5"}, {"bath.thickness": "0,5 mm"},
                     {**SHEET, "mesh.size": "9,5, 4"}, {**SHEET, "bath.thickness": "0,5"},
                     {"stimulus.end.extra": "300,5"}]:
            self.assertIn("could mark decimals", self.refusal(self.cable, keys))

    def test_a_list_with_one_meaning_is_read(self):
        for keys, nodes in [({"mesh.size": "9.5,1,1"}, 96), ({"mesh.size": "9,5; 1"}, 96),
                            ({"mesh.size": "0,5"}, 6), ({**SHEET, "mesh.size": "2,1"}, 21 * 11),
                            ({"time.end": 600, "stimulus.end.extra": "300,250"}, 201)]:
            process = self.command("check", self.cable, *sets(keys))
            self.assertRegex(process.stdout, rf"mesh +{nodes} nodes")
            self.assertEqual(process.stderr, "")

    def test_a_part_that_is_passed_over_is_said(self):
        self.assertIn("the rest are passed over", self.notes(self.cable, {"mesh.size": "9, 5"}))
        self.assertIn("read as 2 intervals", self.notes(self.cable, {"stimulus.end.extra": "9,25"}))
        case = self.write("a.ini", CABLE + "extra = 10 ; 20")
        self.assertIn("extra is only 10", self.notes(case))
        self.assertIn("point in time.end = 1.000",
                      self.notes(self.cable, {"time.end": "1.000", "time.dt": "0,1"}))

    def test_no_line_with_a_key_is_passed_over(self):
        for text, words in [(CELL + "[output] interval = 5\n", ":5: a section's name stands alone"),
                            ("time.dt 0.5\n" + CELL, ":1: expected")]:
            self.assertIn(words, self.refusal(self.write("a.ini", text), {}))
        self.assertEqual(self.notes(self.write("a.ini", "Run 3: a cell\n" + CELL)), "")


class Pulses(InputTest):
    def test_stimuli_that_add_up_are_said(self):
        second = {"stimulus.b.box": "1, 0, 0, 2, 0, 0", "stimulus.b.amplitude": 40,
                  "stimulus.b.start": 1}
        self.assertIn("'b' and 'end' overlap from 1 ms, and add up to 90 A/F",
                      self.notes(self.cable, second))
        for apart in [{"stimulus.b.start": 2}, {"stimulus.b.box": "1.1, 0, 0, 2, 0, 0"},
                      {"stimulus.b.border": "averaged", "stimulus.end.border": "averaged"}]:
            self.assertEqual(self.notes(self.cable, {**second, **apart}), "")

    def test_a_pulse_that_a_step_smears_is_said(self):
        short = {"stimulus.end.duration": 0.02}
        self.assertEqual(self.notes(self.cable, short), "")
        self.assertIn("spread over a step of 0.1 ms",
                      self.notes(self.cable, {**short, "splitting.scheme": "monolithic"}))

    def test_an_electrode_on_a_ground_is_said(self):
        keys = {"tissue.model": "bidomain", "electrode.a.surface": "xmax", "electrode.a.current": 1,
                "electrode.b.type": "ground", "electrode.b.surface": "xmin"}
        self.assertEqual(self.notes(self.cable, keys), "")
        self.assertIn("takes 100 % of its current",
                      self.notes(self.cable, {**keys, "electrode.b.surface": "xmax"}))

    def test_prepacing_that_excites_nothing_is_said(self):
        keys = {"cell.prepace_beats": 1}
        self.assertEqual(self.notes(self.cell, keys), "")
        self.assertIn("does not beat", self.notes(self.cell, {**keys, "cell.prepace_amplitude": 2}))


class Regions(InputTest):
    def test_another_model_says_what_it_does_not_inherit(self):
        keys = {**TEN_TUSSCHER, "cell.type": "mid", "cell.parameter.ina.g": 9,
                "region.far.box": "9, 0, 0, 20, 0, 0", "region.far.cell.model": "ohara2011"}
        self.assertRegex(self.notes(self.cable, keys), "region 'far' are of ohara2011, so they do "
                         "not take the case's cell.type = mid, cell.parameter.ina.g = 9")
        self.assertNotIn("do not take", self.notes(self.cable, {
            **keys, "cell.parameter.ina.g": "", "region.far.cell.type": "mid"}))

    def test_a_region_without_a_cell_is_said(self):
        keys = {**SHEET, "region.dot.box": "1, 1, 0, 1.1, 1.1, 0", "region.dot.cell.type": "endo"}
        self.assertIn("'dot' holds no cell", self.notes(self.cable, keys))
        self.assertEqual(self.notes(self.cable, {**keys, "region.dot.box": "1, 1, 0, 2, 2, 0"}), "")


class Boundaries(InputTest):
    def test_a_load_that_the_support_takes_is_said(self):
        keys = {"mesh.spacing": 5, "boundary.xmax.type": "sliding"}
        for field, value, words in [("displacement", "1, 0, 0", "^$"),
                                    ("displacement", "1, 0.3, 0.4", "the 0.5 mm of its"),
                                    ("pressure", 1, "the support bears its pressure")]:
            self.assertRegex(
                self.notes("land2015-beam", {**keys, f"boundary.xmax.{field}": value}), words)


class Velocities(InputTest):
    def speed(self, keys):
        self.last = self.simulate(self.cable, {
            **TEN_TUSSCHER, "time.end": 30, "time.dt": 1, "time.ep_dt": 0.05, "mesh.size": 12,
            "mesh.spacing": 0.3, "tissue.velocities": "0.6, 0.6, 0.6", "tissue.tuned": "both",
            "probe.a.position": "4.5, 0, 0", "probe.b.position": "9, 0, 0", **keys})
        probes = self.last.summary["probes"]
        return 4.5 / (probes["b"]["activation_ms"] - probes["a"]["activation_ms"])

    def stated(self, pattern):
        return float(re.search(pattern, self.last.stderr)[1])

    def test_a_speed_that_the_mesh_misses_is_measured(self):
        speed = self.speed({"tissue.tuning_spacing": 0.1, "mesh.spacing": 0.5,
                            "tissue.mass": "lumped"})
        self.assertLess(speed, 0.54)
        self.assertAlmostEqual(self.stated(r"median speed was (\S+) m/s"), speed, delta=0.01)
        self.assertIn("under-resolved", self.last.stderr)

    def test_a_drug_slows_the_wave_only_if_the_control_is_tuned(self):
        drug = {"cell.parameter.ina.g": 14.838 / 2}
        self.assertAlmostEqual(self.speed(drug), 0.6, delta=0.005)
        self.assertIn("cancels the effect of cell.parameter.ina.g", self.last.stderr)
        speed = self.speed({**drug, "tissue.tuning_cell": "control"})
        self.assertAlmostEqual(1 - speed / 0.6, 0.23, delta=0.02)
        self.assertAlmostEqual(self.stated(r"ina.g, they are (\S+),"), speed, delta=0.005)
        self.assertNotIn("median speed", self.last.stderr)


class ImpossibleStarts(InputTest):
    def test_states_and_parameters_keep_their_ranges(self):
        for key, value, words in [("initial.calcium.cytosol", -0.1, "concentration cannot be"),
                                  ("initial.ions.Nai", "5 - x", "at (5.1, 0, 0) mm"),
                                  ("initial.ina.h", 1.5, "between 0 and 1"),
                                  ("initial.ikr.x1", -0.1, "between 0 and 1"),
                                  ("cell.parameter.Ko", -4, "cannot be negative"),
                                  ("cell.parameter.ina.g", -4, "cannot be negative"),
                                  ("cell.parameter.ina.g", "50 %", "which is 7.419")]:
            self.assertIn(words, self.refusal(self.cable, {**TEN_TUSSCHER, key: value}))
        self.notes(self.cable, {**TEN_TUSSCHER, "initial.ina.h": 1, "initial.ions.Nai": 12})

    def test_a_distortion_may_be_negative(self):
        self.notes("cell-twitch", {"tension.model": "land2017", "initial.distortion.weak": -1})
        self.notes("cell-twitch", {"tension.model": "rice2008", "initial.strain.pre": -0.001})

    def test_a_loop_needs_blood(self):
        self.assertRegex(self.refusal("regazzoni2022", {
            "circulation.systemic.venous_pressure": "-200 mmHg"}), "venous_pressure: .* -12000 mL")


class Names(CommandTest):
    def test_a_run_cites_what_it_used(self):
        def papers(case, keys):
            return " ".join(entry["paper"] for entry in
                            self.simulate(case, keys).summary["references"])
        beam = papers("land2015-beam", {"mesh.spacing": 5, "boundary.zmin.pressure": 1e-5})
        self.assertIn("Guccione", beam)
        self.assertNotIn("Amestoy", beam)
        self.assertRegex(papers("regazzoni2022", {"time.end": 5}), r"^Regazzoni[^:]*:\d+$")

    def test_every_key_that_is_named_exists(self):
        keys = re.findall(r"(?m)^\| `([\w.]+)` \|", self.command("manual", "keys").stdout)
        # The guide to extending adds keys of its own, in rows of C.
        keys += re.findall(r'\{"(\w+\.[\w.]+)", "', (SOURCE / "docs/extending.md").read_text())
        sections = "|".join({key.split(".")[0] for key in keys})
        patterns = {".".join(key.split(".")[:count]) for key in keys for count in range(2, 5)}
        known = "|".join(re.escape(pattern).replace("NAME", r"\w+").replace("PARAMETER", ".+")
                         for pattern in patterns)
        texts = {path: path.read_text() for path in manual.PAGES}
        for path in SOURCE.glob("cases/*.ini"):
            texts[path] = "\n".join(re.findall("#.*", path.read_text()))
        for path in SOURCE.glob("src/**/*.c"):
            code = re.sub(r'"\s*\n\s*"', "", re.sub(r"(?s)/\*.*?\*/|'\"'", "", path.read_text()))
            texts[path] = "\n".join(text for text in re.findall(r'"((?:[^"\\\n]|\\.)*)"', code)
                                    if " " in text)
        names = [(path.name, name) for path, text in texts.items()
                 for name in re.findall(rf"(?<![\w./-])(?:{sections})(?:\.\w+)+\b(?![%*])", text)]
        self.assertGreater(len(names), 500)
        # The summary's paths look like keys, since it has objects such as mesh.
        summary = "".join(path.read_text() for path in SOURCE.glob("src/record/*.c"))
        names = [(page, name) for page, name in names
                 if page != "output.md" or f'"{name.split(".")[1]}"' not in summary]
        self.assertEqual([(page, name) for page, name in names if not re.fullmatch(
            rf"(region\.\w+\.)?({known})|\w+\.({FILE_ENDINGS})", name)], [])
