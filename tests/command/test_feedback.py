"""What the deformation does to the wave and to the calcium."""
import numpy as np

from harness import CABLE, CommandTest, two_sizes

FORMS = ["stretch", "spatial", "sachse", "goktepe", "plank", "collifranzone"]
# A passive bar, whose wave starts once its ends have been moved.
BAR = """[time]\nend = 36\ndt = 1\nep_dt = 0.05
[mesh]\nshape = slab\nsize = 12, 0.4, 0.4\nspacing = 0.4\naspect = 0.25, 1, 1\nrefine = 1
[cell]\nmodel = bueno2008\nintegrator = grl2\n[tissue]\nmodel = monodomain\nmass = blended
conductivity = 0.2, 0.05, 0.1\nsurface_to_volume = 140\ntolerance = 1e-5
[stimulus.end]\nbox = 0, 0, 0, 1, 1, 1\namplitude = 80\nstart = 4
[mechanics]\nlaw = guccione\n[material]\nb_ff = 4\nbulk_modulus = 5
[probe.a]\nposition = 4, 0, 0\n[probe.b]\nposition = 9, 0, 0
[probe.c]\nposition = 12, 0.4, 0.4\n"""
HELD = {"boundary.xmin.type": "sliding", "boundary.ymin.type": "sliding",
        "boundary.zmin.type": "sliding", "boundary.xmax.type": "sliding",
        "boundary.xmax.ramp": 3}


def crossing(run):
    return run.summary["probes"]["b"]["activation_ms"] - run.summary["probes"]["a"]["activation_ms"]


