// The data that the program has written into the page, and views of it.
"use strict";

/** The suffix tells the data of a combination from that of the whole run. */
function readData(suffix) {
  const text = atob(document.getElementById(`binary${suffix}`).textContent);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; ++i) bytes[i] = text.charCodeAt(i);
  return JSON.parse(document.getElementById(`tree${suffix}`).textContent, (_, value) => {
    if (!value?.binary) return value;
    const List = window[`${value.binary}Array`];
    return "start" in value ? new List(bytes.buffer, value.start, value.length) :
                              new List(value.length);
  });
}

/** Where each of some lists starts if they follow each other, and where the last one ends. */
function startsOf(counts, extra = 0) {
  const starts = new Uint32Array(counts.length + 1);
  counts.forEach((count, i) => (starts[i + 1] = starts[i] + count + extra));
  return starts;
}

/** The three numbers from list[stride * index + shift] on. */
function vectorAt(list, index, stride = 3, shift = 0) {
  const i = stride * index + shift;
  return new THREE.Vector3(list[i], list[i + 1], list[i + 2]);
}

const wishes = new URLSearchParams(location.hash.slice(1));
const wholeRun = readData("");
/** The combinations, and then the load cases. A model without cases has none. */
const loadings = wholeRun.loadings ?? [];
const shownLoading =
  loadings.find(({kind, name, is_embedded: isEmbedded}) => isEmbedded && wishes.get(kind) === name);
const data = shownLoading ? readData(`-${loadings.indexOf(shownLoading)}`) : wholeRun;
const {envelope} = data;
/** All that depends on the loading: the answer, frames, curves, modes and diagrams. */
const resultSet = data.result_set;
const answer = resultSet.answer;
const dynamics = answer?.dynamics;
const vibrations = answer?.vibrations ?? [];
const vibratesAtRest = vibrations.length > 0 && answer.load_factor === 0 && !answer.spectrum;
const hasYielded = answer?.yielding?.strains.some((strain) => strain > 0);
const nJoints = data.joints.names.length;
const nMembers = data.members.sections.length;
const firstLinks = startsOf(data.members.n_inner_links, 2);
const linkMembers = range(nMembers).flatMap(
  (member) => Array(firstLinks[member + 1] - firstLinks[member]).fill(member));
const bentAxisOf = new Map(Array.from(data.bent_axes.members, (member, i) => [member, i]));
const releasedBefore = startsOf(data.links.releases.map((release) => (release ? 1 : 0)));
const supportedJoints = range(nJoints).filter((j) => data.joints.fixed[j] || data.joints.sprung[j]);

function linkPoint(link) {
  return vectorAt(data.joints.points, data.links.joints[link]).add(vectorAt(data.links.arms, link));
}

/** Interpolates one of the lists of a member that is curved or twisted. */
function alongBentAxis(member, at, list, stride, shift) {
  const n = data.bent_axes.n_intervals;
  const i = Math.min(Math.floor(at * n), n - 1);
  const station = (k) => vectorAt(list, (n + 1) * bentAxisOf.get(member) + k, stride, shift);
  return station(i).lerp(station(i + 1), at * n - i);
}

/** At rest, at a fraction of the member's length. */
function axisPoint(member, at) {
  if (bentAxisOf.has(member)) return alongBentAxis(member, at, data.bent_axes.points, 3, 0);
  return linkPoint(firstLinks[member]).lerp(linkPoint(firstLinks[member] + 1), at);
}

/** The section's direction 1 there for d = 0, and its direction 2 for d = 1. */
function sectionDirection(member, at, d) {
  const direction = bentAxisOf.has(member) ?
    alongBentAxis(member, at, data.bent_axes.directions, 6, 3 * d) :
    vectorAt(data.members.directions, member, 6, 3 * d);
  return direction.normalize();
}

/** The state at a step, laid out as ReportDrawing::frame() says. */
class Frame {
  static ends = startsOf([
    6 * nJoints,
    3 * releasedBefore.at(-1),
    (9 * data.axes.directions.length) / 6,
    data.surfaces.points.length,
    data.n_plastic_strains,
  ]);

  constructor(series, index) {
    const size = series.values.length / series.steps.length;
    const values = series.values.subarray(index * size, (index + 1) * size);
    const piece = (i) => values.subarray(Frame.ends[i], Frame.ends[i + 1]);
    [this.joints, this.links, this.axes, this.surfaces, this.plasticStrains, this.remainder] =
      range(6).map(piece);
    this.step = series.steps[index];
    /** The load factor or, in a dynamic analysis, the time. */
    this.progress = series.progress[index];
  }

  jointDisplacement(joint) {
    return vectorAt(this.joints, joint, 6);
  }

