// The sections of a run's report.

{{explorer}}
const MMHG = 0.133322387415;
const { summary, traces, picture } = data;
const cavities = Object.keys(summary.cavities), probes = Object.keys(summary.probes);

// The units in which the page shows what the files hold in others, with their factors.
const SHOWN = { fraction: ["%", 100], uM: ["µM", 1], deg: ["°", 1], count: ["", 1] };
const withUnit = ({ label, unit }, [shown] = SHOWN[unit] ?? [unit]) => (shown ? `${label} (${shown})` : label);

// The labelled indices of one group as rows, with a column for each [heading, object of the summary].
// More than two objects, such as many probes, get a row each instead.
function indexTable(path, title, columns, units = SHOWN) {
  const rows = Object.entries(data.indices[path]).filter(([, { label }]) => label).map(([name, index]) => {
    const [unit, factor] = units[index.unit] ?? [index.unit, 1];
    const cell = (value) => {
      if (Array.isArray(value)) return value.map((x) => x.toFixed(3)).join(", ");
      if (value === null || index.unit === "count") return value;
      return Math.abs(factor * value) < 10 ? format(factor * value, 3) : (factor * value).toFixed(1);
    };
    return [withUnit(index, [unit]), ...columns.map(([, object]) => cell(object[name]))];
  });
  const grid = [[title, ...columns.map(([name]) => name)], ...rows];
  const [header, ...body] = columns.length > 2 ? grid[0].map((_, c) => grid.map((row) => row[c])) : grid;
  return columns.length ? table(header, body) : null;
}

// The same for a group that is one object, which the summary may lack.
const groupTable = (path, title) => (summary[path] ? indexTable(path, title, [["", summary[path]]]) : null);

function heading() {
  const mesh = summary.mesh;
  const size = mesh ? `${format(mesh.elements)} elements, ${format(mesh.fine_nodes)} nodes on the finest level` : cavities.length ? "the circulation alone" : "one cell";
  document.title = `${summary.case} – myosplit`;
  return html("header", {},
    html("h1", {}, summary.case),
    html("p", { class: "muted" }, `Status: ${summary.status} · ${format(summary.end_ms, 8)} ms · ${size} · myosplit ${summary.version}`),
    summary.error ? html("p", { class: "error" }, summary.error) : null,
    summary.notices.map((text) => html("p", { class: "notice" }, text)));
}

const volume = (name) => traces[`${name}_volume_mL`];
const pressure = (name) => traces[`${name}_pressure_kPa`].map((value) => value / MMHG);
const eachCavity = (x, y) => cavities.map((name) => ({ name: name.toUpperCase(), x: x(name), y: y(name) }));

const loop = () => plot("Pressure against volume", "Volume (mL)", "Pressure (mmHg)", eachCavity(volume, pressure), { times: traces.t_ms });

function ventricles() {
  if (!cavities.length) return null;
  return section("Ventricles", [
    picture ? null : loop(),
    plot("Pressure", "Time (ms)", "Pressure (mmHg)", eachCavity(() => traces.t_ms, pressure)),
    plot("Volume", "Time (ms)", "Volume (mL)", eachCavity(() => traces.t_ms, volume)),
    indexTable("cavities.VENTRICLE", "Last beat", cavities.map((name) => [name.toUpperCase(), summary.cavities[name]]), { ...SHOWN, kPa: ["mmHg", 1 / MMHG] }),
    ...cavities.map((name) => table([`${name.toUpperCase()} phase`, "From (ms)"],
      summary.cavities[name].phases.slice(-8).map((change) => [change.phase, format(change.start_ms, 8)]))),
  ]);
}

const columnsEnding = (ending) => Object.keys(traces).filter((column) => column.endsWith(ending));
const overTime = (column, name, scale = 1) => ({ name, x: traces.t_ms, y: traces[column].map((value) => value / scale) });

function circulation() {
  const pressures = (columns) => columns.map((column) => overTime(column, column.replace("_pressure_kPa", "").replace("_", " "), MMHG));
  const parts = columnsEnding("_pressure_kPa").filter((column) => !/^[lr]v_pressure/.test(column) && !column.includes("."));
  const groups = [["Left side's pressures", /^(la|lv|systemic_art|pulmonary_ven)/], ["Right side's pressures", /^(ra|rv|systemic_ven|pulmonary_art)/]];
  return section("Circulation", [
    ...groups.map(([title, pattern]) => [title, parts.filter((column) => pattern.test(column))])
      .filter(([, columns]) => columns.length).map(([title, columns]) => plot(title, "Time (ms)", "Pressure (mmHg)", pressures(columns))),
    traces.la_volume_mL ? plot("Atrial volumes", "Time (ms)", "Volume (mL)", ["la", "ra"].map((name) => overTime(`${name}_volume_mL`, name.toUpperCase()))) : null,
    traces.blood_volume_mL ? table(["", ""], [["All the blood (mL)", traces.blood_volume_mL.at(-1).toFixed(1)]]) : null,
    summary.closure?.beats ? groupTable("closure", "Periodicity") : null, groupTable("unloading", "Unloaded shape"), groupTable("prestress", "Prestress")]);
}

