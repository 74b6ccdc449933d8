"""A model file means what it says, and whatever is guessed about it or passed over is said."""
import math
import os
import shutil
from unittest import mock

import numpy as np

from cellml import component, model
from harness import INPUTS, SOURCE, CommandTest, sets

MODELS = INPUTS / "models"
AT_REST = """[[model]]
{header}
m.V = -80
[m]
t = 0 in [ms] bind time
I = 0 label stimulus_current
dot(V) = I in [mV] label membrane_potential
{more}
"""
# Land's troponin and distortion in Gotran's syntax, beside a membrane that they do not need.
FILAMENTS = """states("cell", v=-80, cai=1e-4)
states("mechanics", CaTrpn=0.0152, Zeta=0)
parameters("mechanics", lmbda=1, dLambda=0, Tref=ScalarParam(120, unit="kPa", ge=0))
expressions("cell")
dv_dt = -(v + 80) / 20
dcai_dt = -0.07 * dCaTrpn_dt
expressions("mechanics")
dCaTrpn_dt = 0.1 * ((1000 * cai / (0.8 - 2.4 * (Min(lmbda, 1.2) - 1)))**2 * (1 - CaTrpn) - CaTrpn)
dZeta_dt = 10 * dLambda - 0.04 * Zeta
Ta = Tref * CaTrpn * (1 + Zeta)
"""


def at_rest(more="", header=""):
    return AT_REST.format(header=header, more=more)


