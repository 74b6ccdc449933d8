"""Stress, strain and J against closed forms and balances; output.fields and the tables."""
import itertools
import re
import shutil

import numpy as np

from browser import Browser
from harness import CABLE, SOURCE, TINY_SLAB, CommandTest, Run, long_only, sets, two_sizes

ALL = {"output.fields": "cauchy_stress_kPa, fibre_stress_kPa, green_strain, jacobian"}
AXES = ["xx", "yy", "zz", "xy", "yz", "xz"]
# Columns are the fibre, the sheet and the normal. None lies along an axis.
FRAME = np.array([[2, 2, 1], [-2, 1, 2], [1, -2, 2]]).T / 3
BULK, TENSION, SHARES = 50, 4, [1, 0.3, 0.1]
# kPa. With Holzapfel and Ogden's own a, the sheared block buckles under its tension.
MATRIX = 1
BLOCK = f"""[time]\nend = 2\n[cell]\nmodel = none\n[mesh]\nshape = slab\nsize = 1, 1, 2
spacing = 1\n[fibres]\ndirection = 2, 2, 1\nsheet = -2, 1, 2\n[mechanics]\ntolerance = 1e-10
[tension]\nprescribed = {TENSION}\ncourse = t / 2\ngamma_s = {SHARES[1]}\ngamma_n = {SHARES[2]}
[probe.p]\nposition = 0.3, 0.6, 1.2\n"""
# Tetrahedra have one stress each, so a file's element values are all that there is.
VENTRICLE = """[time]\nend = 360\ndt = 6\n[mesh]\nshape = ellipsoid\nradius = 7\nlength = 17
wall = 3\nbase_height = 5\nelement = tetrahedron\nspacing = 7\n[mechanics]\nlaw = guccione
element = stabilised\n[cell]\nmodel = none
[tension]\nprescribed = 70\ncourse = sin(pi * min(t, 300) / 300)^2
[boundary.base]\ntype = fixed\n[circulation]\nmodel = windkessel\n[circulation.lv]
filling_pressure = 1\nfilling_resistance = 60\narterial_pressure = 6\ncompliance = 0.2
resistance = 6000\n[output]\nfield_interval = 6\nfields = cauchy_stress_kPa\n"""
TWITCH = {**TINY_SLAB, "time.end": 40, "time.dt": 2, "mesh.element": "tetrahedron",
          "mesh.refine": 0, "fibres.perturbation": 40}


def guccione(E):
    exponents = np.array([[20, 4, 4], [4, 4, 4], [4, 4, 4]])
    return 0.876 / 2 * (np.exp(np.sum(exponents * E**2)) - 1)


def holzapfel_ogden(E, J):
    def term(a, b, x):
        return a / (2 * b) * np.exp(b * x)
    C = 2 * E + np.eye(3)
    return (term(MATRIX, 8.023, np.trace(C) / J**(2 / 3) - 3) + term(0.216, 11.436, C[0, 1]**2)
            + term(18.472, 16.026, (C[0, 0] - 1)**2) * (C[0, 0].real > 1)
            + term(2.481, 11.12, (C[1, 1] - 1)**2) * (C[1, 1].real > 1))


ENERGIES = {
    "guccione": lambda E, J: guccione(E) + BULK * np.log(J)**2 / 2,
    "sundnes2014": lambda E, J: guccione(E) + BULK * (J * np.log(J) - J + 1),
    "holzapfel-ogden": lambda E, J: holzapfel_ogden(E, J) + BULK * (J**2 - 1 - 2 * np.log(J)) / 4}


def cauchy_stress(energy, F, pressure):
    """From the papers' energies, whose derivative by a complex step is exact."""
    def at(G):
        return energy(((G @ FRAME).T @ G @ FRAME - np.eye(3)) / 2, np.linalg.det(G))
    P = np.reshape([at(F + 1e-20j * step.reshape(3, 3)).imag / 1e-20 for step in np.eye(9)], (3, 3))
    directions = F @ FRAME / np.linalg.norm(F @ FRAME, axis=0)
    return (P @ F.T / np.linalg.det(F) - pressure * np.eye(3)
            + TENSION * directions @ np.diag(SHARES) @ directions.T)


