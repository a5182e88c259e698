// Reactions and member forces at the last step.
"use strict";

const resultants = [
  ["N", "axial force"],
  ["V1", "shear along 1"],
  ["V2", "shear along 2"],
  ["T", "torque"],
  ["M1", "moment about 1"],
  ["M2", "moment about 2"],
  ["B", "bimoment"],
];

function reactionsChapter() {
  return [
    note(
      "What the supports exert on the structure at the last step, in global " +
      "directions, about the displaced joint."),
    namedTable({
      id: "reaction-table",
      headings: ["Joint", "Force x", "Force y", "Force z", "Moment x", "Moment y", "Moment z"],
      names: supportedJoints.map((joint) => data.joints.names[joint]),
      valueAt: (row, column) => answer.reactions[6 * row + column],
    }),
  ];
}

function memberDiagrams(member, nResultants) {
  const {counts, diagrams} = answer.forces;
  const heading = html("h3", {}, `Along ${data.part_names[member]}`);
  if (counts[member] === 0)
    return [
      heading,
      note(
        "In a model this large, only the most stressed members have diagrams. " +
        "See member_forces.csv.")
    ];
  const first = startsOf(counts)[member];
  const column = (k) => range(counts[member]).map((i) => diagrams[8 * (first + i) + k]);
  const [from, to] =
    [0, 1].map((end) => data.joints.names[data.links.joints[firstLinks[member] + end]]);
  const x = column(0);
  // Round-off should not look like a diagram.
  const leastSpan =
    1e-6 * largestOf([answer.forces.extremes.slice(7 * member, 7 * member + 7).map(Math.abs)]);
  const charts = resultants.slice(0, nResultants).map(([symbol, name], k) => {
    const y = column(k + 1);
    const tipOf = (i) => `At ${formatNumber(x[i])}: ${formatNumber(y[i])}`;
    const names = {xName: `from ${from} to ${to}`, yName: `${symbol}, ${name}`};
    return lineChart({x, y, ...names, width: 350, height: 180, isFilled: true, tipOf, leastSpan});
  });
  return [heading, html("div", {class: "columns"}, charts)];
}

function memberForcesChapter() {
  const {extremes} = answer.forces;
  const hasBimoments = extremes.some((value, i) => i % 7 === 6 && value !== 0);
  const nResultants = hasBimoments ? 7 : 6;
  const plots = html("div", {id: "diagrams"});
  const show = (member) => plots.replaceChildren(...memberDiagrams(member, nResultants));
  show(bestIndex(nMembers, (member) => answer.stresses[member]));
  return [
    note(
      "At the last step, in the section's present directions: the value of largest size " +
        "among the ends and middles of each member's elements. " +
        "Click a heading to sort, and a row for its diagrams.",
      ),
    namedTable({
      id: "member-table",
      headings:
        ["Member", "von Mises", ...resultants.slice(0, nResultants).map(([symbol]) => symbol)],
      names: data.part_names.slice(0, nMembers),
      valueAt: (member, column) =>
        (column === 0 ? answer.stresses[member] : extremes[7 * member + column - 1]),
      sortedBy: 1,
      onPick: show,
    }),
    plots,
  ];
}