class ModelMeaning(CommandTest):
    def setUp(self):
        super().setUp()
        self.use_portable_kernels()

    def values(self, path, *names, **keys):
        run = self.simulate("cell-pacing", {
            "cell.model": path, "time.end": 0.1, "output.variables": ",".join(names), **keys})
        self.notices = " ".join(text for text in run.summary["notices"]
                                if "'pace' starts" not in text and "Nothing activated" not in text)
        return [next(column[-1] for full, column in run.traces.items()
                     if full.endswith(f".{name}")) for name in names]

    def notes(self, case, keys):
        process = self.command("check", case, *sets(keys))
        return process.stdout + process.stderr

    def test_quotients_stay_quotients(self):
        np.testing.assert_allclose(self.values(MODELS / "fl.mmt", *"abcde"), [1, 7, 1, 3, 0.1])

    def test_compiled_switches_read_exact_quotients(self):
        path = self.write("q.mmt", at_rest(
            "dot(n) = 0\nd = 49\nq = n / d\ndot(a) = floor(q) + 10 * if(q >= 1, 1, 0)"
            " + 100 * floor(log10(n + 951))", "m.n = 49\nm.a = 0"))
        with mock.patch.dict(os.environ, MYOSPLIT_ISA=""):
            self.assertAlmostEqual(
                self.values(path, "a", **{"cell.integrator": "rush-larsen"})[0], 31.1)

    def test_a_steep_switch_runs_with_every_integrator(self):
        for integrator in ["arkode", "cvode", "sdirk3", "rush-larsen", "grl2"]:
            with self.subTest(integrator):
                run = self.simulate("cell-pacing", {
                    "cell.model": MODELS / "steep.mmt", "cell.integrator": integrator,
                    "time.end": 20, "cell.step": 0.001, "cell.tolerance": 1e-8})
                self.assertAlmostEqual(run.traces["v_mV"].max(), -38.132, delta=0.002)

    def test_tension_that_no_update_can_treat_is_refused(self):
        self.assertRegex(self.refusal("cell-twitch", {"tension.model": MODELS / "absv.mmt"}),
                         r"absv.mmt:10: dot\(f.x\) must be linear in the stretch rate")
        self.assertRegex(self.refusal("cell-twitch", {"tension.model": MODELS / "hill.mmt"}),
                         "hill.mmt:11: tension may depend on the stretch rate only through states")

    def test_a_model_without_a_value_at_the_start_is_refused(self):
        path = self.write("o.mmt", at_rest(
            "k = 11\na = 1 / (1 + exp(-20 * V))\nb = exp(-k * V)\nc = a + b / 2\ndot(x) = c - x",
            "m.x = 0"))
        self.assertRegex(self.refusal("cell-pacing", {"cell.model": path}),
                         r"o.mmt:10: 'm.b' is not finite .* exp\(880\)")
        self.values(path, "x", **{"cell.parameter.k": 0})

    def test_one_model_is_not_run_as_two_copies(self):
        whole = MODELS / "myocyte.mmt"
        copy = self.write("copy.mmt", whole.read_text().replace("Tref = 100", "Tref = 90"))
        for tension in [whole, copy]:
            self.assertIn("two uncoupled copies", self.refusal(
                "cell-pacing", {"cell.model": whole, "tension.model": tension}))
        self.assertIn("'filament.lambda' does not follow",
                      self.notes("cell-pacing", {"cell.model": whole}))

    def test_a_calcium_that_feels_no_stretch_is_said(self):
        for membrane, more, is_said in [
                ("ohara2011", {}, True), ("tentusscher2006", {}, True), ("grandi2010", {}, False),
                ("ohara2011", {"tension.coupling": "weak"}, False),
                ("ohara2011", {"tension.one_way": "land2017"}, False),
                ("ohara2011", {"tension.one_way": "rice2008"}, True)]:
            notes = self.notes("cell-pacing",
                               {"cell.model": membrane, "tension.model": "land2017", **more})
            self.assertEqual("feels no stretch" in notes, is_said, (membrane, more))

    def test_a_stimulus_reads_no_state(self):
        run = self.simulate("cell-pacing", {
            "cell.model": MODELS / "ist.mmt", "stimulus.pace.amplitude": 0, "time.end": 200})
        self.assertAlmostEqual(run.traces["v_mV"][-1], -40, 4)
        self.assertRegex(" ".join(run.summary["notices"]),
                         "'m.i_st' .* reads the state .* cell.voltage = m.V, cell.stimulus = none")

    def test_guesses_end_when_the_file_or_the_case_names_them(self):
        self.values(self.write("marked.mmt", at_rest()), "V")
        self.assertEqual(self.notices, "")
        self.values(MODELS / "fl.mmt", "a", **{"cell.voltage": "V", "cell.stimulus": "none"})
        self.assertEqual(self.notices, "")

    def test_what_a_myokit_file_does_not_use_is_said(self):
        self.values(self.write("p.mmt", at_rest(
            "p = 0 bind pace\ndot(x) = p\n[[protocol]]\n1 3 2 0 0\n[[script]]\nrun()", "m.x = 0")),
            "x")
        self.assertRegex(self.notices,
                         r"\[\[protocol\]\].*\[\[script\]\].*'m.p' is bound to 'pace'")
        self.assertRegex(self.refusal("cell-pacing", {
            "cell.model": self.write("two.mmt", at_rest() + at_rest())}), "two.mmt:9: after the")

    def test_the_rest_of_myokits_syntax(self):
        for name in ["block", "backslash", "condition"]:
            self.assertEqual(self.values(MODELS / f"{name}.mmt", "V"), [-80])
        text = at_rest('a = 1 + \\ # one\n# more\n  2\n  label: a key\n  cmeta:id: x\n'
                       'b = c\n  desc: goes \\\n on\n    c = d\n\td = 4\n'
                       '""" e = 1\n"""\ne = if(big(V) or V < far, 5, nan)\nfar = infinity',
                       "big(x) = x > 0\nnone() = 1")
        self.assertEqual(self.values(self.write("s.mmt", text), *"abe"), [3, 4, 5])

    def test_cellml_equations_have_no_direction(self):
        for name, value in [("swap", 2), ("swap2", 2), ("initref", 2), ("initstate", -80),
                            ("fact", 24)]:
            self.assertEqual(self.values(MODELS / f"{name}.cellml", "b"), [value], name)
        text = model("2.0", component(
            "m", "time ms, V mV -80, r mV, a mV, c mV, e mV, s mV e, k mV V, n mV 5, f mV",
            "r = dot(V)", "r = a", "c = a", "3 = c", "e = V + n", "dot(s) = 0", "f = factorial(n)"))
        np.testing.assert_allclose(
            self.values(self.write("d.cellml", text), *"Vskf", **{"cell.parameter.n": 3}),
            [-79.7, -77, -80, 6])

    def test_cellml_that_would_be_passed_over_is_refused(self):
        good = model("1.0", component("m", "time ms, V mV -80, a mV", "dot(V) = 0",
                                      "a = 1 if V < 0 else 2"))
        for text, words in [(good.replace("</model>", "<conection><a/></conection></model>"),
                             "'conection'"),
                            (good.replace("otherwise>", "else>"), "only pieces"),
                            (good.replace('"-80"', '"V"'), "depends on itself")]:
            self.assertIn(words, self.refusal(
                "cell-pacing", {"cell.model": self.write("m.cellml", text)}))

    def test_gotran_membranes(self):
        run = self.simulate("cell-pacing", {"cell.model": MODELS / "decay.ode", "time.end": 20})
        self.assertAlmostEqual(run.traces["v_mV"].max(), -80 + 440 * (1 - math.exp(-0.1)), 3)
        values = {"2**3**2": 512, "-x**2": -0.09, "2**-1*4": 2, "Mod(-7, 2) + Abs(-x)": 1.3,
                  "Conditional(And(Ge(x, 0.3), Not(Eq(x, 1)), ), ln(x), 0)": math.log(0.3),
                  "Gt(x, 0)*3 + Lt(x, 0) + Or(Le(1, x), x > 0)": 4, "cos(pi) + later": 6,
                  "ContinuousConditional(Ge(x, 0), 5, 1, 0.2)": 1 + 4 / (1 + math.exp(-1.5))}
        text = ('"""A remark."""\nstates("a b", "c", V=ScalarParam(-80, unit="mV"), # rest\n'
                '  C=1, O=0)\nparameters(x=0.3, k=ScalarParam(2000., unit="s**-1"))\n'
                'component("a b")\ndV_dt = 0\nrates[O, C] = k\n'
                + "".join(f"y{n} = {formula}\n" for n, formula in enumerate(values))
                + "later = 7\n")
        np.testing.assert_allclose(
            self.values(self.write("f.ode", text), "C", *[f"y{n}" for n in range(len(values))]),
            [math.exp(-0.2), *values.values()], rtol=1e-5)
        self.assertIn("taken to be in s.", self.notices)
        for line, words in [("for i in range(3):", "no other Python"), ("x = 1", "is a parameter"),
                            ("states(w=0)", "no equation 'dw_dt"), ("z = x^2", "end of the line")]:
            self.assertIn(words, self.refusal(
                "cell-pacing", {"cell.model": self.write("f.ode", text + line)}))

    def test_gotran_myofilaments(self):
        run = self.simulate("cell-twitch", {
            "tension.model": self.write("land.ode", FILAMENTS), "calcium.course": 0.5,
            "protocol.type": "force-velocity", "protocol.stretch": 1.1, "time.end": 20,
            "protocol.release_time": 0, "protocol.final_stretch": 1, "protocol.velocity": 0.001,
            "output.variables": "CaTrpn"})
        bound = run.traces["mechanics.CaTrpn"]
        self.assertAlmostEqual(bound[0], 1 / (1 + (0.56 / 0.5)**2), 4)
        exact = 120 * bound[-1] * (1 - 0.25 * (1 - math.exp(-0.8)))
        self.assertAlmostEqual(run.traces["tension_kPa"][-1] / exact, 1, 2)
        self.assertRegex(" ".join(run.summary["notices"]),
                         "in mM.*tension.stretch_rate = mechanics.dLambda.*not computed: cell.v")

    def test_formulas_know_extremes_and_comparisons(self):
        keys = {"protocol.type": "prescribed", "protocol.stretch": "", "time.end": 4, "time.dt": 1}
        run = self.simulate("cell-twitch", {
            **keys, "protocol.course": "1 + (max(min(t, 3), 1, 0) + 10 * (t > 2)) / 100"})
        np.testing.assert_allclose(run.traces["lambda"], [1.01, 1.01, 1.02, 1.13, 1.13])
        self.assertIn("a < x and x < b",
                      self.refusal("cell-twitch", {**keys, "protocol.course": "1 + (1 < t < 3)"}))

    def test_a_damaged_library_is_built_again(self):
        keys = {"cell.model": SOURCE / "models/fitzhugh-nagumo.mmt", "time.end": 20}
        with mock.patch.dict(os.environ, MYOSPLIT_CACHE=str(self.folder / "cache")):
            first = self.simulate("cell-pacing", keys)
            library, = self.folder.glob("cache/*/*.so")
            whole = library.read_bytes()
            for damaged in [whole[:5000], whole[:4200] + bytes(500) + whole[4700:]]:
                library.write_bytes(damaged)
                again = self.simulate("cell-pacing", keys)
                self.assertIn("Compiling", again.stderr)
                self.assert_same_traces(first, again)

    def test_an_edited_import_is_another_model(self):
        for name in ["main.cellml", "part.cellml"]:
            shutil.copy(MODELS / name, self.folder)
        keys = {"cell.model": "main.cellml", "time.end": 20, "checkpoint.interval": 10}
        first = self.simulate("cell-pacing", keys)
        resume = ["run", "cell-pacing", *sets({**keys, "time.end": 30}), "--out", first.folder,
                  "--resume"]
        self.command(*resume)
        part = self.folder / "part.cellml"
        part.write_text(part.read_text().replace(">-80</cn>", ">-60</cn>"))
        self.assertIn("imports", self.command(*resume, status=2).stderr)
        self.assertGreater(self.simulate("cell-pacing", keys).at(5, "v_mV"), -79)