class Conduction(CommandTest):
    def bar(self, keys):
        return self.simulate(self.write("bar.ini", BAR), keys)

    def test_a_rigid_motion_changes_no_activation_time(self):
        """A shift, and a turn by some 50 degrees, which soft springs allow and then hold."""
        stiff = {"material.c": 1e4, "material.bulk_modulus": 1e4, "mesh.size": "12, 3, 0.4",
                 "mesh.aspect": "1, 7.5, 1", "fibres.direction": "2, 1, 0", "time.end": 50,
                 "mechanics.absolute_tolerance": 1e-4, "tissue.model": "bidomain",
                 "time.dt": 1, "time.ep_dt": 0.25, "tissue.conductivity": "",
                 "stimulus.end.box": "0, 0, 0, 1, 3, 1"}
        moved = {"boundary.zmin.spring": 1e-2, "boundary.xmax.traction": "0.1, 0.5, 0",
                 "boundary.xmax.ramp": 20, "boundary.xmin.traction": "0, -0.3, 0",
                 "boundary.xmin.ramp": 20}
        still = self.bar({**stiff, "mechanics.law": "none", "tissue.solver": "iterative"})
        for form in FORMS:
            run = self.bar({**stiff, **moved, "tissue.deformation": form})
            arm = np.subtract(*(run.summary["probes"][name]["position_mm"] for name in "ba"))
            self.assertGreater(np.degrees(np.arctan2(arm[1], arm[0])), 20)
            np.testing.assert_allclose(run.fields()[-1].point_data["activation_ms"],
                                       still.fields()[-1].point_data["activation_ms"], atol=0.01)

    def test_a_uniform_stretch_changes_the_velocity_as_each_form_says(self):
        rest = crossing(self.bar({"mechanics.law": "none"}))
        for form in ["none", *FORMS]:
            run = self.bar({**HELD, "boundary.xmax.displacement": "2.4, 0, 0",
                            "tissue.deformation": form, "tissue.theta": 0.3})
            along, *across = np.divide(run.summary["probes"]["c"]["position_mm"], [12, 0.4, 0.4])
            volume = along * np.prod(across)
            self.assertTrue(abs(along - 1.2) < 1e-6 and volume > 1.04, (along, volume))
            factor = {"none": 1, "spatial": volume / 1.2**2, "sachse": (0.7 / 1.2 + 0.3)**2,
                      "goktepe": 0.75 + 0.25 / 1.2**2}.get(form, 1 / 1.2**2)
            self.assertAlmostEqual(rest / crossing(run) / factor**0.5, 1, delta=2e-3, msg=form)

    @two_sizes
    def test_with_convection_the_wave_keeps_its_speed_in_space(self):
        """A front is carried along, but its cells' gates stay: so this is of the voltage alone."""
        self.write("bistable.mmt", """[[model]]\nm.V = -80\n[m]\ntime = 0 in [ms] bind time
stimulus = 0 in [A/F] bind stimulus\nu = (V + 80) / 100
dot(V) = stimulus + 200 * u * (1 - u) * (u - 0.1)\n    label membrane_potential\n""")
        keys = {"cell.model": "bistable.mmt", "time.end": 50, "time.ep_dt": 0.05,
                "splitting.sweeps": 1, "mesh.refine": 0, "mesh.aspect": "0.125, 1, 1",
                "boundary.xmin.type": "fixed", "boundary.xmin.course": "t"}
        more = self.size([], [("godunov", 0.05), ("ars222", 0.05)])
        for scheme, speed in [("godunov", -0.05), *more]:
            keys.update({"splitting.scheme": scheme,
                         "boundary.xmin.displacement": f"{speed}, 0, 0"})
            rest = 5 / crossing(self.bar({**keys, "mechanics.law": "none"}))
            self.assertAlmostEqual(5 / crossing(self.bar(keys)), rest, delta=1e-4)
            run = self.bar({**keys, "tissue.convection": "true"})
            self.assertAlmostEqual(5 / crossing(run) + speed, rest, delta=0.004)

    def test_decoupled_potentials_and_the_trapezoid_converge(self):
        cable = self.write("cable.ini", CABLE)
        keys = {"tissue.model": "bidomain", "time.end": 10, "probe.a.position": "4, 0, 0",
                "bath.thickness": 2, "electrode.g.type": "ground",
                "electrode.g.surface": "bath_xmin",
                "electrode.live.surface": "bath_xmax", "electrode.live.current": 1,
                "electrode.live.duration": 20, "tissue.tolerance": 1e-6, "output.interval": 0.5}
        exact = self.simulate(cable, {**keys, "splitting.scheme": "strang", "time.ep_dt": 0.0005})
        for stepping in ["implicit", "crank-nicolson"]:
            runs = [self.simulate(cable, {**keys, "tissue.potentials": "decoupled",
                                          "time.ep_dt": dt, "tissue.stepping": stepping})
                    for dt in (0.01, 0.005)]
            for column in ["a.v_mV", "a.ue_mV"]:
                coarse, fine = (run.error(exact.traces, column) for run in runs)
                self.assertTrue(1.8 * fine < coarse < 0.1, (stepping, column, coarse, fine))

    def test_the_trapezoid_damps_a_cosine_by_its_own_factor(self):
        self.use_portable_kernels()
        self.write("inert.mmt", """[[model]]\nm.V = 0\n[m]\ntime = 0 in [ms] bind time
stimulus = 0 in [A/F] bind stimulus\ndot(V) = stimulus\n    label membrane_potential\n""")
        keys = {"cell.model": "inert.mmt", "initial.v": "10 * cos(x * pi / 2)", "time.end": 8,
                "time.dt": 4, "time.ep_dt": 4, "stimulus.end.amplitude": 0, "mesh.spacing": 0.01,
                "mesh.size": 4, "tissue.stepping": "crank-nicolson", "tissue.tolerance": 1e-9,
                "probe.a.position": "0, 0, 0"}
        z = 4 * 0.15 / 1.4 * (np.pi / 2)**2
        for model in ["monodomain", "bidomain"]:
            for solver in ["modes", "iterative"]:
                run = self.simulate(self.write("cable.ini", CABLE),
                                    {**keys, "tissue.model": model, "tissue.solver": solver})
                self.assertAlmostEqual(run.traces["a.v_mV"][-1], 10 * ((2 - z) / (2 + z))**2, 3)


