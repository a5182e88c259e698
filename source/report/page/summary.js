// How the run has ended, its key figures, and the sections.
"use strict";

/** Values that are round-off against the scale read 0. */
function formatList(values, scale = 0) {
  return values?.map((value) => formatNumber(withoutRoundOff(value, scale))).join(", ") ?? "–";
}

function statusText() {
  const counts = [
    [nJoints, "joint"],
    [nMembers, "member"],
    [data.part_names.length - nMembers, "solid"],
    [data.ties.length, "tie"],
    [data.sections.length, "section"],
  ];
  const size = counts.filter(([count]) => count > 0).map((pair) => formatCount(...pair)).join(", ");
  if (data.loadings) return `${combinationsText()} ${size}.`;
  if (!answer) return `${data.error ? "Not valid" : "Checked"}, and not solved. ${size}.`;
  if (nJoints + data.part_names.length === 0) return `${size}.`;
  const place = dynamics ? `the time ${formatNumber(dynamics.time, 6)}` :
                           `the load factor ${formatNumber(answer.load_factor, 6)}`;
  const reached = `${place} after ${formatCount(answer.steps, "step")}`;
  const collapse = answer.yielding?.collapse_factor;
  if (collapse !== undefined) return `Collapses at the factor ${formatNumber(collapse)}. ${size}.`;
  if (!answer.converged) return `Ended early, at ${reached}. ${size}.`;
  if (answer.buckling_factors.length > 0)
    return `Found ${formatCount(answer.n_modes, "buckling mode")}. ${size}.`;
  if (answer.spectrum)
    return `Combined ${formatCount(answer.n_modes, "mode")} under a response spectrum. ${size}.`;
  if (vibrations.length > 0)
    return `Found ${formatCount(answer.n_modes, "mode")} of vibration. ${size}.`;
  return `Solved up to ${reached}. ${size}.`;
}

function messages() {
  const sentence = (kind, text) =>
    html("p", {class: kind.toLowerCase()}, html("b", {}, `${kind}: `), text);
  return [
    data.error && sentence("Error", data.error),
    ...data.warnings.map((text) => sentence("Warning", text)),
    ...data.findings.filter((finding) => !finding.is_warning)
      .map(({message}) => html("p", {class: "remark"}, html("b", {}, "Note: "), message)),
  ];
}

function placeText(part, at) {
  return data.part_names[part] +
    (part < nMembers ? `, at ${formatNumber(at, 3)} of its length` : "");
}

function motionRows() {
  const {distance, joint, part, at, time} = answer.largest_displacement;
  const where = joint === undefined ? placeText(part, at) : `joint ${data.joints.names[joint]}`;
  const when = time === undefined ? "" : `, at the time ${formatNumber(time)}`;
  const rows = [["Largest displacement", distance, where + when]];
  const worst = answer.most_deflected;
  if (worst === undefined) return rows;
  const {values, places} = answer.deflections;
  const largest = bestIndex(nMembers, (member) => values[member]);
  const ratio = `span / ${formatNumber(spanOverDeflection(worst), 3)}`;
  return [
    ...rows,
    ["Largest deflection", values[largest], placeText(largest, places[largest])],
    ["Worst against its span", ratio, placeText(worst, places[worst])],
  ];
}

function totalsTable() {
  if (!answer.totals)
    return note("A solid's own supports report no reaction, so the totals are not known.");
  const scale = 100 * largestOf([answer.totals.map(Math.abs)]);
  const forces = answer.totals.map((force) => withoutRoundOff(force, scale));
  const rows = [["Total load", ...forces.slice(0, 3)], ["Sum of reactions", ...forces.slice(3)]];
  return copiedTable("totals", ["Force", "x", "y", "z"], rows);
}

