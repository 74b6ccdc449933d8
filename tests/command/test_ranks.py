"""Any number of ranks gives what the native back end gives."""
import gzip
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import meshio
import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLGenericDataObjectReader

from harness import CABLE, TINY_HEART, CommandTest, two_sizes
from test_reentry import SPIRAL

# What a solver leaves undone differs with its preconditioner, so both must finish their work.
CONVERGED = {"mechanics.tolerance": 1e-9, "mechanics.absolute_tolerance": 1e-8}
SLAB = {"mesh.size": "6, 2, 2", "mesh.spacing": 1, "probe.corner.position": "6, 2, 2",
        "cell.prepace_beats": 0, "time.end": 20, "time.dt": 2, "time.ep_dt": 0.5,
        "stimulus.pace.box": "0, 0, 0, 1.2, 2, 2", "stimulus.pace.amplitude": 150,
        "tissue.surface_to_volume": 10, "tissue.solver": "iterative", **CONVERGED}
HEART = {**TINY_HEART, **CONVERGED}
WAVE = {"mesh.spacing": 1.5, "mesh.refine": 1, "time.dt": 0.1, "time.end": 1,
        "tissue.surface_to_volume": 10, "tissue.model": "bidomain", "tissue.tolerance": 1e-8}
# On several ranks MUMPS orders its sums by the arrival of messages; one rank's factors repeat.
REPEATABLE = {"checkpoint.interval": 0.1, "mechanics.petsc_options":
              "-pc_type redundant -redundant_pc_factor_mat_solver_type umfpack"}
FINDINGS = ["steps", "cut_steps", "activated_fraction", "first_activation_ms", "last_activation_ms",
            "mesh", "probes", "regions", "cavities", "errors", "unloading"]


def numbers(tree):
    if isinstance(tree, (dict, list)):
        return [x for branch in (tree.values() if isinstance(tree, dict) else tree)
                for x in numbers(branch)]
    return [] if isinstance(tree, str) else [np.nan if tree is None else tree]


def read_grid(path):
    reader = vtkXMLGenericDataObjectReader()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


def read_series(folder, name="fields"):
    """Through ParaView's own readers: for each time, every field at every point of every cell."""
    series = []
    for entry in ElementTree.parse(folder / f"{name}.pvd").iter("DataSet"):
        grid = read_grid(folder / entry.get("file"))
        data = grid.GetPointData()
        corners = vtk_to_numpy(grid.GetCells().GetConnectivityArray())
        table = np.column_stack([vtk_to_numpy(array) for array in [grid.GetPoints().GetData(), *(
            data.GetArray(i) for i in range(data.GetNumberOfArrays()))]])[corners]
        series.append(table[np.lexsort(table[:, :3].round(6).T)])
    return series


class RanksTest(CommandTest):
    def on(self, ranks, case, keys, *words, **more):
        self.ranks = ranks
        try:
            return self.simulate(case, {**keys, "solver.backend": "petsc"}, *words, **more)
        finally:
            self.ranks = 0

    def assert_same(self, native, shared, tolerance=1e-6):
        for name, values in native.traces.items():
            np.testing.assert_allclose(shared.traces[name], values, rtol=0, err_msg=name,
                                       atol=tolerance * max(abs(values).max(), 1e-3))
        for key in FINDINGS:
            np.testing.assert_allclose(numbers(shared.summary.get(key, [])),
                                       numbers(native.summary.get(key, [])), err_msg=key,
                                       rtol=tolerance, atol=tolerance)

    def assert_same_bits(self, first, second):
        """Traces and fields are rounded, and a checkpoint is not."""
        self.assert_same_traces(first, second)
        one, other = ({path.name: hash(gzip.decompress(path.read_bytes()))
                       for path in run.folder.glob("checkpoint/*/*.gz")} for run in (first, second))
        self.assertEqual(len(one), first.summary["ranks"])
        self.assertEqual(one, other)

    def assert_agrees(self, case, keys, *counts):
        native = self.simulate(case, keys)
        self.assertEqual(native.summary["backend"], "native")
        for ranks in counts:
            with self.subTest(ranks=ranks, keys=keys):
                shared = self.on(ranks, case, keys)
                self.assert_same(native, shared)
        return native, shared


