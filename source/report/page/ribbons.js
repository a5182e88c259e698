// The diagram of one resultant, drawn on the structure at rest.
"use strict";

const signInks = {
  positive: "#1f62b5",
  negative: "#c9252d"
};

function inkOfValue(value) {
  return value < 0 ? signInks.negative : signInks.positive;
}

/** The points with more between them: where the sign changes, and at each multiple of 1 / n. */
function subdivided(points, n) {
  const all = [points[0]];
  for (let i = 1; i < points.length; ++i) {
    const [a, b] = [points[i - 1], points[i]];
    const inner = [];
    for (let k = Math.floor(a.at * n) + 1; k < b.at * n; ++k)
      inner.push(
        {at: k / n, value: a.value + ((b.value - a.value) * (k / n - a.at)) / (b.at - a.at)});
    if (a.value * b.value < 0)
      inner.push({at: a.at + ((b.at - a.at) * a.value) / (a.value - b.value), value: 0});
    all.push(...inner.sort((p, q) => p.at - q.at), b);
  }
  return all;
}

class Ribbons {
  /** The largest value of any step gets the height `stretch` times the usual one. */
  constructor(diagrams, resultant, box, stretch) {
    Object.assign(this, {diagrams, resultant});
    const extent = box.getSize(new THREE.Vector3());
    const sides = extent.toArray();
    const thinnest = bestIndex(3, (d) => -sides[d]);
    const isFlat = sides.filter((side) => side < 0.1 * extent.length()).length === 1;
    this.normal = isFlat && unitVectors[thinnest];

    const height = (0.13 * stretch * extent.length()) / Math.max(1, Math.sqrt(nMembers / 20));
    const largest = Math.max(...Diagrams.steps().map((s) => Diagrams.at(s).largestSize(resultant)));
    this.scale = height / (largest || 1);
    this.extremes = [1, -1].map((sign) => diagrams.overallExtreme(resultant, sign));

    this.faces = {positive: [], negative: []};
    this.edges = {positive: [], negative: []};
    for (let member = 0; member < nMembers; ++member)
      for (const line of diagrams.lines(member, resultant)) this.addLine(member, line);
    this.labels = this.chooseLabels();
  }

  /** A resultant without a direction of its own is drawn in the plane of a flat structure. */
  directionOn(member) {
    const {along} = resultants[this.resultant];
    if (along !== undefined || !this.normal) return along ?? 1;
    const outOfPlane = (d) => Math.abs(sectionDirection(member, 0.5, d).dot(this.normal));
    return outOfPlane(0) < outOfPlane(1) ? 0 : 1;
  }

  tipOf(member, {at, value}) {
    const height = (resultants[this.resultant].side ?? 1) * this.scale * value;
    return axisPoint(member, at)
      .addScaledVector(sectionDirection(member, at, this.directionOn(member)), height);
  }

  addLine(member, line) {
    const n = bentAxisOf.has(member) ? data.bent_axes.n_intervals : 1;
    const points = subdivided(line, n);
    const feet = points.map(({at}) => axisPoint(member, at));
    const tips = points.map((point) => this.tipOf(member, point));
    const add = (list, ...corners) => corners.forEach(({x, y, z}) => list.push(x, y, z));
    for (let i = 1; i < points.length; ++i) {
      const sum = points[i - 1].value + points[i].value;
      if (sum === 0) continue;
      const sign = sum < 0 ? "negative" : "positive";
      add(this.faces[sign], feet[i - 1], feet[i], tips[i], feet[i - 1], tips[i], tips[i - 1]);
      add(this.edges[sign], tips[i - 1], tips[i]);
      if (i === 1) add(this.edges[sign], feet[0], tips[0]);
      if (i === points.length - 1) add(this.edges[sign], feet[i], tips[i]);
    }
  }

  /** The extremes of the whole structure come first, then the largest of the members' own. */
  chooseLabels() {
    const own =
      range(nMembers <= 100 ? nMembers : 0)
        .flatMap(
          (member) => [1, -1].map(
            (sign) => ({member, ...this.diagrams.extreme(member, this.resultant, sign)})));
    own.sort((a, b) => Math.abs(b.value) - Math.abs(a.value));
    const least = 0.01 * this.diagrams.largestSize(this.resultant);
    const labels = new Map();
    for (const {member, at, value} of [...this.extremes, ...own]) {
      if (Math.abs(value) <= least) continue;
      // A diagram that is constant gets one label, in its middle.
      const text = formatNumber(value);
      const isConstant =
        this.diagrams.lines(member, this.resultant)
          .some((line) => line.every((point) => Math.abs(point.value - value) <= least / 10));
      const key = isConstant && !envelope ? member : `${member} ${text}`;
      if (!labels.has(key))
        labels.set(key, {tip: this.tipOf(member, {at: isConstant ? 0.5 : at, value}), text, value});
    }
    return [...labels.values()].slice(0, nMembers <= 20 ? undefined : 12);
  }

  drawLabels(pen) {
    for (const {tip, text, value} of this.labels) {
      pen.begin(inkOfValue(value));
      const at = pen.claim(tip);
      if (!at) continue;
      pen.dot(at, 1.5);
      pen.label(at, text);
    }
  }
}
