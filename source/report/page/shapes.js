// The parts as vertices. Every shape has
//   rest, parts, indices   each vertex's position and part, and triangles or, if isLines, segments
//   displacements(state)   three numbers per vertex, for a Frame or a Mode
//   stresses(frame)        one per vertex, NaN where it is not known
//   plasticStrains(frame)  one per vertex
"use strict";

function pushQuad(indices, a, b, c, d) {
  indices.push(a, b, d, a, d, c);
}

/** The first three of every four numbers. */
function vectorsOf(fours) {
  const vectors = new Float32Array((3 * fours.length) / 4);
  for (let i = 0; i < vectors.length; ++i) vectors[i] = fours[i + Math.floor(i / 3)];
  return vectors;
}

/** The outer faces of parts, on which the program has sampled the state. */
class Surfaces {
  constructor() {
    const {parts, subdivisions, points, quads, names} = data.surfaces;
    this.rest = vectorsOf(points);
    this.parts = new Uint32Array(points.length / 4);
    // For each vertex, the place of its face among the face_names, from 1.
    this.faces = new Uint32Array(this.parts.length);
    this.indices = [];
    let first = 0;
    subdivisions.forEach((n, face) => {
      for (let tile = 0; tile < n * n; ++tile) {
        const corner = first + tile + Math.floor(tile / n);
        pushQuad(this.indices, corner, corner + 1, corner + n + 1, corner + n + 2);
      }
      this.faces.fill(names[face] ?? 0, first, first + (n + 1) ** 2);
      this.parts.fill(parts[face], first, (first += (n + 1) ** 2));
    });
    for (let i = 0; i < quads.length; i += 4) pushQuad(this.indices, ...quads.subarray(i, i + 4));
  }

  displacements(state) {
    return vectorsOf(state.surfaces);
  }

  stresses(frame) {
    return Float32Array.from(this.parts, (_, vertex) => frame.surfaces[4 * vertex + 3]);
  }

  plasticStrains(frame) {
    return frame.plasticStrains.subarray(0, this.parts.length);
  }
}

/** Of a large frame, only a member's largest stress at the last step is known. */
function memberStresses(parts, frame) {
  const isKnown = answer?.steps === frame.step && answer.stresses.length > 0;
  return Float32Array.from(parts, (part) => (isKnown ? answer.stresses[part] : NaN));
}

/** Of a large frame, each member has its largest. */
function memberPlasticStrains(parts, frame) {
  const ofParts = frame.plasticStrains.subarray(-data.part_names.length);
  return Float32Array.from(parts, (part) => ofParts[part]);
}

/** The axes of the members that have no surfaces. */
class Axes {
  isLines = true;

  constructor() {
    const {counts, fractions, points} = data.axes;
    const starts = startsOf(counts);
    const hasSurface = new Set(data.surfaces.parts);
    const [rest, parts] = [[], []];
    this.fractions = [];
    this.indices = [];
    const add = (member, fraction, {x, y, z}) => {
      if (parts.at(-1) === member) this.indices.push(parts.length - 1, parts.length);
      parts.push(member);
      rest.push(x, y, z);
      this.fractions.push(fraction);
    };
    for (let member = 0; member < nMembers; ++member) {
      for (let i = starts[member]; i < starts[member + 1]; ++i)
        add(member, fractions[i], vectorAt(points, i));
      if (counts[member] === 0 && !hasSurface.has(member))
        for (const end of [0, 1]) add(member, end, linkPoint(firstLinks[member] + end));
    }
    this.rest = Float32Array.from(rest);
    this.parts = Uint32Array.from(parts);
  }

  /** Linear between the ends. */
  alongChords(state) {
    const vectors = new Float32Array(this.rest.length);
    let ends;
    this.parts.forEach((member, i) => {
      if (this.parts[i - 1] !== member)
        ends = [0, 1].map((end) => state.linkDisplacement(firstLinks[member] + end));
      ends[0].clone().lerp(ends[1], this.fractions[i]).toArray(vectors, 3 * i);
    });
    return vectors;
  }

  displacements(state) {
    if (data.beams === "chords") return this.alongChords(state);
    return this.rest.map((_, i) => state.axes[i + 6 * Math.floor(i / 3)]);
  }

  stresses(frame) {
    return memberStresses(this.parts, frame);
  }

  plasticStrains(frame) {
    return memberPlasticStrains(this.parts, frame);
  }
}

/** Rigid sections, carried along the axes. */
class Sweeps {
  static fits(axes) {
    if (data.beams !== "axes") return false;
    let nVertices = 0;
    for (const [i, member] of axes.parts.entries()) {
      const profile = data.sections[data.members.sections[member]]?.profile;
      if (!profile) return false;
      nVertices +=
        profile.outline.length / 2 + (axes.parts[i - 1] === member ? 0 : profile.tiles.length);
    }
    return nVertices <= 800000;
  }