class Agreement(RanksTest):
    @two_sizes
    def test_a_whole_twitch(self):
        counts = self.size([1, 4], [1, 2, 3, 7])
        elements = counts[-1] - 1
        native, shared = self.assert_agrees("slab-free-contraction", {
            **SLAB, "time.end": 500, "time.dt": 10, "time.ep_dt": 2, "mesh.spacing": 2,
            "mesh.size": f"{2 * elements}, 2, 2", "tissue.surface_to_volume": 1}, *counts)
        self.assertLess(native.traces["lambda"].min(), 0.95)
        self.assertAlmostEqual(native.traces["lambda"][-1], 1, delta=0.02)
        self.assertIn(f"leaves 1 of the {counts[-1]} ranks empty", shared.stderr)
        self.assertEqual(shared.summary["cg_iterations"], native.summary["cg_iterations"])

    @two_sizes
    def test_a_whole_heartbeat(self):
        counts = self.size([2], [1, 2, 3, 7])
        native, shared = self.assert_agrees("heartbeat", {
            **HEART, "time.end": 500, "time.ep_dt": 1,
            **self.size({"time.dt": 10, "mesh.spacing": 20, "cell.prepace_beats": 0}, {})}, *counts)
        self.assert_four_phases(native, "lv")
        self.assertEqual((shared.summary["backend"], shared.summary["ranks"]),
                         ("petsc", counts[-1]))

    @two_sizes
    def test_the_monolithic_scheme(self):
        tight = {"splitting.scheme": "monolithic", "splitting.tolerance": 1e-10}
        self.assert_agrees("slab-free-contraction", {
            **SLAB, **tight, "cell.model": "tentusscher2006", "time.end": self.size(2, 4),
            "time.ep_dt": 0.05, "tissue.deformation": "collifranzone", "mesh.size": "6, 1, 1",
            "probe.corner.position": "6, 1, 1"}, *self.size([3], [1, 3]))
        self.assert_agrees("gerbi2018", {
            **CONVERGED, **tight, "mesh.spacing": 16, "mesh.refine": 1,
            "time.end": self.size(0.1, 1),
            "tissue.element": "quadratic", "tissue.mass": "consistent",
            "cell.model": "tentusscher2006", "time.tolerance": "", "time.ep_dt": 0.05}, 2)

    @two_sizes
    def test_the_closed_loop_from_an_unloaded_shape(self):
        native, shared = self.assert_agrees("heartbeat", {
            **HEART, "circulation.model": "closed-loop", "mesh.shape": "ellipsoid",
            **self.size({"time.end": 30, "mesh.spacing": 20, "cell.prepace_beats": 0},
                        {"time.end": 60}),
            "mesh.refine": 1, "circulation.lv.imaged_pressure": 0.3, "time.ep_dt": 1,
            "region.inner.depth": "0, 0.5", "region.inner.tension.t_ref": 60,
            "region.fast.surface": "lv", "region.fast.thickness": 4,
            "region.fast.tissue.intracellular": "1, 1, 1", "fibres.perturbation": 10},
            self.size(2, 3))
        one, other = (run.fields("unloaded.vtu")[0].points for run in (native, shared))
        np.testing.assert_allclose(other, one, atol=1e-5)

    @two_sizes
    def test_every_kind_of_body(self):
        for keys in [{"mesh.element": "tetrahedron", "mechanics.element": "taylor-hood",
                      "mesh.spacing": 2, "mesh.refine": 2, "time.end": 8},
                     {"material.density": 1000, "material.viscosity": 5, "time.tolerance": 1e-3,
                      "boundary.xmin.type": "sliding", "boundary.xmin.displacement": "0.1, 0, 0",
                      "boundary.xmin.ramp": 10, "boundary.zmax.spring": 2,
                      "boundary.zmax.directions": "normal", "boundary.ymin.pressure": 0.1},
                     {"splitting.scheme": "strang", "tension.update": "exp2", "bath.thickness": 1,
                      "probe.outside.position": "3, 2.5, 1", "stimulus.pace.border": "averaged"},
                     {"region.a.box": "4.5, 0, 0, 6, 2, 2", "region.a.cell.model":
                      "tentusscher2006", "ecg.a.position": "20, 0, 0", "cell.quiet_change": 1},
                     {"mechanics.law": "none", "tissue.model": "monodomain"}]:
            self.assert_agrees("slab-free-contraction", {
                **SLAB, **self.size({"time.end": 12}, {}), **keys}, 3)

    @two_sizes
    def test_the_staggered_methods(self):
        moving = {"tissue.deformation": "collifranzone", "tissue.convection": "true",
                  "cell.model": "tentusscher2006", "tissue.tolerance": 1e-7,
                  "time.end": self.size(4, 10),
                  "region.a.box": "4.5, 0, 0, 6, 2, 2", "region.a.cell.type": "endo"}
        for keys in [{"splitting.scheme": "bpr353", "splitting.sweeps": 2, "time.ep_dt": 0.1,
                      "cell.location": "points", "time.end": 2},
                     {"splitting.scheme": "collifranzone", "tissue.potentials": "decoupled",
                      "bath.thickness": 1, "sac.currents": "both"},
                     {"tissue.potentials": "decoupled", "tissue.stepping": "crank-nicolson",
                      "tissue.velocities": "2, 2, 1", "time.ep_dt": 0.1}]:
            self.assert_agrees("slab-free-contraction", {**SLAB, **moving, **keys},
                               self.size(2, 3))
        keys = {**WAVE, "tissue.potentials": "decoupled"}
        self.assert_same(self.simulate("niederer2011-grid", keys),
                         self.on(3, "niederer2011-grid",
                                 {**keys, "tissue.preconditioner": "schwarz"}))

    @two_sizes
    def test_filaments_across_ranks(self):
        native, shared = self.assert_agrees(self.write("spiral.ini", SPIRAL), {
            **self.size({"time.end": 120, "mesh.shape": "sheet", "mesh.spacing": 3},
                        {"time.end": 160}),
            "tissue.solver": "iterative", "tissue.tolerance": 1e-8}, 3)
        one, other = (np.sort(np.loadtxt(run.folder / "filaments.csv", delimiter=",", skiprows=1),
                              axis=0) for run in (native, shared))
        self.assertGreater(len(one), 0)
        np.testing.assert_allclose(other, one, atol=1e-4)

    def test_two_unrelated_meshes(self):
        fine = self.generate("slab", {"mesh.size": "6, 2, 2", "mesh.spacing": 0.7,
                                      "mesh.element": "tetrahedron"})
        self.assert_agrees("slab-free-contraction",
                           {**SLAB, "mesh.ep_file": self.write("fine.msh", fine.text())}, 3)

    @two_sizes
    def test_two_unrelated_hearts_with_regions_and_nodal_fibres(self):
        self.command("mesh", "generate", "biventricle", "--set=mesh.element=tetrahedron",
                     f"--set=mesh.spacing={self.size(10, 7)}", "--out", "a.vtu")
        grid = meshio.read(self.folder / "a.vtu")
        x, y, z = grid.points.T
        meshio.write(self.folder / "b.vtu", meshio.Mesh(
            grid.points, [("tetra", grid.cells_dict["tetra"])],
            {"fibre": np.column_stack([-y, x, 0.3 * z + 20])},
            {"tag": [np.where(x[grid.cells_dict["tetra"]].mean(axis=1) > 5, 71, 72)]}))
        native, shared = self.assert_agrees("heartbeat", {
            **HEART, "time.end": self.size(15, 30), "mesh.ep_file": "b.vtu",
            "fibres.file": "b.vtu", "fibres.perturbation": 5,
            "region.right.tags": 71, "region.right.tension.t_ref": 30,
            "region.inner.depth": "0, 0.4", "region.inner.tissue.intracellular": "1, 1, 1",
            "probe.a.position": ", ".join(map(str, grid.points[40]))}, 4)
        np.testing.assert_allclose(read_series(shared.folder), read_series(native.folder),
                                   rtol=1e-4, atol=1e-4)
        frames = [np.sort(vtk_to_numpy(read_grid(path).GetCellData().GetArray("sheet")), axis=0)
                  for path in (native.folder / "fibres.vtu", shared.folder / "fibres.pvtu")]
        np.testing.assert_allclose(*frames, atol=1e-6)

    def test_a_mesh_of_one_element(self):
        self.assert_agrees("slab-free-contraction", {**SLAB, "mesh.spacing": 6, "mesh.refine": 2},
                           2)

    @two_sizes
    def test_a_mesh_and_fibres_from_files(self):
        keys = {**HEART, **self.size({"time.end": 10, "cell.prepace_beats": 0},
                                     {"time.end": 30, "mesh.refine": 1})}
        self.command("mesh", "generate", "biventricle", "--set=mesh.spacing=14", "--out", "a.vtu")
        self.command("mesh", "fibres", "a.vtu", "--set", "fibres.helix_endo=30", "--out", "b.vtu")
        self.assert_agrees("heartbeat", {**keys, "mesh.file": "a.vtu", "fibres.file": "b.vtu"}, 3)

    def test_cables_sheets_and_electrodes(self):
        cable = self.write("cable.ini", CABLE)
        for keys in [{"tissue.stepping": "explicit", "tissue.mass": "lumped", "time.ep_dt": 0.02},
                     {"tissue.model": "bidomain", "bath.thickness": 2, "mesh.refine": 1,
                      "electrode.g.type": "ground", "electrode.g.surface": "bath_xmin",
                      "electrode.live.surface": "bath_xmax", "electrode.live.current": 5}]:
            self.assert_agrees(cable, {**keys, "time.end": 5, "tissue.solver": "iterative"}, 3)
        self.assert_agrees("pathmanathan2014-bath", {}, 3)
        self.assert_agrees("manufactured-bidomain", {}, 2)

    def test_a_model_file_that_each_rank_compiles(self):
        self.use_portable_kernels()
        text = (Path(__file__).parents[2] / "models/bueno2008.mmt").read_text()
        cable = self.write("cable.ini", CABLE)
        keys = {"time.end": 5, "tissue.solver": "iterative"}
        self.assert_same(self.simulate(cable, keys),
                         self.on(3, cable, {**keys, "cell.model": self.write("own.mmt", text)}))

    @two_sizes
    def test_threads_within_ranks_change_no_bit(self):
        keys = {**WAVE, **REPEATABLE, "mesh.spacing": self.size(1.5, 1), "mesh.refine": 2,
                "time.end": 0.2}
        one, two = (self.on(2, "niederer2011-grid", keys, "--threads", n) for n in (1, 2))
        self.assertEqual(two.summary["threads"], 2)
        self.assert_same_bits(one, two)

    @two_sizes
    def test_a_run_repeats_where_many_ranks_share_a_node(self):
        keys = {**SLAB, **REPEATABLE, "mesh.refine": 1, "time.end": 2}
        self.assert_same_bits(*(self.on(self.size(4, 7), "slab-free-contraction", keys)
                                for _ in range(2)))

    @two_sizes
    def test_lent_cells_change_no_bit(self):
        zones = {"region.a.box": "0, 0, 0, 2, 2, 2", "region.a.cell.model": "tentusscher2006"}
        for ranks, threads, keys in [
                (2, 2, {**zones, "cell.quiet_change": 1, "splitting.scheme": "strang",
                        "mesh.refine": self.size(1, 2)}),
                (3, 1, {**zones, "cell.integrator": "cvode", "time.end": self.size(1, 2),
                        "time.dt": self.size(1, 2), "time.ep_dt": 0.125}),
                *self.size([], [(19, 1, {"tension.model": "none", "mechanics.law": "none",
                                         "mesh.refine": 2})])]:
            with self.subTest(ranks=ranks):
                kept, lent = (self.on(ranks, "slab-free-contraction", {
                    **SLAB, **REPEATABLE, "time.end": 6, **keys, "solver.lend_cells": choice},
                    "--threads", threads) for choice in ("false", "true"))
                self.assertEqual(kept.summary["lent_cells"], 0)
                self.assertGreater(lent.summary["lent_cells"], 0)
                self.assertEqual(lent.summary["cell_steps"], kept.summary["cell_steps"])
                self.assert_same_bits(kept, lent)