function summaryChapter() {
  const {balance, stresses} = answer;
  const rows = [
    dynamics ? ["Time", dynamics.time, ""] : ["Load factor", answer.load_factor, ""],
    ...motionRows()
  ];
  if (stresses.some(Number.isFinite)) {
    const part = bestIndex(stresses.length, (i) => stresses[i]);
    const name = dynamics ? "von Mises stress at the end" : "Largest von Mises stress";
    rows.push([name, stresses[part], data.part_names[part]]);
  }
  if (answer.yielding) rows.push(...yieldingRows());
  if ("mass" in answer)
    rows.push(answer.mass > 0 ? ["Mass", answer.mass, ""] : ["Mass", "–", "no density is given"]);
  const checks = [
    ["Sum of forces", formatNumber(balance.relative_force, 2), formatList(balance.force)],
    ["Sum of moments", formatNumber(balance.relative_moment, 2), formatList(balance.moment)],
    ["Constraint residual", formatNumber(balance.constraint_residual, 2), ""],
  ];
  const span = answer.peaks ? "Over all steps" : "At the last step";
  const forces =
    dynamics ? "loads, reactions and inertia at the last step," : "loads and reactions";
  const shape = answer?.is_first_order ? "shape at rest" : "deformed shape";
  return html(
    "div", {class: "columns"}, copiedTable("key-figures", [span, "Value", "Where"], rows),
    !dynamics && totalsTable(),
    html(
      "div", {}, plainTable("balance", ["Balance", "Relative", "x, y, z"], checks),
      note(`Of all ${forces} in the ${shape}. All should be near zero.`)));
}

function bucklingChapter() {
  const rows = answer.buckling_factors.map((factor, i) => [String(i + 1), factor]);
  return copiedTable("buckling-factors", ["Mode", "Factor on the loads"], rows);
}

function sectionCard(section) {
  const width = Math.sqrt(section.area);
  const constants = [
    ["Area", section.area],
    [
      "Second moments ζ₁², ζ₂², ζ₁ζ₂",
      formatList(section.second_moments, section.principal_moments?.[1])
    ],
    ["Principal moments", formatList(section.principal_moments)],
    ["Principal angle, in radians", formatList([section.principal_angle], 1)],
    ["Elastic moduli about 1, 2", formatList(section.elastic_moduli)],
    ["Plastic moduli about 1, 2", formatList(section.plastic_moduli)],
    ["Torsion constant", section.torsion_constant],
    [
      "Warping constant",
      formatList([section.warping_constant], 1e-3 * section.principal_moments?.[1] * section.area)
    ],
    ["Shear areas", formatList(section.shear_areas)],
    ["Centroid", formatList(section.centroid, width)],
    ["Shear centre", formatList(section.shear_center, width)],
    ["The member's axis", formatList(section.origin, width)],
    ["Axial and shear modulus", formatList([section.axial_modulus, section.shear_modulus])],
  ];
  const components = ["u1", "u2", "u3", "r1", "r2", "r3"];
  const diagonal = section.stiffness?.map((row, i) => Math.sqrt(row[i]));
  const stiffness = section.stiffness?.map(
    (row, i) =>
      [components[i], ...row.map((entry, j) => formatList([entry], diagonal[i] * diagonal[j]))]);
  const picture = section.picture ?
    html(
      "img",
      {src: `data:image/svg+xml,${encodeURIComponent(section.picture)}`, alt: section.name}) :
    note(`A run that solves writes the picture to ${section.picture_file}.`);
  return html(
    "div", {class: "section columns"}, picture,
    html(
      "div", {}, html("h3", {}, section.name), plainTable(false, [], constants),
      stiffness &&
        html(
          "details", {}, html("summary", {}, "Stiffness"),
          plainTable(false, ["", ...components], stiffness))));
}

function sectionTable() {
  const constants = {
    "Area": (section) => section.area,
    "Inertia 1": (section) => section.second_moments?.[1],
    "Inertia 2": (section) => section.second_moments?.[0],
    "Elastic modulus 1": (section) => section.elastic_moduli?.[0],
    "Elastic modulus 2": (section) => section.elastic_moduli?.[1],
    "Plastic modulus 1": (section) => section.plastic_moduli?.[0],
    "Plastic modulus 2": (section) => section.plastic_moduli?.[1],
    "Torsion constant": (section) => section.torsion_constant,
  };
  const columns = Object.entries(constants).map(
    ([heading, of]) => ({heading, valueAt: (i) => of(data.sections[i])}));
  const names = data.sections.map(({name}) => name);
  return namedTable({id: "section-table", title: "Section", names, columns});
}

function sectionsChapter() {
  const cards = html("div");
  const show = (shown) =>
    cards.replaceChildren(...shown.map((i) => sectionCard(wholeRun.sections[i])));
  const pager = new Pager("section", data.sections.map(({name}) => name), 4, show);
  pager.turnTo(0);
  return [sectionTable(), pager.node, cards];
}
