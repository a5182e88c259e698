// The diagrams of the members' forces, as numbers.
"use strict";

/**
 * In the order of the program's lists. A positive value is drawn along `side` times the section's
 * direction `along`, which puts a moment on the side in tension. Some have no direction of their
 * own.
 */
const resultants = [
  {symbol: "N", name: "axial force"},
  {symbol: "V1", name: "shear along 1", along: 0},
  {symbol: "V2", name: "shear along 2", along: 1},
  {symbol: "T", name: "torque"},
  {symbol: "M1", name: "moment about 1", along: 1},
  {symbol: "M2", name: "moment about 2", along: 0, side: -1},
  {symbol: "B", name: "bimoment"},
];

/** What follows from each member's extreme(), which the subclasses give. */
class DiagramSet {
  sizes = [];

  /** The extreme over all members, with the member. */
  overallExtreme(resultant, sign) {
    const member = bestIndex(nMembers, (m) => sign * this.extreme(m, resultant, sign).value);
    return {member, ...this.extreme(member, resultant, sign)};
  }

  largestSize(resultant) {
    this.sizes[resultant] ??= nMembers &&
      Math.max(...[-1, 1].map((sign) => sign * this.overallExtreme(resultant, sign).value));
    return this.sizes[resultant];
  }
}

/** Those of all members at one step, laid out as ReportDiagrams::gathered() says. */
class Diagrams extends DiagramSet {
  static known = new Map();

  /** The steps that have diagrams. An envelope stands on the one frame, which is at rest. */
  static steps() {
    if (envelope) return [0];
    return [...resultSet.diagrams.map(({step}) => step), answer.steps];
  }

  /** Nothing if that step has none. */
  static at(step) {
    if (envelope) return (Diagrams.bounds ??= new DiagramBounds());
    const values = step === answer.steps ?
      answer.diagrams :
      resultSet.diagrams.find((kept) => kept.step === step)?.values;
    if (values && !Diagrams.known.has(step)) Diagrams.known.set(step, new Diagrams(values));
    return Diagrams.known.get(step);
  }

  /** The bimoment, which comes last, is left out where there is none. */
  static shownResultants() {
    const last = Diagrams.at(Diagrams.steps().at(-1));
    return last.largestSize(resultants.length - 1) > 0 ? resultants : resultants.slice(0, -1);
  }

  constructor(values) {
    super();
    this.values = values;
    this.starts = new Uint32Array(resultants.length * nMembers);
    for (let i = 1; i < this.starts.length; ++i)
      this.starts[i] = this.starts[i - 1] + 3 + 2 * values[this.starts[i - 1]];
  }

  /** At the start for the end 0, and at the end for 1. */
  atEnd(member, resultant, end) {
    return this.values[this.starts[resultants.length * member + resultant] + 1 + end];
  }

  /** Each is {at, value}, from the start to the end. */
  points(member, resultant) {
    const {values} = this;
    const start = this.starts[resultants.length * member + resultant];
    const points = [{at: 0, value: values[start + 1]}];
    for (let i = start + 3; i < start + 3 + 2 * values[start]; i += 2)
      points.push({at: values[i], value: values[i + 1]});
    points.push({at: 1, value: values[start + 2]});
    return points;
  }

  /** The lists of points that are drawn. */
  lines(member, resultant) {
    return [this.points(member, resultant)];
  }

  /** The point of the least value for the sign -1, and of the greatest for 1. */
  extreme(member, resultant, sign) {
    const points = this.points(member, resultant);
    return points[bestIndex(points.length, (i) => sign * points[i].value)];
  }
}

/** The greatest and the least diagram over all combinations. */
class DiagramBounds extends DiagramSet {
  bounds = [envelope.upper_diagrams, envelope.lower_diagrams].map((list) => new Diagrams(list));

  lines(member, resultant) {
    return this.bounds.map((bound) => bound.points(member, resultant));
  }

  extreme(member, resultant, sign) {
    const {at, combination} = memberBound(member, resultant, sign);
    const {value} = this.bounds[sign > 0 ? 0 : 1].extreme(member, resultant, sign);
    return {at, value, combination};
  }
}
