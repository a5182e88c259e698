// The tables of the least and the greatest values over all combinations.
"use strict";

/** A member's quantities are the resultants, and then these two. */
const deflectionBound = resultants.length;
const stressBound = resultants.length + 1;

/** The least bound for the sign -1, and the greatest for 1. */
function boundIn({values, places, combinations: indices}, quantity, sign) {
  const i = 2 * quantity + (sign > 0 ? 1 : 0);
  return {value: values[i], at: places[i], combination: loadings[indices[i]].name};
}

function memberBound(member, quantity, sign) {
  return boundIn(envelope.members, (stressBound + 1) * member + quantity, sign);
}

/** The symbol of the larger bending moment, or that of the axial force if nothing bends. */
function leadingResultant() {
  const [m1, m2] = [4, 5].map((r) => Diagrams.at(Diagrams.steps().at(-1)).largestSize(r));
  return m1 + m2 === 0 ? "N" : m2 > m1 ? "M2" : "M1";
}

/** Both bounds of a quantity, each with the combination that gives it. */
function boundColumns(name, boundOf, signs = [-1, 1]) {
  return signs.flatMap(
    (sign) =>
      [{heading: `${name} ${sign < 0 ? "min" : "max"}`, valueAt: (row) => boundOf(row, sign).value},
       {
         heading: "under",
         valueAt: (row) => (boundOf(row, sign).value ? boundOf(row, sign).combination : "")
       },
  ]);
}

/** A table of the bounds of two vectors, which start at the quantity `first` of a joint. */
function jointBoundsTable(id, joints, first, vectorNames, lever) {
  const boundOf = (row, i, sign) => boundIn(envelope.joints, 12 * joints[row] + first + i, sign);
  const sizeOf = (row, i) => Math.max(-boundOf(row, i, -1).value, boundOf(row, i, 1).value);
  const sizes = [0, 3].map((i) => largestComponent(joints.length, (row, d) => sizeOf(row, i + d)));
  const scales = [Math.max(sizes[0], sizes[1] / lever), Math.max(sizes[1], sizes[0] * lever)];
  const columns = range(6).flatMap((i) => {
    const vector = Math.floor(i / 3);
    const cleaned = (row, sign) => {
      const bound = boundOf(row, i, sign);
      return {...bound, value: withoutRoundOff(bound.value, scales[vector])};
    };
    const isZero = joints.every((_, row) => !withoutRoundOff(sizeOf(row, i), scales[vector]));
    return isZero ? [] : boundColumns(`${vectorNames[vector]} ${"xyz"[i % 3]}`, cleaned);
  });
  const names = joints.map((joint) => data.joints.names[joint]);
  return namedTable({id, title: "Joint", names, columns});
}

function displacementBoundsChapter() {
  const lever = 1 / (data.members.lengths[0] ?? 1);
  return [
    note("In global directions. Components that are zero throughout are left out."),
    jointBoundsTable("joint-table", range(nJoints), 0, ["Along", "About"], lever),
  ];
}

function reactionBoundsChapter() {
  const lever = data.members.lengths[0] ?? 1;
  return [
    note("What the supports exert on the structure. Each bound has its own combination."),
    jointBoundsTable("reaction-table", supportedJoints, 6, ["Force", "Moment"], lever),
  ];
}

function memberBoundsChapter() {
  const {sections, lengths} = data.members;
  const boundOf = (quantity) => (member) => memberBound(member, quantity, 1);
  const deflectionOf = (member) => {
    const bound = memberBound(member, deflectionBound, 1);
    return {...bound, value: bound.value > 1e-12 * lengths[member] ? bound.value : 0};
  };
  const hasStresses = range(nMembers).some((m) => Number.isFinite(boundOf(stressBound)(m).value));
  const columns = [
    {heading: "Section", valueAt: (member) => data.sections[sections[member]]?.name ?? ""},
    {heading: "Length", valueAt: (member) => lengths[member]},
    ...boundColumns("Deflection", deflectionOf, [1]),
    {
      heading: "Length / deflection",
      valueAt: (member) => lengths[member] / deflectionOf(member).value,
      isLeastFirst: true,
    },
    ...(hasStresses ? boundColumns("von Mises", boundOf(stressBound), [1]) : []),
  ];
  return [
    note(
      "The deflection is the largest distance of the axis from the line between its displaced ends."),
    memberTable("member-table", columns, {sortedBy: hasStresses ? 6 : 3}),
  ];
}

function forceBoundsChapter() {
  const diagrams = Diagrams.at(0);
  const columns = resultants.flatMap(
    ({symbol}, r) => diagrams.largestSize(r) > 0 ?
      boundColumns(symbol, (member, sign) => diagrams.extreme(member, r, sign)) :
      []);
  const plots = html("div", {id: "diagrams"});
  const onPick = (member) => plots.replaceChildren(...memberCharts(member, diagrams));
  const leading = resultants.findIndex(({symbol}) => symbol === leadingResultant());
  const [least, greatest] = [-1, 1].map((sign) => diagrams.overallExtreme(leading, sign));
  onPick((-least.value > greatest.value ? least : greatest).member);
  return [
    note("Forces that are zero throughout are left out. Click a row for its diagrams."),
    memberTable("extreme-table", columns, {onPick}),
    plots,
  ];
}
