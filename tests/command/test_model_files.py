"""Models from CellML and .mmt files."""
import math
import os
from pathlib import Path
from unittest import mock

import numpy as np

from cellml import component, connection, encapsulation, model
from harness import CABLE, TINY_SLAB, CommandTest, long_only, sets, two_sizes

# The pulse in ms and A/F, then APD90.
PUBLIC = {"winslow_rice_jafri_marban_ororke_1999": (2, 22, 305.99),
          "ten_tusscher_model_2006_epi": (1, 52, 291.54),
          "ten_tusscher_model_2006_endo": (1, 52, 282.62),
          "ten_tusscher_model_2006_M": (1, 52, 354.15),
          "grandi_pasqualini_bers_2010": (5, 9.5, 269.35),
          "bueno_2007_epi": (1, 42.85, 272.24), "bueno_2007_endo": (1, 42.85, 276.86),
          "ohara_rudy_2011_endo": (0.5, 80, 303.92), "ToRORd_fkatp_endo": (1, 53, 270.60)}
# A leak with a time constant of 10 ms, at rest at -80 mV, under 2 A/F from 1 to 6 ms.
PULSE = {"time.end": 20, "stimulus.pace.start": 1, "stimulus.pace.duration": 5,
         "stimulus.pace.amplitude": 2, "cell.tolerance": 1e-9, "cell.integrator": "sdirk3"}
LEAK = """[[model]]
{header}
m.V = {rest}
[m]
t = 0 in [{time}] bind time
pace = 0 bind pace
dot(V) = {rate}
    in [{volt}]
{more}
[[protocol]]
1 3 2 0 0
[[script]]
import os; os.system("touch ran")
"""


def leak(rate="-(V + 80) / 10 - I", more="I = -7 * pace", **other):
    return LEAK.format(**{"header": "", "rest": -80, "time": "ms", "volt": "mV", "rate": rate,
                          "more": more, **other})