function wallMotion() {
  const motion = summary.wall_motion;
  const figures = motion?.beats.length ? [["At end-systole", motion], ["Peak", motion.peak]] : [["Peak", motion?.peak]];
  return motion ? section("Wall motion", [
    plot("Thickening and shortening", "Time (ms)", "From t = 0 (%)",
      [overTime("wall_thickening", "wall thickening", 0.01), overTime("long_axis_shortening", "long-axis shortening", 0.01)]),
    plot("Twist", "Time (ms)", "Apex against base (°)", [overTime("twist_deg", "twist")]),
    indexTable("wall_motion", "", figures)]) : null;
}

const leadPlots = () => columnsEnding(".ecg_mV").map((column) => plot(`Pseudo-ECG ${column.slice(0, -".ecg_mV".length)}`, "Time (ms)", "Potential (mV)", [overTime(column, "ECG")]));

function tissue() {
  if (!picture) return [];
  const rest = summary.activated_fraction < 1 ? "; on the maps of times the rest is grey" : "";
  return explorer(picture, cavities.length ? loop() : null, picture.maps.length ? `${format(100 * summary.activated_fraction)} % of the tissue activated${rest}. ` : "");
}

function reentry() {
  const found = summary.reentry;
  return found ? section("Re-entry", [plot("Filaments", "Time (ms)", "Number", [overTime("filaments", "filaments")]),
    groupTable("reentry", "After the last stimulus")]) : null;
}

function tracePlots() {
  return Object.entries(data.fields).map(([column, field]) => {
    const series = [[summary.mesh ? "mean" : "cell", column], ...probes.map((name) => [name, `${name}.${column}`])]
      .filter(([, key]) => Object.hasOwn(traces, key))
      .map(([name, key]) => ({ name, x: traces.t_ms, y: traces[key] }));
    const where = summary.mesh && series.length === 1 ? `, ${Object.hasOwn(traces, column) ? "tissue mean" : series[0].name}` : "";
    return series.length ? plot(field.label + where, "Time (ms)", withUnit(field), series) : null;
  });
}

function probeMotions() {
  return probes.filter((name) => Object.hasOwn(traces, `${name}.x_mm`)).map((name) => plot(`${name}: displacement`, "Time (ms)", "From t = 0 (mm)",
    [..."xyz"].map((axis) => ({ name: axis, x: traces.t_ms, y: traces[`${name}.${axis}_mm`].map((value, _, all) => value - all[0]) }))));
}

function solver() {
  const counts = [["Steps", "steps"], ["Cut steps", "cut_steps"], ["Rejected steps", "rejected_steps"], ["Newton iterations", "newton_iterations"],
    ["Line-search backtracks", "line_search_backtracks"], ["GMRES iterations", "gmres_iterations"],
    ["Factorisations", "factorisations"], ["Sweeps over the fields", "sweeps"], ["Diffusion steps", "diffusion_steps"],
    ["CG iterations", "cg_iterations"], ["Cell steps", "cell_steps"]];
  const stages = [...Object.entries(summary.stage_s), ["whole run", summary.wall_s]];
  return section("Solver", [
    table(["Work", "Count"], counts.map(([label, key]) => [label, summary[key]])),
    summary.coupling_error === null ? null : table(["Check", ""], [[`Coupling error, ${summary.mesh ? "estimated" : "measured"} (%)`, 100 * summary.coupling_error]]),
    table(["Stage", "Time (s)", "Share (%)"],
      stages.map(([name, time]) => [name, time.toFixed(2), (100 * time / summary.wall_s).toFixed(0)])),
    table(["Machine", ""], [["Back end", summary.backend], ["Ranks", summary.ranks],
      ["Threads on each", summary.threads], ["Kernels", summary.instruction_set],
      ["Peak memory (MB)", Math.round(summary.peak_memory_MB)]]),
  ]);
}

fill(document.querySelector("main"), {}, [
  heading(), section("Errors against the exact solution", [indexTable("errors.FIELD", "At the end", Object.entries(summary.errors ?? {}))]),
  ...tissue(), ventricles(), wallMotion(), circulation(), reentry(),
  section("Traces", [...leadPlots(), ...tracePlots(), ...probeMotions(), groupTable("action_potential", "First beat"),
    indexTable("probes.PROBE", "Probe", Object.entries(summary.probes)), indexTable("regions.REGION", "Region", Object.entries(summary.regions ?? {}))]),
  solver(), papers(summary.references),
  html("section", {}, html("h2", {}, "Settings"), html("pre", {}, data.settings)),
]);
clock.set(clock.time);
