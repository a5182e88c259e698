// The tables of joints and members at the last step, and the diagrams of one member.
"use strict";

/** Three columns of a vector. What is round-off against the largest of all rows reads 0. */
function vectorColumns(name, nRows, componentOf, leastScale = 0) {
  const scale = Math.max(leastScale, largestComponent(nRows, componentOf));
  return range(3).map((d) => ({
                        heading: `${name} ${"xyz"[d]}`,
                        valueAt: (row) => withoutRoundOff(componentOf(row, d), scale),
                      }));
}

function largestComponent(nRows, componentOf) {
  return largestOf(range(3).map((d) => range(nRows).map((row) => Math.abs(componentOf(row, d)))));
}

function displacementsChapter() {
  const motions = answer.spectrum?.joints ?? frames.at(-1).joints;
  const component = (first) => (joint, d) => motions[6 * joint + first + d];
  const columns = [
    {heading: "Distance", valueAt: (joint) => vectorAt(motions, joint, 6).length()},
    ...vectorColumns("Along", nJoints, component(0)),
    ...vectorColumns("About", nJoints, component(3)),
  ];
  return [
    note(
      `${answer.spectrum ? "The peaks" : "At the last step"}, in global directions. ` +
      "A rotation is its axis times its angle in radians."),
    namedTable({id: "joint-table", title: "Joint", names: data.joints.names, columns, sortedBy: 1}),
  ];
}

function reactionsChapter() {
  const names = supportedJoints.map((joint) => data.joints.names[joint]);
  const component = (first) => (row, d) => answer.reactions[6 * row + first + d];
  const leastMoment = largestComponent(names.length, component(0)) * (data.members.lengths[0] ?? 0);
  const columns = [
    ...vectorColumns("Force", names.length, component(0)),
    ...vectorColumns("Moment", names.length, component(3), leastMoment),
  ];
  return [
    note(
      answer.spectrum ? "The peaks, in global directions." :
                        "What the supports exert on the structure at the last step, in global " +
          "directions, about the displaced joint."),
    namedTable({id: "reaction-table", title: "Joint", names, columns}),
  ];
}

/** It is infinite for a member that stays straight. */
function spanOverDeflection(member) {
  return answer.deflections.spans[member] / answer.deflections.values[member];
}

function memberTable(id, columns, options) {
  return namedTable(
    {id, title: "Member", names: data.part_names.slice(0, nMembers), columns, ...options});
}

function membersChapter() {
  const {sections, lengths} = data.members;
  const columns = [
    {heading: "Section", valueAt: (member) => data.sections[sections[member]]?.name ?? ""},
    {heading: "Length", valueAt: (member) => lengths[member]},
    {heading: "Deflection", valueAt: (member) => answer.deflections.values[member]},
    {heading: "Span / deflection", valueAt: spanOverDeflection, isLeastFirst: true},
    {heading: "von Mises", valueAt: (member) => answer.stresses[member]},
  ];
  return [
    note(
      (answer.peaks ? "The deflection spans all steps; the stress is that of the last. " :
                      "At the last step. ") +
      "The deflection is the largest distance of the axis from the line " +
      "between its displaced ends. Click a heading to sort, and again to reverse."),
    memberTable("member-table", columns, {sortedBy: 5}),
  ];
}

function memberCharts(member, diagrams) {
  const [from, to] =
    [0, 1].map((end) => data.joints.names[data.links.joints[firstLinks[member] + end]]);
  // An envelope goes out along its upper line, and comes back along its lower one.
  const lists = Diagrams.shownResultants().map(
    (_, r) => diagrams.lines(member, r).flatMap((line, i) => (i === 0 ? line : line.reverse())));
  // What is tiny beside the member's other forces should not look like a diagram.
  const leastSpan = 1e-6 * largestOf([lists.flat().map(({value}) => Math.abs(value))]);
  const charts = lists.map((points, r) => {
    const [x, y] = [points.map(({at}) => at), points.map(({value}) => value)];
    const tipOf = (i) => `At ${formatNumber(x[i])}: ${formatNumber(y[i])}`;
    const {symbol, name} = resultants[r];
    const names = {xName: `from ${from} to ${to}`, yName: `${symbol}, ${name}`};
    const filling = envelope ? {isClosed: true} : {isFilled: true};
    return lineChart({x, y, ...names, width: 350, height: 180, ...filling, tipOf, leastSpan});
  });
  return [
    html("h3", {}, `Along ${data.part_names[member]}`), html("div", {class: "columns"}, charts)
  ];
}

function memberForcesChapter() {
  const diagrams = Diagrams.at(answer.steps);
  const pairs = (words, valueOf) => Diagrams.shownResultants().flatMap(
    ({symbol}, r) => words.map(
      (word, i) => ({heading: `${symbol} ${word}`, valueAt: (member) => valueOf(member, r, i)})));
  const extremes =
    pairs(["min", "max"], (member, r, i) => diagrams.extreme(member, r, 2 * i - 1).value);
  const ends = pairs(["start", "end"], (member, r, end) => diagrams.atEnd(member, r, end));

  const plots = html("div", {id: "diagrams"});
  const onPick = (member) => plots.replaceChildren(...memberCharts(member, diagrams));
  onPick(bestIndex(nMembers, (member) => answer.stresses[member]));
  return [
    note("At the last step, in the section's present directions. Click a row for its diagrams."),
    html("h3", {}, "Extremes"),
    memberTable("extreme-table", extremes, {onPick}),
    html("h3", {}, "At the ends"),
    memberTable("end-table", ends, {onPick}),
    plots,
  ];
}