def components(tensor):
    return np.array([tensor["xyz".index(i), "xyz".index(j)] for i, j in AXES])


def tensors(array):
    return array[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]].astype(float)


def boundaries(F, stress):
    """Supports, and the tractions of that stress, under which the block's deformation is F."""
    P, is_sheared = np.linalg.det(F) * stress @ np.linalg.inv(F).T, F[0, 2] != 0
    keys = {}
    for (d, axis), side in itertools.product(enumerate("xyz"), ["min", "max"]):
        face = {"traction": P[:, d] * (1 if side == "max" else -1), "ramp": 2}
        shift = (F - np.eye(3))[:, d] * [1, 1, 2][d] * (side == "max")
        if is_sheared and axis == "z":
            face = {"type": "fixed", "displacement": shift, "ramp": 2}
        elif not is_sheared and axis + side != "zmax":
            face.update(type="sliding", displacement=shift)
        for key, value in face.items():
            keys[f"boundary.{axis}{side}.{key}"] = (
                ", ".join(f"{x:.15g}" for x in value) if isinstance(value, np.ndarray) else value)
    return keys


def edges(grid, vectors):
    corners = vectors[grid.cells[0].data]
    return (corners[:, 1:] - corners[:, :1]).transpose(0, 2, 1)


def positions(grid):
    return grid.points + grid.point_data["displacement_mm"]


def weighted_stresses(grid):
    """Each tetrahedron's Cauchy stress times its deformed volume."""
    volumes = np.linalg.det(edges(grid, positions(grid))) / 6
    return tensors(grid.cell_data["cauchy_stress_kPa"][0]) * volumes[:, None, None]


def work(grid, motion):
    """The integral of the stress against the motion's gradient, in kPa mm^3."""
    return np.sum(weighted_stresses(grid)
                  * (edges(grid, motion) @ np.linalg.inv(edges(grid, positions(grid)))))


def swept_volume(grid, motion):
    """The integral of the motion's part into the wall, over the ventricle's endocardium."""
    is_inner = np.linalg.norm(grid.points / [7, 7, 17], axis=1) < 1.001
    cells = grid.cells[0].data[is_inner[grid.cells[0].data].sum(axis=1) == 3]
    cells = np.take_along_axis(cells, np.argsort(~is_inner[cells], axis=1), axis=1)
    a, b, c, outer = positions(grid)[cells.T]
    areas = np.cross(b - a, c - a) / 2
    areas *= np.sign(np.sum(areas * (outer - a), axis=1, keepdims=True))
    return np.sum(areas * motion[cells[:, :3]].mean(axis=1))


class ClosedForms(CommandTest):
    def check_block(self, F, keys, pressure):
        stress = cauchy_stress(ENERGIES[keys["mechanics.law"]], F, pressure)
        fibre = F @ FRAME[:, 0] / np.linalg.norm(F @ FRAME[:, 0])
        run = self.simulate(self.write("block.ini", BLOCK),
                            {**ALL, **keys, **boundaries(F, stress)})
        [grid] = run.fields("fields/000001.vtu")
        for name, columns, expected in [
                ("cauchy_stress_kPa", [f"cauchy_stress_{a}_kPa" for a in AXES], components(stress)),
                ("green_strain", [f"green_strain_{a}" for a in AXES],
                 components(F.T @ F - np.eye(3)) / 2),
                ("fibre_stress_kPa", ["fibre_stress_kPa"], fibre @ stress @ fibre),
                ("jacobian", ["jacobian"], np.linalg.det(F))]:
            np.testing.assert_allclose([run.traces[f"p.{column}"][-1] for column in columns],
                                       expected, rtol=0, atol=1e-7, err_msg=name)
            for values in [grid.point_data[name], grid.cell_data[name][0]]:
                np.testing.assert_allclose(values, np.broadcast_to(expected, values.shape),
                                           rtol=2e-7, atol=1e-7, err_msg=name)
        for name, direction in zip(["fibre", "sheet", "normal"], FRAME.T):
            self.assertLess(abs(grid.cell_data[name][0] - direction).max(), 1e-7)

    def test_a_stretched_and_a_sheared_block_for_every_element_and_law(self):
        """Hexahedra and tetrahedra take turns, so that each meets every element, law and load."""
        elements = [(name, False) for name in ["linear", "linear-p0", "stabilised", "quadratic",
                                               "quadratic-p0", "taylor-hood"]]
        elements += [("stabilised", True), ("taylor-hood", True)]
        loads = [np.diag([1.08, 1.02, 0.93]), np.array([[1, 0, 0.08], [0, 1, 0.05], [0, 0, 1.01]])]
        for (i, law), (element, is_incompressible), (j, F) in itertools.product(
                enumerate(ENERGIES), elements, enumerate(loads)):
            keys = {"mechanics.law": law, "mechanics.element": element,
                    "mesh.element": ["hexahedron", "tetrahedron"][(i + j) % 2],
                    "material.incompressible": is_incompressible}
            if law == "holzapfel-ogden":
                keys["material.a"] = MATRIX
            if is_incompressible:
                F = F / [1, 1, np.linalg.det(F)] if j == 0 else F - np.diag([0, 0, 0.01])
            else:
                keys["material.bulk_modulus"] = BULK
            with self.subTest(str(keys), sheared=j):
                self.check_block(F, keys, 1.5 * is_incompressible)