class Cells(CommandTest):
    def test_stretch_currents_are_those_of_the_paper(self):
        """The same membrane with the formulas written into it."""
        self.use_portable_kernels()
        head = """[[model]]\nm.V = -80\nm.Ca = 0.1\n[m]\ntime = 0 in [ms] bind time
stimulus = 0 in [A/F] bind stimulus\ndot(Ca) = 0\n    label calcium
dot(V) = stimulus - 0.02 * (V - 10) - {}\n    label membrane_potential\n"""
        currents = {"nonselective": "4.13e-3 * 10 * {0} * (0.2 * (V - 75) + V + 86)",
                    "potassium": "1.2e-2 * (3 * {0} + 0.7) / (1 + exp(-(10 + V) / 45)) * (V + 86)"}
        currents["both"] = " - ".join(currents.values())
        keys = {"calcium.course": "", "time.end": 100, "time.ep_dt": 0.1, "cell.tolerance": 1e-9}
        for (name, formula), stretch in zip([*currents.items(), ("both", currents["both"])],
                                            [1.2, 1.1, 1.15, 0.9]):
            keys["protocol.stretch"] = stretch
            exact = self.simulate("cell-twitch", {**keys, "cell.model": self.write(
                "own.mmt", head.format(formula.format(max(stretch - 1, 0))))})
            for scheme in ["godunov", "bpr353"]:
                run = self.simulate("cell-twitch", {
                    **keys, "cell.model": self.write("plain.mmt", head.format(0)),
                    "sac.currents": name, "splitting.scheme": scheme})
                self.assertLess(run.error(exact.traces, "v_mV"), 1e-5, (name, scheme))

    def test_passive_tissue_opens_its_channels_too(self):
        runs = [self.simulate(self.write("bar.ini", BAR), {
            **HELD, "boundary.xmax.displacement": f"{pull}, 0, 0", "stimulus.end.amplitude": 0,
            "sac.currents": "nonselective", "time.end": 10}) for pull in (0, 2.4)]
        self.assertGreater(runs[1].traces["v_mV"][-1] - runs[0].traces["v_mV"][-1], 1)

    def test_stretch_changes_the_calcium_under_strong_coupling_only(self):
        """Figure 2 of Augustin et al. 2016."""
        keys = {"mesh.shape": "cell", "tissue.velocities": "", "stimulus.endocardia.surface": "",
                "stimulus.endocardia.amplitude": 30, "protocol.type": "isometric",
                "cell.prepace_beats": 10, "output.variables": "troponin.bound",
                "time.ep_dt": 0.5, "time.end": 300}
        strong, weak = ([self.simulate("augustin2016", {
            **keys, "tension.coupling": coupling, "protocol.stretch": stretch})
            for stretch in (1, 1.1, 1.2)] for coupling in ("strong", "weak"))
        peaks = {name: [run.traces[name].max() for run in strong]
                 for name in ["cai_uM", "troponin.bound", "tension_kPa"]}
        self.assertTrue(all(np.diff(peaks["cai_uM"]) < -0.005), peaks)
        self.assertTrue(all(np.diff(peaks["troponin.bound"]) > 0.02), peaks)
        self.assertTrue(all(np.diff(peaks["tension_kPa"]) > 10), peaks)
        for run, same_length in zip(weak, strong):
            np.testing.assert_array_equal(run.traces["cai_uM"], strong[0].traces["cai_uM"])
            self.assertLessEqual(run.traces["tension_kPa"].max(),
                                 same_length.traces["tension_kPa"].max())
        self.assertGreater(weak[2].traces["tension_kPa"].max(), 1.2 * peaks["tension_kPa"][0])

    def test_cells_at_the_points_carry_the_same_wave(self):
        cable = self.write("cable.ini", CABLE)
        keys = {"splitting.scheme": "strang", "time.ep_dt": 0.02, "output.variables": "s"}
        gaps = []
        for spacing in (0.1, 0.05):
            nodes, points = (self.simulate(cable, {**keys, "mesh.spacing": spacing,
                                                   "cell.location": where}).summary
                             for where in ("nodes", "points"))
            gaps.append(abs(nodes["last_activation_ms"] - points["last_activation_ms"]))
        self.assertTrue(1e-4 < gaps[1] < gaps[0] / 2.5 and gaps[1] < 0.1, gaps)
