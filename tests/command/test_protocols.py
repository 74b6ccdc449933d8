"""Experiments on one cell's myofilaments, and tables as people save them."""
import numpy as np

from harness import CommandTest

RAMP = {"protocol.stretch": 1.1, "protocol.type": "force-velocity", "protocol.release_time": 80,
        "protocol.final_stretch": 1, "protocol.velocity": "1 1/s"}
RICE = {"tension.t_ref": 1}
MODELS = [("land2012", "Land_et_al_2012.cellml", {}),
          ("nhs2006", "niederer_hunter_smith_2006.cellml", {}),
          ("rice2008_37C", "rice_wang_bers_detombe_2008.cellml",
           {**RICE, "tension.parameter.TmpC": 37}),
          ("rice2008_37C", "rice2008", RICE), ("hmt1998", "hmt1998", {"tension.t_ref": 100}),
          ("nhs2006", "nhs2006", {}), ("land2012", "land2012", {}),
          ("land2017_ku1_ntm5", "land2017", {})]
ROWS = [("0", "0.1"), ("10.5", "0.1"), ("40", "1.25"), ("200", "0.1")]


def table(header="t_ms,cai_uM", between=",", rows=ROWS):
    return "".join(line + "\n" for line in [header, *map(between.join, rows)])


class Protocols(CommandTest):
    def twitch(self, **keys):
        return self.simulate("cell-twitch", {key.replace("__", "."): v for key, v in keys.items()})

    def test_built_in_tension_models_follow_their_traces(self):
        self.assert_follow(row for row in MODELS if "." not in row[1])

    def test_public_tension_files_follow_their_traces(self):
        self.assert_follow(row for row in MODELS if "." in row[1])

    def assert_follow(self, models):
        for trace, model, keys in models:
            source = self.shared(f"models/{model}") if "." in model else model
            for name, protocol in [("iso1.0", {}), ("iso1.1", {"protocol.stretch": 1.1}),
                                   ("ramp", RAMP)]:
                with self.subTest(f"{model} {name}"):
                    reference = self.reference(f"tension_{trace}_{name}")
                    run = self.simulate("cell-twitch",
                                        {"tension.model": source, **keys, **protocol})
                    exact = reference["tension"][reference["t_ms"] <= 600]
                    np.testing.assert_allclose(run.traces["tension_kPa"][::5], exact,
                                               atol=0.001 * exact.max())

    def test_every_update_converges_to_one_twitch(self):
        """From low calcium: resting tension would make the free cell jump, and cost an order."""
        for model in ["nhs2006", "land2012", "land2017"]:
            keys = {"tension.model": model, "protocol.type": "free", "time.end": 200,
                    "mechanics.law": "sundnes2014", "calcium.course": "0.01 + sin(t / 90)^2"}
            fine = self.simulate("cell-twitch", {**keys, "tension.update": "exp2", "time.dt": 0.01})
            self.assertLess(fine.traces["lambda"].min(), 0.97)
            for update, order in [("xsl", 1), ("grl", 1), ("exp2", 2)]:
                with self.subTest(f"{model} {update}"):
                    errors = [self.simulate("cell-twitch", {
                        **keys, "tension.update": update, "time.dt": dt}).error(
                            fine.traces, "lambda") for dt in (2, 0.5)]
                    self.assertGreater(np.log2(errors[0] / errors[1]) / 2, order - 0.2)

    def test_stretch_changes_calcium_only_through_a_shared_troponin(self):
        for membrane, is_shared in [("grandi2010", True), ("tentusscher2006", False)]:
            short, long = (self.simulate("cell-pacing", {
                "cell.model": membrane, "tension.model": "land2012", "time.end": 200,
                "protocol.type": "isometric", "protocol.stretch": stretch}).traces["cai_uM"].max()
                for stretch in (0.9, 1.15))
            self.assertAlmostEqual(long / short, 0.85 if is_shared else 1,
                                   delta=0.13 if is_shared else 1e-3)

    def test_a_tension_file_works_in_tissue_with_a_tref_of_the_case(self):
        keys = {"tension.model": self.shared("models/Land_et_al_2012.cellml"), "time.end": 100}
        own, half = self.simulate("cell-twitch", keys), self.simulate("cell-twitch", {
            **keys, "tension.t_ref": 60})
        np.testing.assert_allclose(own.traces["tension_kPa"], 2 * half.traces["tension_kPa"])
        free = {**keys, "protocol.type": "free", "mechanics.law": "sundnes2014", "time.dt": 1}
        cell = self.simulate("cell-twitch", free)
        slab = self.simulate("cell-twitch", {**free, "mesh.shape": "slab", "mesh.size": "1, 1, 1",
                                             "material.incompressible": True})
        self.assertLess(cell.traces["lambda"].min(), 0.95)
        self.assert_same_traces(cell, slab, 1e-3)

    def test_a_quick_release_drops_the_tension_and_it_recovers(self):
        held = self.twitch(protocol__stretch=0.99, calcium__course=2, time__end=300)
        run = self.twitch(protocol__type="quick-release", protocol__release_time=20,
                          protocol__final_stretch=0.99, calcium__course=2, time__end=300)
        self.assertEqual([run.at(t, "lambda") for t in (20, 20.5, 21)], [1, 0.995, 0.99])
        self.assertLess(run.at(21, "tension_kPa"), 0.6 * run.at(20, "tension_kPa"))
        self.assertAlmostEqual(run.at(300, "tension_kPa") / held.at(300, "tension_kPa"), 1, 3)

    def test_force_and_velocity_follow_hill(self):
        """In HMT, a steady speed v has T/T0 = (1 - a A v) / (1 + A v), A = sum Ai/alpha_i."""
        keys = {"tension__model": "hmt1998", "calcium__course": 100, "time__end": 250,
                **{f"tension__parameter__beta{n}": 0 for n in range(3)}, "tension__t_ref": 100}
        memory = 50 / 0.033 + 350 / 2.85
        for speed in [1e-4, 4e-4]:
            ramp = self.twitch(**keys, protocol__type="force-velocity", protocol__velocity=speed,
                               protocol__final_stretch=0.5)
            tension = ramp.traces["tension_kPa"]
            hill = (1 - 0.5 * memory * speed) / (1 + memory * speed)
            self.assertAlmostEqual(tension[-1] / tension[0] / hill, 1, delta=0.003)
            loaded = self.twitch(**keys, protocol__type="afterloaded",
                                 protocol__afterload=tension[-1])
            self.assertAlmostEqual((loaded.at(240, "lambda") - loaded.at(250,
                                                                         "lambda")) / 10 / speed,
                                   1, delta=0.02)

    def test_an_afterloaded_twitch_holds_its_length_or_its_load(self):
        run = self.twitch(protocol__type="afterloaded", protocol__afterload=20,
                          protocol__stretch=1.1)
        stretch, tension = run.traces["lambda"], run.traces["tension_kPa"]
        self.assertEqual((stretch[0], stretch.max(), stretch[-1]), (1.1, 1.1, 1.1))
        self.assertLess(stretch.min(), 1.05)
        np.testing.assert_allclose(tension[stretch < 1.1], 20, rtol=1e-5)
        self.assertLess(tension.max(), 20.001)

    def test_calcium_repeats(self):
        run = self.twitch(calcium__period=500, time__end=1500, time__dt=1)
        self.assertEqual(len(run.onsets("tension_kPa", 20)), 3)

    def test_any_way_of_saving_a_table(self):
        def run(text):
            return self.twitch(calcium__table=self.write("ca.csv", text), time__end=60, time__dt=1)
        plain = run(table())
        self.assertAlmostEqual(plain.at(25, "cai_uM"), 0.1 + 1.15 * 14.5 / 29.5)
        commas = [[cell.replace(".", ",") for cell in row] for row in ROWS]
        for saved in [
                table().encode("utf-8-sig"),
                table(between="\t", header="T_MS\tCAI_UM").encode("utf-16"),
                table().replace("\n", "\r\n\r\n"), table("Time (ms);Calcium (µM)", ";", commas),
                table("Time (ms);Calcium (µM)", ";", commas).encode("cp1252"),
                table("Cell 3, at 37 C\n,,\ntime [ms], Ca [uM], note", ", "),
                table("Time course of calcium\nt_ms,cai_uM"), table("", " "),
                table("", " ", commas),
                table("time,calcium\n[ms],[uM]"),
                table("# t ca", "   "), table("sep=;\nt;ca;", ";"),
                table('"t_ms","cai_uM"', ",", [[f'"{cell}"' for cell in row] for row in commas]),
                table("label,calcium (nM),time (s)", ",", [
                    ("x", repr(1000 * float(c)), repr(float(t) / 1000)) for t, c in ROWS])]:
            with self.subTest(saved):
                self.assert_same_traces(plain, run(saved), 1e-12)

    def test_a_doubtful_table_names_its_cause(self):
        for text, words in [
                ("t,ca\n0,0,1\n10,1,5\n", "ca.csv:2: there are 3 values.*semicolons"),
                ("t;ca\n0;1\n1,500;2\n", "ca.csv:3: .*decimals or thousands"),
                ("t,ca\n0,1\n5,\n", "ca.csv:3: column 2"),
                ("t,ca\n5,1\n5,2\n", ":3: the times must"),
                ("t,ca\n0,1e-4\n5,1e-3\n", r"calcium \(mM\)"), ("t (mV),ca\n0,1\n", "wrong unit"),
                ("Zeit,Wert\n0,1\n", ":1: the header needs"), ("t,ca\n", "no row of numbers")]:
            with self.subTest(text):
                self.assertRegex(self.refusal("cell-twitch", {
                    "calcium.table": self.write("ca.csv", text)}), words)
