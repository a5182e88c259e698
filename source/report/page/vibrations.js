// Natural frequencies, and the peaks under a response spectrum.
"use strict";

function vibrationText({frequency, effective_mass: masses}) {
  const shares =
    masses.map((mass, d) => `${"xyz"[d]} ${((100 * mass) / answer.mass).toFixed(1)} %`);
  return `Frequency ${formatNumber(frequency)}, period ${formatNumber(1 / frequency)}` +
    (answer.mass > 0 ? `. Effective mass: ${shares.join(", ")}` : "");
}

function frequenciesChapter() {
  const sums = [0, 0, 0];
  const percent = (mass) => Number(((100 * mass) / answer.mass).toFixed(2));
  const rows = vibrations.map(({frequency, effective_mass: masses}, i) => {
    masses.forEach((mass, d) => (sums[d] += mass));
    return [String(i + 1), frequency, 1 / frequency, ...masses.map(percent), ...sums.map(percent)];
  });
  const alongAxes = (name) => [..."xyz"].map((axis) => `${name} ${axis}, %`);
  const columns = ["Frequency", "Period", ...alongAxes("Mass"), ...alongAxes("Sum")].map(
    (heading, i) => ({heading, valueAt: (row) => rows[row][i + 1]}));
  return [
    note(
      "Frequencies are in cycles per unit of time. The effective masses and their running sums " +
      `are shares of the whole mass, ${formatNumber(answer.mass)}.`),
    namedTable({id: "frequency-table", title: "Mode", names: rows.map(([name]) => name), columns}),
  ];
}

function spectrumChapter() {
  const {base} = answer.spectrum;
  const [force, moment] = [base.slice(0, 3), base.slice(3)].map(
    (vector) => vector.map((size) => withoutRoundOff(size, 1e4 * Math.max(...vector))));
  const rows = [["Base shear", ...force], ["Base moment, about the origin", ...moment]];
  return [
    note(
      "These and the tables below are the peaks under the spectrum, combined over the modes by " +
      "CQC. They act either way, not all at one time, and leave out the model's loads."),
    html(
      "div", {class: "columns"}, copiedTable("base-shear", ["Peak", "x", "y", "z"], rows),
      copiedTable("key-figures", ["Peak", "Value", "Where"], motionRows())),
  ];
}

function spectrumForcesChapter() {
  const diagrams = Diagrams.at(answer.steps);
  const columns = Diagrams.shownResultants().map(
    ({symbol}, r) =>
      ({heading: symbol, valueAt: (member) => diagrams.extreme(member, r, 1).value}));
  const plots = html("div", {id: "diagrams"});
  const onPick = (member) => plots.replaceChildren(...memberCharts(member, diagrams));
  const leading = resultants.findIndex(({symbol}) => symbol === leadingResultant());
  onPick(diagrams.overallExtreme(leading, 1).member);
  return [
    note("The largest peak along each member. Click a row for its diagrams."),
    memberTable("extreme-table", columns, {onPick}),
    plots,
  ];
}