  constructor(axes) {
    Object.assign(this, {axes, stations: [], zetas: [], indices: [], onOutline: []});
    const starts = startsOf(data.axes.counts);
    for (let member = 0; member < nMembers; ++member) {
      if (data.axes.counts[member] > 0)
        this.addMember(
          data.sections[data.members.sections[member]].profile, starts[member],
          starts[member + 1] - 1);
    }
    this.parts = Uint32Array.from(this.stations, (station) => axes.parts[station]);
    this.rest = this.spread(axes.rest, (i) => data.axes.directions[i]);
  }

  addSection(station, points) {
    for (let i = 0; i < points.length; i += 2) {
      this.stations.push(station);
      this.zetas.push(points[i], points[i + 1]);
    }
    return this.stations.length - points.length / 2;
  }

  addMember({divisions, outline, tiles}, first, last) {
    for (const end of [first, last])
      for (let i = this.addSection(end, tiles); i < this.stations.length; i += 4)
        pushQuad(this.indices, i, i + 1, i + 2, i + 3);
    const ring = outline.length / 2;
    for (let i = 0; i < ring * (last - first + 1); ++i)
      this.onOutline.push(this.stations.length + i);
    this.addSection(first, outline);
    for (let station = first + 1; station <= last; ++station) {
      let i = this.addSection(station, outline);
      for (const n of divisions) {
        for (let k = 0; k < n; ++k, ++i) pushQuad(this.indices, i - ring, i - ring + 1, i, i + 1);
        ++i;
      }
    }
  }

  /** From vectors on the axes and six numbers of directions per station, to the vertices. */
  spread(onAxes, direction) {
    const vectors = new Float32Array(3 * this.stations.length);
    this.stations.forEach((station, i) => {
      for (let d = 0; d < 3; ++d)
        vectors[3 * i + d] = onAxes[3 * station + d] +
          this.zetas[2 * i] * direction(6 * station + d) +
          this.zetas[2 * i + 1] * direction(6 * station + 3 + d);
    });
    return vectors;
  }

  displacements(state) {
    const given = (i) => state.axes[i + 3 + 3 * Math.floor(i / 6)];
    const changes =
      data.axes.directions.map((rest, i) => given(i) - (state instanceof Mode ? 0 : rest));
    return this.spread(this.axes.displacements(state), (i) => changes[i]);
  }

  get hasOutlineStresses() {
    return answer?.outline_stresses.length > 0;
  }

  stresses(frame) {
    if (!this.hasOutlineStresses || frame.step !== answer.steps)
      return memberStresses(this.parts, frame);
    const stresses = new Float32Array(this.parts.length).fill(NaN);
    this.onOutline.forEach((vertex, i) => (stresses[vertex] = answer.outline_stresses[i]));
    return stresses;
  }

  plasticStrains(frame) {
    return memberPlasticStrains(this.parts, frame);
  }
}

function buildShapes() {
  const axes = new Axes();
  return [new Surfaces(), Sweeps.fits(axes) ? new Sweeps(axes) : axes].filter(
    ({parts}) => parts.length > 0);
}

function lengthsOf(vectors) {
  const lengths = new Float32Array(vectors.length / 3);
  for (let i = 0; i < lengths.length; ++i)
    lengths[i] = Math.sqrt(vectors[3 * i] ** 2 + vectors[3 * i + 1] ** 2 + vectors[3 * i + 2] ** 2);
  return lengths;
}

/** Over several lists, passing over NaN. */
function largestOf(lists) {
  let largest = 0;
  for (const list of lists)
    for (const value of list)
      if (value > largest) largest = value;
  return largest;
}

/** How far the displacements turn the edges of a shape at most, leaving out the shortest. */
function steepestSlope({rest, indices, isLines}, moved, shortest) {
  const apart = (list, a, b) =>
    Math.hypot(list[a] - list[b], list[a + 1] - list[b + 1], list[a + 2] - list[b + 2]);
  let steepest = 0;
  for (let i = 0; !isLines && i < indices.length; i += 3) {
    const [a, b] = [3 * indices[i], 3 * indices[i + 1]];
    const length = apart(rest, a, b);
    if (length > shortest) steepest = Math.max(steepest, apart(moved, a, b) / length);
  }
  return steepest;
}

function positionsIn(shape, pose) {
  const moved = shape.displacements(pose.frame);
  const buckled = pose.mode && pose.mode.displacementsOf(shape);
  return shape.rest.map(
    (rest, i) => rest + pose.frameScale * moved[i] + (buckled ? pose.modeScale * buckled[i] : 0),
  );
}