  linkDisplacement(link) {
    if (data.links.releases[link]) return vectorAt(this.links, releasedBefore[link]);
    const joint = data.links.joints[link];
    const arm = vectorAt(data.links.arms, link);
    const displacement = this.jointDisplacement(joint);
    if (arm.lengthSq() === 0) return displacement;
    const rotation = vectorAt(this.joints, joint, 6, 3);
    const angle = rotation.length();
    return displacement.sub(arm).add(arm.applyAxisAngle(rotation.normalize(), angle));
  }
}

/** A mode of buckling or vibration, and the frame from which it starts. */
class Mode {
  constructor(index) {
    this.frame = new Frame(resultSet.modes, index);
    this.joints = this.frame.remainder.subarray(0, 6 * nJoints);
    const endOfAxes = 6 * nJoints + this.frame.axes.length;
    this.axes = this.frame.remainder.subarray(6 * nJoints, endOfAxes);
    this.surfaces = this.frame.remainder.subarray(endOfAxes);
    this.vibration = vibrations[index];
    const point = answer.critical_points.find(({modes}) => modes.includes(index));
    let origin = `factor ${formatNumber(answer.buckling_factors[index])}`;
    if (point) origin = `${point.kind} at ${formatNumber(point.load_factor)}`;
    if (this.vibration) origin = `frequency ${formatNumber(this.vibration.frequency)}`;
    this.name = `Mode ${index + 1}: ${origin}`;
  }

  jointDisplacement(joint) {
    return vectorAt(this.joints, joint, 6);
  }

  displacementsOf(shape) {
    return shape.displacements(this);
  }

  /** As if the link had no releases. */
  linkDisplacement(link) {
    const joint = data.links.joints[link];
    const arm = vectorAt(data.links.arms, link)
                  .add(this.frame.linkDisplacement(link))
                  .sub(this.frame.jointDisplacement(joint));
    return vectorAt(this.joints, joint, 6, 3).cross(arm).add(this.jointDisplacement(joint));
  }
}

/** The free motion of a model that was refused. It is drawn like a mode, with every part rigid. */
class Mechanism {
  name = "Mechanism";

  constructor() {
    this.frame = frames[0];
    const {joints, parts} = data.mechanism;
    const size = new THREE.Box3().setFromArray(data.joints.points).getSize(new THREE.Vector3());
    // Like a mode it moves by 1, unless that would turn a part too far to pass for rigid.
    let largest = 0;
    for (const list of [joints, parts])
      for (let i = 0; i < list.length / 6; ++i)
        largest = Math.max(largest, 0.3 * size.length() * vectorAt(list, i, 6, 3).length());
    for (let joint = 0; joint < nJoints; ++joint)
      largest = Math.max(largest, vectorAt(joints, joint, 6).length());
    for (let part = 0; part < parts.length / 6; ++part)
      if (vectorAt(parts, part, 6, 3).length() < 1e-6 * vectorAt(parts, part, 6).length())
        largest = Math.max(largest, vectorAt(parts, part, 6).length());
    [this.joints, this.parts] = [joints, parts].map((list) => list.map((x) => x / (largest || 1)));
  }

  jointDisplacement(joint) {
    return vectorAt(this.joints, joint, 6);
  }

  partDisplacement(part, point) {
    return vectorAt(this.parts, part, 6, 3).cross(point).add(vectorAt(this.parts, part, 6));
  }

  /** A solid's link is shown with its joint. */
  linkDisplacement(link) {
    return link < linkMembers.length ? this.partDisplacement(linkMembers[link], linkPoint(link)) :
                                       this.jointDisplacement(data.links.joints[link]);
  }

  displacementsOf({rest, parts}) {
    const vectors = new Float32Array(rest.length);
    parts.forEach(
      (part, i) => this.partDisplacement(part, vectorAt(rest, i)).toArray(vectors, 3 * i));
    return vectors;
  }
}

const frames = range(resultSet.frames.steps.length).map((i) => new Frame(resultSet.frames, i));
const mechanism = data.mechanism && new Mechanism();
const modes = mechanism ? [mechanism] : range(resultSet.modes.steps.length).map((i) => new Mode(i));

/** What is drawn: a frame with its displacement scaled, or a mode scaled on top of its frame. */
class Pose {
  constructor(frame, mode, scale) {
    this.frame = mode ? mode.frame : frame;
    this.mode = mode;
    this.frameScale = mode ? 1 : scale;
    this.modeScale = mode ? scale : 0;
  }

  place(point, displacementOf) {
    point.addScaledVector(displacementOf(this.frame), this.frameScale);
    return this.mode ? point.addScaledVector(displacementOf(this.mode), this.modeScale) : point;
  }

  joint(joint) {
    return this.place(vectorAt(data.joints.points, joint), (of) => of.jointDisplacement(joint));
  }

  link(link) {
    return this.place(linkPoint(link), (of) => of.linkDisplacement(link));
  }
}