class ModelFiles(CommandTest):
    def public(self, name):
        return self.shared(f"models/{name}.cellml")

    def assert_leak(self, name, text, keys=None):
        run = self.simulate("cell-pacing", {**PULSE, "cell.model": self.write(name, text),
                                            **(keys or {})})
        time = run.traces["t_ms"]
        exact = -80 + 20 * (np.exp(-np.maximum(time - 6, 0) / 10)
                            - np.exp(-np.maximum(time - 1, 0) / 10))
        np.testing.assert_allclose(run.traces["v_mV"], exact, atol=1e-5)
        return run

    def fault(self, name, text, **keys):
        return self.refusal("cell-pacing", {"cell.model": self.write(name, text), **keys})

    @two_sizes
    def test_public_membranes_have_their_beats_and_no_poles(self):
        if not self.is_long:
            self.use_portable_kernels()
        for name in self.size(["winslow_rice_jafri_marban_ororke_1999", "bueno_2007_epi",
                               "ten_tusscher_model_2006_epi"], PUBLIC):
            duration, amplitude, apd = PUBLIC[name]
            with self.subTest(name):
                keys = {"cell.model": self.public(name), "cell.integrator": "sdirk3",
                        "stimulus.pace.duration": duration, "stimulus.pace.amplitude": amplitude}
                beat = self.simulate("cell-pacing", keys).summary["action_potential"]
                self.assertAlmostEqual(beat["apd90_ms"] / apd, 1, delta=0.005)
                for volts in [0, 10, -5, 15]:
                    at, beside = (self.simulate("cell-pacing", {
                        **keys, "time.end": 0.1, "initial.v": volts + off}).traces["v_mV"][-1]
                        for off in [0, 1e-7])
                    self.assertAlmostEqual(at, beside, delta=1e-3)

    def test_the_broken_hmt_file_is_refused_with_its_causes(self):
        message = self.refusal("cell-twitch", {
            "tension.model": self.public("hunter_mcculloch_terkeurs_1998")})
        self.assertRegex(message, r"(?s):122: .*no initial value.*overdefined.*depends on itself")

    @long_only
    def test_torord_with_rice_beats_in_the_slab(self):
        run = self.simulate("slab-free-contraction", {
            **TINY_SLAB, "cell.model": self.public("ToRORd_fkatp_endo"), "time.end": 600,
            "time.dt": 2, "time.ep_dt": 1, "mesh.refine": 0})
        # The human calcium peaks at 0.4 uM, where the rat's myofilaments barely respond.
        self.assertLess(run.traces["lambda"].min(), 0.998)
        self.assertAlmostEqual(run.traces["lambda"][-1], 1, delta=2e-4)

    def test_a_built_in_model_from_its_file_gives_the_same_bits(self):
        path = Path(__file__).resolve().parents[2] / "models/bueno2008.mmt"
        case = self.write("cable.ini", CABLE)
        keys = {"cell.type": "endo", "cell.integrator": "rush-larsen", "cell.step": 0.02}
        # Another compiler than the build's may fuse other products.
        compiler = self.write("cc", f'#!/bin/sh\nexec {os.getenv("TEST_CC", "cc")} "$@"\n')
        compiler.chmod(0o755)
        with mock.patch.dict(os.environ, MYOSPLIT_CC=str(compiler),
                             MYOSPLIT_CACHE=str(self.folder / "cache")):
            self.assert_same_traces(self.simulate(case, keys),
                                    self.simulate(case, {**keys, "cell.model": path}))

    def test_any_unit_and_sign_of_stimulus(self):
        self.use_portable_kernels()
        for number, text in enumerate([
                leak(),
                leak("(-(V + 0.08) * g + I) / C", "I = 3 * pace in [pA]\nC = 50\ng = 5000",
                     time="s", volt="V", rest=-0.08),
                leak("-(V + 80) / 10 + I / 2", "I = if(t > 3 and t < 9, 40, 0) in [uA/cm^2]"),
                leak("-(V + 80) / 10 - i_stim - d", "i_stim = 5\nd = 0 bind diffusion_current"),
                leak("-(V + 80) / 10", "")]):
            with self.subTest(number):
                self.assert_leak("leak.mmt", text)
        self.assertFalse((self.folder / "ran").exists())

    def test_cellml_of_each_version_with_imports_and_units(self):
        self.use_portable_kernels()
        for version in ["1.0", "1.1", "2.0"]:
            # In amperes, volts and seconds, with a conductance from a child.
            channel = [component("leak", "V volt, i ampere, g siemens", "i = g * (V + 0.08)"),
                       component("inner", "g nS 5"), encapsulation(version, "leak", "inner"),
                       connection(version, "leak", "inner", "g")]
            self.write("parts dir/leak.cellml", model(version, *channel, component("x", "y mV")))
            imported = ['<import xlink:href="parts%20dir/leak.cellml">'
                        '<component name="leak" component_ref="leak"/>'
                        '<units name="milli" units_ref="mV"/></import>']
            with self.subTest(version):
                run = self.assert_leak("main.xml", model(
                    version, *(channel if version == "1.0" else imported),
                    component("clock", "time second, tick dimensionless 0", "dot(tick) = 1"),
                    component("cell", f"time ms, V {'mV' if version == '1.0' else 'milli'} -80, "
                              "i pA, s pA, C pF 50", "dot(V) = -(i + s) / C",
                              "s = -900 if 2 < time < 4 else 0"),
                    connection(version, "clock", "cell", "time"),
                    connection(version, "cell", "leak", "V", "i")), {"output.variables": "tick, i"})
                self.assertAlmostEqual(run.traces["clock.tick"][-1], 0.02)
                np.testing.assert_allclose(run.traces["leak.i"], 5e-12 * (run.traces["v_mV"] + 80),
                                           atol=1e-20)

    def test_every_function_of_both_syntaxes(self):
        x = 0.3
        names = "sin cos tan sinh cosh tanh exp floor".split()
        shared = {f"{name}(x)": getattr(math, name)(x) for name in names}
        mathml = {**shared, **{f"arc{name}(x)": getattr(math, f"a{name}")(x)
                               for name in "sin cos tan sinh tanh".split()},
                  "arccosh(1 + x)": math.acosh(1.3), "sec(x)": 1 / math.cos(x), "ceiling(x)": 1,
                  "arccot(x)": math.atan(1 / x), "ln(x)": math.log(x), "log(x)": math.log10(x),
                  "root(x)": x**0.5, "rem(-7 - x, 2)": -1.3, "min(2, x, 1)": x, "max(x, 2)": 2,
                  "quotient(-7, 2)": -3, "1 if xor(x < 1, x > 0) else 5": 5, "3 * (x < 1)": 3}
        mmt = {**shared, "asin(x)": math.asin(x), "acos(x)": math.acos(x), "ceil(x)": 1,
               "log(x, 2)": math.log2(x), "(-7 - x) % 2": 0.7, "-7 // 2": -4, "49 // 49": 1,
               "f(x, 2)": 2.09, "g(x)": 0.39, "piecewise(x > 1, 1, not (x > 1), 2, 3)": 2,
               "2 [mV] * \\\n x": 0.6}
        texts = [
            ("f.cellml", mathml, model("2.0", component(
                "m", "time ms, V mV -80, x dimensionless 0.3" + "".join(
                    f", y{n} dimensionless" for n in range(len(mathml))),
                "dot(V) = 0", *[f"y{n} = {text}" for n, text in enumerate(mathml)]))),
            ("f.mmt", mmt,
             leak(header="f(a, b) = a^2 + b\ng(a) = f(a, a)",
                  more="I = pace\nx = 0.3\n" + "".join(
                      f"y{n} = {text}\n" for n, text in enumerate(mmt))))]
        for name, values, text in texts:
            run = self.simulate("cell-pacing", {
                "cell.model": self.write(name, text), "time.end": 0.1,
                "output.variables": ",".join(f"y{n}" for n in range(len(values)))})
            for n, (formula, value) in enumerate(values.items()):
                self.assertAlmostEqual(run.traces[f"m.y{n}"][0], value, 10, formula)

    def test_a_pacemaker_and_a_markov_chain(self):
        self.use_portable_kernels()
        text = leak("-(w + 0 * V) / 4 * 10", "dot(w) = (V + 40) / 40\nk = 0.1\n"
                    "dot(C) = -k * C + 0.3 * O\ndot(O) = k * C - 0.3 * O",
                    header="m.w = 0\nm.C = 1 - m.k\nm.O = m.k")
        for integrator in ["sdirk3", "grl2"]:
            run = self.simulate("cell-pacing", {
                "cell.model": self.write("p.mmt", text), "stimulus.pace.amplitude": 0,
                "time.end": 60, "cell.integrator": integrator, "cell.parameter.k": 0.2,
                "cell.step": 0.01, "output.variables": "O"})
            time = run.traces["t_ms"]
            np.testing.assert_allclose(run.traces["v_mV"], -40 - 40 * np.cos(time / 4), atol=0.02)
            np.testing.assert_allclose(run.traces["m.O"], 0.4 - 0.2 * np.exp(-time / 2), atol=1e-4)

    def test_a_rate_that_switches_with_its_own_state_is_no_gate(self):
        text = leak("-(V + 80) + 0 * (x + y)", "dot(x) = if(x < 10, 1, 0)\ndot(y) = -abs(y - 3)",
                    header="m.x = 0\nm.y = 4")
        for integrator in ["rush-larsen", "grl2"]:
            traces = self.simulate("cell-pacing", {
                "cell.model": self.write("s.mmt", text), "time.end": 20, "cell.step": 0.01,
                "cell.integrator": integrator, "output.variables": "x, y"}).traces
            np.testing.assert_allclose([traces["m.x"][-1], traces["m.y"][-1]], [10, 3], atol=0.02)

    def test_roles_that_do_not_show_come_from_the_case(self):
        self.use_portable_kernels()
        text = leak().replace("V", "q").replace("[mq]", "[mV]").replace(
            "[[protocol]]", "dot(r) = 0 in [mV]\n[[protocol]]").replace("[m]", "m.r = 1\n[m]")
        self.assertIn("cell.voltage", self.fault("q.mmt", text))
        self.assertIn("did you mean", self.fault("q.mmt", text, **{"cell.voltage": "m.qq"}))
        self.assert_leak("q.mmt", text, {"cell.voltage": "q"})
        self.assert_leak("q.mmt", text.replace("in [mV]", "in [mV] label membrane_potential", 1))
        self.assert_leak("u.mmt", leak("-V / 10 + I", "I = pace", volt="1", rest=0),
                         {"cell.voltage_scale": "-80, 20"})

    def test_a_stimulus_moves_tissue_like_the_single_cell(self):
        keys = {"cell.model": self.write("leak.mmt", leak()), "mesh.size": "1, 1, 1",
                "mesh.spacing": 0.5}
        for shape in ["cable", "sheet", "slab"]:
            self.assert_leak("leak.mmt", leak(), {**keys, "mesh.shape": shape})

    def test_a_model_is_compiled_once_and_its_text_stays_text(self):
        self.use_portable_kernels()
        name = 'a"; touch owned; $(touch owned) `x`.mmt'
        text = leak(header='name: */ "); system("touch owned"); /* \\\n'
                    'desc: """%s%n\n#error ??/\n"""')
        with mock.patch.dict(os.environ, MYOSPLIT_CACHE=str(self.folder / "my cache; x")):
            self.assertIn("Compiling", self.assert_leak(name, text).stderr)
            self.assertNotIn("Compiling", self.assert_leak(name, text).stderr)
            for library in self.folder.glob("my cache; x/*/*.so"):
                library.write_text("spoilt")
            self.assertIn("Compiling", self.assert_leak(name, text).stderr)
            with mock.patch.dict(os.environ, MYOSPLIT_CC="absent"):
                self.assertIn("needs a C compiler", self.command(
                    "check", "cell-pacing", *sets({"cell.model": name}), status=1).stderr)
        self.assertEqual(list(self.folder.rglob("owned")), [])
        self.assertIn("m.V", self.command("help", name).stdout)

    def test_faults_name_their_place(self):
        good = component("m", "time ms, V mV -80", "dot(V) = 0")

        def importing(name):
            return model("1.1", f'<import xlink:href="{name}"><component name="m" '
                         'component_ref="m"/></import>')
        self.write("b.cellml", importing("a.cellml"))
        bomb = "f0(x) = sin(x)\n" + "".join(f"f{n + 1}(x) = f{n}(f{n}(x))\n" for n in range(40))
        for text, words in [
                (importing("b.cellml"), r"b.cellml:\d+: the imports form a cycle"),
                (importing("none.cellml"), r"a.cellml:\d+: cannot read"),
                (importing("https://example.invalid/m.cellml"), "nothing is fetched"),
                (model("1.0", good.replace('"mV"', '"mv"')), r":\d+: the unit 'mv' is not defined"),
                (model("1.0", good.replace('"V"', '"V);x("')), "is no name"),
                (model("1.0", good.replace('time" units="ms', 'time" units="mV')),
                 "not convert to ms"),
                (model("1.0", good, component("n", "V ms"), connection("1.0", "m", "n", "V")),
                 "'V' in mV is connected to 'V' in ms"),
                (model("1.0", component("m", "time ms, V mV -80, k ms", "dot(V) = k")),
                 "'m.k' has no value"),
                (model("1.0", good)[:-40], r"a.cellml:\d+"),
                ('<!DOCTYPE model [<!ENTITY a "b">]>' + model("1.0", good)[22:], "entit"),
                (leak(more="I = J\nJ = I"), "depends on itself, through"),
                (leak(header=bomb), "nested over"), (leak(volt="kg"), "cell.voltage")]:
            with self.subTest(words):
                self.assertRegex(self.fault("a.cellml", text), words)
