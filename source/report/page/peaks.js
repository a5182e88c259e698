// The tables of a dynamic analysis over all its steps.
"use strict";

/** The least value of a quantity of the "joints" or "members" for the sign -1, or the greatest. */
function peakOf(parts, quantity, sign) {
  const i = 4 * quantity + 1 + sign;
  return {value: answer.peaks[parts][i], time: answer.peaks[parts][i + 1]};
}

function peakSize(parts, quantity) {
  return Math.max(-peakOf(parts, quantity, -1).value, peakOf(parts, quantity, 1).value);
}

/**
 * Both extremes of each quantity, with their times. A quantity is {name, lever, index(row)}, and is
 * left out if it is round-off against the others once they are divided by their levers.
 */
function peakColumns(parts, nRows, quantities) {
  const sizes = quantities.map(
    ({index, lever}) =>
      largestOf([range(nRows).map((row) => peakSize(parts, index(row)))]) / lever);
  const scale = 1e3 * largestOf([sizes]);
  return quantities.filter((_, q) => withoutRoundOff(sizes[q], scale))
    .flatMap(({name, index, lever}) => [-1, 1].flatMap((sign) => {
      const valueAt = (row) =>
        withoutRoundOff(peakOf(parts, index(row), sign).value, scale * lever);
      return [
        {heading: `${name} ${sign < 0 ? "min" : "max"}`, valueAt},
        {
          heading: "time",
          valueAt: (row) => (valueAt(row) ? peakOf(parts, index(row), sign).time : NaN)
        },
      ];
    }));
}

function jointPeaksChapter(id, joints, first, vectorNames, lever) {
  const quantities = range(6).map((i) => ({
                                    name: `${vectorNames[Math.floor(i / 3)]} ${"xyz"[i % 3]}`,
                                    lever: i < 3 ? 1 : lever,
                                    index: (row) => 12 * joints[row] + first + i,
                                  }));
  const names = joints.map((joint) => data.joints.names[joint]);
  return [
    note("Over all steps, in global directions. Components that are zero throughout are left out."),
    namedTable(
      {id, title: "Joint", names, columns: peakColumns("joints", joints.length, quantities)}),
  ];
}

function displacementPeaksChapter() {
  const lever = 1 / (data.members.lengths[0] ?? 1);
  return jointPeaksChapter("joint-table", range(nJoints), 0, ["Along", "About"], lever);
}

function reactionPeaksChapter() {
  const lever = data.members.lengths[0] ?? 1;
  return jointPeaksChapter("reaction-table", supportedJoints, 6, ["Force", "Moment"], lever);
}

function forcePeaksChapter() {
  const quantities = resultants.map(({symbol}, r) => ({
                                      name: symbol,
                                      lever: data.members.lengths[0] ** Math.floor(r / 3),
                                      index: (member) => (resultants.length + 1) * member + r,
                                    }));
  return [
    note("Along each member and over all steps, in the section's directions of the moment."),
    memberTable("extreme-table", peakColumns("members", nMembers, quantities)),
  ];
}
