"""What the coarse benchmarks and the full ones share: published values, and how to read ours."""
import numpy as np

from harness import CommandTest, read_table

# The pulse in ms and A/F, then APD90 and peak calcium from each model's CellML file by CVODES.
MEMBRANES = {
    ("winslow1999", ""): (2, 22, 305.99, 0.60246),
    ("tentusscher2006", "epi"): (1, 52, 291.54, 0.96123),
    ("tentusscher2006", "endo"): (1, 52, 282.62, 1.0141),
    ("tentusscher2006", "mid"): (1, 52, 354.15, 1.4542),
    ("grandi2010", "epi"): (5, 9.5, 269.35, 0.34021),
    ("grandi2010", "endo"): (5, 9.5, 278.30, 0.30888),
    ("ohara2011", "endo"): (0.5, 80, 303.92, 0.19987),
    ("bueno2008", "epi"): (1, 42.85, 272.24, None),
    ("bueno2008", "endo"): (1, 42.85, 276.86, None),
    ("fitzhugh-nagumo", ""): (1, 50, 232.16, None)}
ADAPTIVE, FIXED = ["sdirk3", "arkode", "cvode"], ["rush-larsen", "grl2"]
STIFF = ["winslow1999", "grandi2010"]  # fixed steps take them many seconds

# The last z of each probe in mm, and the relative error allowed.
LAND = {"beam": {"tip": (4.17, 0.02 / 4.17)},
        "inflation": {"endo_apex": (-26.62, 0.005), "epi_apex": (-28.29, 0.005)},
        "contraction": {"endo_apex": (-12.35, 0.02), "epi_apex": (-15.47, 0.005)}}


class Benchmark(CommandTest):
    def pace(self, model, kind, integrator, **keys):
        duration, amplitude = MEMBRANES[model, kind][:2]
        return self.simulate("cell-pacing", {
            "cell.model": model, "cell.type": kind, "cell.integrator": integrator,
            "stimulus.pace.duration": duration, "stimulus.pace.amplitude": amplitude, **keys})

    def assert_membranes(self, wanted):
        for (model, kind), (_, _, apd, calcium) in MEMBRANES.items():
            for integrator in filter(lambda name: wanted(model, name), ADAPTIVE + FIXED):
                with self.subTest(model=model, kind=kind, integrator=integrator):
                    beat = self.pace(model, kind, integrator).summary["action_potential"]
                    print("#", model, kind, integrator, beat["apd90_ms"], beat.get("peak_cai_uM"))
                    self.assertAlmostEqual(beat["apd90_ms"] / apd, 1, delta=0.005)
                    if calcium:
                        self.assertAlmostEqual(beat["peak_cai_uM"] / calcium, 1, delta=0.005)

    def activation(self, case, keys):
        probes = self.simulate(case, keys).summary["probes"]
        times = {name: probe["activation_ms"] for name, probe in probes.items()}
        print("#", keys, times)
        return times

    def land(self, problem, keys):
        probes = self.simulate(f"land2015-{problem}", keys).summary["probes"]
        heights = {name: probes[name]["position_mm"][2] for name in LAND[problem]}
        print("#", problem, keys, heights)
        return heights

    def distance_from_median(self, run, problem="lv_step1"):
        """The largest, in mm, over the probes and the whole run."""
        median = read_table(self.shared(f"benchmarks/arostica2025_{problem}_median.csv"))
        time, worst = run.traces["t_ms"] / 1000, 0
        for probe in run.summary["probes"]:
            ours = np.array([run.traces[f"{probe}.{axis}_mm"] for axis in "xyz"])
            theirs = [np.interp(time, median["t_s"], median[f"{probe}_u{axis}_m"])
                      for axis in "xyz"]
            distance = np.linalg.norm(ours - ours[:, :1] - 1000 * np.array(theirs), axis=0).max()
            print("#", probe, distance)
            worst = max(worst, distance)
        return worst

    def assert_orders(self, case, keys, levels, order=2, within=0.1):
        """Between the last two levels, for every field: `order` in L2 and one less in H1."""
        last = self.study("converge", case, keys, "--levels", levels)[-1]
        orders = {name: value for name, value in last.items() if name.endswith("order")}
        print("#", case, keys, orders)
        self.assertGreaterEqual(len(orders), 2)
        for name, value in orders.items():
            self.assertAlmostEqual(value, order - ("h1" in name), delta=within, msg=name)