class Balances(CommandTest):
    @two_sizes
    def test_over_a_beat_the_power_of_the_stress_is_that_of_the_pressure(self):
        variants = [{"circulation.prestress": True, "material.viscosity": 100},
                    {"circulation.lv.imaged_pressure": 0.5}]
        for keys in variants[:self.size(1, 2)]:
            with self.subTest(str(keys)):
                run = self.simulate(self.write("ventricle.ini", VENTRICLE), keys)
                self.assertGreater(run.summary["cavities"]["lv"]["ejection_fraction"], 0.1)
                grids, pressure = run.fields(), run.traces["lv_pressure_kPa"]
                steps = [(n, positions(grids[step + 1]) - positions(grids[step]))
                         for step in range(len(grids) - 1) for n in (step, step + 1)]
                of_stress = np.array([work(grids[n], motion) for n, motion in steps])
                of_pressure = [pressure[n] * swept_volume(grids[n], motion) for n, motion in steps]
                self.assertLess(abs(of_stress - of_pressure).max(), 1e-4 * abs(of_stress).max())
                loop = 500 * np.diff(run.traces["lv_volume_mL"]) @ (pressure[1:] + pressure[:-1])
                self.assertAlmostEqual(of_stress.sum() / 2 / loop, 1, delta=0.01)

    def test_a_free_body_has_no_mean_stress_whatever_solves_it(self):
        """Any tension or rate but the solver's own would leave one."""
        for keys in [
                {"splitting.scheme": "strang", "tension.update": "exp2", "time.tolerance": 1e-3,
                 "region.scar.box": "0, 0, 0, 2, 2, 2", "region.scar.material.c": 5},
                {"splitting.scheme": "ars222", "time.ep_dt": 0.1, "time.end": 20},
                {"splitting.scheme": "monolithic", "splitting.tolerance": 1e-8, "time.end": 20},
                {"cell.location": "points"},
                {"cell.model": "none", "calcium.course": 0.4, "tension.model": "gerbi2018",
                 "tension.t_ref": "", "tension.slack_length": ""}]:
            with self.subTest(str(keys)):
                run = self.simulate("slab-free-contraction", {
                    **TWITCH, **ALL, "material.viscosity": 50, "output.field_interval": 0, **keys})
                first, last = map(weighted_stresses, run.fields())
                self.assertGreater(abs(last).max(), 1e-4)
                self.assertLess(abs(last.sum(axis=0)).max(), 1e-4 * abs(last).max())
                self.assertLess(abs(first).max(), 1e-12)


class Requests(CommandTest):
    def test_regions_keep_their_jump_and_their_tags_on_a_finer_or_an_unrelated_mesh(self):
        """Two layers side by side, stretched alike, of which one is three times as stiff."""
        mesh = self.generate("slab", {"mesh.size": "2, 2, 2", "mesh.spacing": 1})
        for cell in mesh.cells:
            if len(cell[2]) == 8:
                cell[1] = 71 if mesh.nodes[cell[2], 2].mean() > 1 else 70
        fine = self.generate("slab", {"mesh.size": "2, 2, 2", "mesh.spacing": 0.5,
                                      "mesh.element": "tetrahedron"})
        keys = {**ALL, "mesh.file": self.write("layers.msh", mesh.text()), "mesh.unit": "mm",
                "time.end": 1, "probe.corner.position": "2, 2, 2", "cell.prepace_beats": 0,
                "tension.model": "none", "material.bulk_modulus": 20,
                "region.stiff.material.bulk_modulus": 60,
                "region.stiff.tags": 71, "region.stiff.material.c": 3 * 0.876,
                "boundary.xmin.type": "sliding", "boundary.xmax.type": "sliding",
                "boundary.xmax.displacement": "0.2, 0, 0"}
        for more in [{}, {"mesh.ep_file": self.write("fine.msh", fine.text())}]:
            grid = self.simulate("slab-free-contraction", {**keys, **more}).fields()[-1]
            is_stiff = grid.points[grid.cells[0].data, 2].mean(axis=1) > 1
            stress = grid.cell_data["fibre_stress_kPa"][0]
            self.assertGreater(stress.min(), 1)
            np.testing.assert_allclose(stress / stress.min(), 1 + 2 * is_stiff, rtol=1e-5)
            if not more:
                np.testing.assert_array_equal(grid.cell_data["tag"][0], 70 + is_stiff)

    @long_only
    def test_ranks_write_what_one_process_does_and_paraview_reads_it(self):
        from vtkmodules.util.numpy_support import vtk_to_numpy
        from vtkmodules.vtkIOXML import vtkXMLGenericDataObjectReader

        def by_element(path):
            reader = vtkXMLGenericDataObjectReader()
            reader.SetFileName(str(path))
            reader.Update()
            grid = reader.GetOutput()
            corners = vtk_to_numpy(grid.GetCells().GetConnectivityArray()).reshape(-1, 4)
            table = np.column_stack([
                vtk_to_numpy(grid.GetPoints().GetData())[corners].mean(axis=1),
                vtk_to_numpy(grid.GetPointData().GetArray("cauchy_stress_kPa"))[corners].sum(1),
                *(vtk_to_numpy(grid.GetCellData().GetArray(name))
                  for name in ["cauchy_stress_kPa", "green_strain", "jacobian", "tag", "fibre"])])
            return table[np.lexsort(table[:, :3].round(6).T)]
        if "PETSc" not in self.command("--version").stdout:
            self.skipTest("this build has no PETSc")
        shape = {"mesh.size": "8, 2, 2", "mesh.element": "tetrahedron"}
        fine = self.write("fine.msh", self.generate("slab", {**shape, "mesh.spacing": 0.7}).text())
        for more in [{"mesh.refine": 1, "mechanics.element": "taylor-hood"},
                     {"mesh.ep_file": fine}]:
            keys = {**TWITCH, **ALL, **shape, "output.field_interval": 0, **more}
            self.ranks = 0
            alone = self.simulate("slab-free-contraction", keys)
            self.ranks = 3
            shared = self.simulate("slab-free-contraction", keys)
            self.assert_same_traces(alone, shared, 1e-4)
            np.testing.assert_allclose(by_element(shared.folder / "fields/000001.pvtu"),
                                       by_element(alone.folder / "fields/000001.vtu"), atol=1e-4)

    def test_a_wrong_name_or_a_field_that_the_case_lacks_is_refused(self):
        cable = self.write("cable.ini", CABLE)
        for case, name, message in [
                ("slab-free-contraction", "fiber_stress", "there is no field 'fiber_stress'"),
                ("slab-free-contraction", "jacobian, green_stain", "did you mean 'green_strain'?"),
                ("slab-free-contraction", "cauchy_stress", "did you mean 'cauchy_stress_kPa'?"),
                ("cell-free-contraction", "jacobian", "'jacobian' needs a mesh and a mechanics"),
                ("cell-free-contraction", "v_mV", "only a mesh has files of fields"),
                (cable, "cauchy_stress_kPa", "needs a mesh and a mechanics.law"),
                (cable, "ue_mV", "needs tissue.model = bidomain")]:
            text = self.refusal(case, {"output.fields": name})
            self.assertIn("output.fields", text)
            self.assertIn(message, text)
        self.assertIn("did you mean", self.command(
            "check", cable, "--set", "output.fields=jacobean", status=2).stderr)

    def test_a_resumed_run_may_ask_for_other_fields(self):
        def keys(end, fields):
            return {**TWITCH, "checkpoint.interval": 100, "material.viscosity": 50,
                    "output.interval": 1.5, "time.end": end, "output.fields": fields}
        later = "green_strain, fibre_stress_kPa"
        whole = self.simulate("slab-free-contraction", keys(30, later))
        folder = self.simulate("slab-free-contraction",
                               keys(20, "jacobian fibre_stress_kPa")).folder
        run = Run(folder, self.command("run", "slab-free-contraction", "--out", folder, "--resume",
                                       *sets(keys(30, later))))
        self.assertEqual(list(run.traces), list(whole.traces))
        for name, values in whole.traces.items():
            is_missing = (whole.traces["t_ms"] <= 20) & ("green_strain" in name)
            np.testing.assert_array_equal(run.traces[name], np.where(is_missing, np.nan, values),
                                          err_msg=name)
        np.testing.assert_array_equal(*(each.fields()[-1].point_data["green_strain"]
                                        for each in (run, whole)))
        self.check_report(run)

    def check_report(self, run):
        """Each track keeps its field over the resume, and a new one is blank before it."""
        if not shutil.which("chromium"):
            self.skipTest("Chromium is absent")
        page = Browser(self.folder / "profile")
        self.addCleanup(page.close)
        page.show(run.folder / "report.html")

        def greatest(name, time):
            return page.value(
                f"(a => String(Math.max(...a.fields.find(f => f.name == '{name}')"
                f".frames[a.times.indexOf({time})])))(readAnimation(data.picture))")
        _, middle, last = (grid.point_data for grid in run.fields())
        for name, time, expected in [("fibre_stress_kPa", 20, middle["fibre_stress_kPa"].max()),
                                     ("green_strain_yz", 30, last["green_strain"][:, 4].max()),
                                     ("green_strain_yz", 20, np.nan)]:
            np.testing.assert_allclose(float(greatest(name, time)), expected, rtol=1e-5)
        page.choose("select", "Fibre stress (kPa)", "change")
        self.assertIn("Fibre stress (kPa)",
                      page.value("document.querySelector('.scale').innerText"))
        self.assertIn("Green strain xy", page.value(
            "[...document.querySelectorAll('figcaption')].map(c => c.textContent).join()"))
        self.assertEqual(page.complaints(), [])

    def test_the_manual_has_what_a_run_writes_and_a_request_changes_nothing_else(self):
        page = self.command("manual", "quantities").stdout
        self.assertEqual((SOURCE / "docs/quantities.md").read_text(), page,
                         "myosplit manual quantities >docs/quantities.md")
        names = re.findall(r"(?m)^\| `(.*?)`", page)
        keys = {"time.end": 12, "probe.p.position": "0, 0, -18"}
        case = self.write("ventricle.ini", VENTRICLE)
        plain = self.simulate(case, {**keys, "output.fields": ""})
        run = self.simulate(case, {**keys, **ALL})
        self.assertEqual(plain.fields()[-1].cell_data, {})
        for name, values in plain.traces.items():
            np.testing.assert_array_equal(run.traces[name], values)
        self.assertLessEqual(set(run.fields()[-1].point_data), set(names))
        for path, found in [("cavities.VENTRICLE.", run.summary["cavities"]["lv"]),
                            ("probes.PROBE.", run.summary["probes"]["p"])]:
            self.assertEqual([path + key for key in found],
                             [name for name in names if name.startswith(path)])
