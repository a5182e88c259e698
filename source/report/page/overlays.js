// Findings, supports, loads, links, directions and names, drawn flat on top of the 3D view.
"use strict";

const componentNames = ["ux", "uy", "uz", "rx", "ry", "rz"];
const unitVectors = range(3).map((d) => new THREE.Vector3().setComponent(d, 1));
const inks = {
  support: "#0b7a4b",
  load: "#c2185b",
  link: "#b35c00",
  mass: "#444c56",
  name: "#1d2733",
  warning: "#e01b00",
  note: "#1f62b5",
};

/** In the order of LoadArrows::Kind. Two heads mean a turn. */
const loadKinds = [
  {name: "F", heads: 1},
  {name: "M", heads: 2},
  {name: "follower F", heads: 1},
  {name: "follower M", heads: 2},
  {name: "couple", heads: 1},
  {name: "moved by", heads: 1},
  {name: "turned by", heads: 2},
  {name: "F/length", heads: 1, isSpread: true},
  {name: "M/length", heads: 2, isSpread: true},
];

/**
 * Draws in pixels. In a crowd it leaves out what would cover something else, until one zooms in.
 */
class Pen {
  constructor(canvas, camera) {
    Object.assign(this, {camera, width: canvas.clientWidth, height: canvas.clientHeight});
    canvas.width = this.width * devicePixelRatio;
    canvas.height = this.height * devicePixelRatio;
    this.context = canvas.getContext("2d");
    this.context.scale(devicePixelRatio, devicePixelRatio);
    Object.assign(
      this.context, {font: "12px sans-serif", lineJoin: "round", textBaseline: "middle"});
    this.toView = camera.quaternion.clone().inverse();
    this.texts = [];
    this.boxes = [];
  }

  /** Start on a kind of symbol, of which there are this many. */
  begin(colour, count = 0) {
    Object.assign(this.context, {strokeStyle: colour, fillStyle: colour, lineWidth: 1.6});
    this.colour = colour;
    this.said = new Set();
    this.taken = count > 100 ? new Set() : null;
    // A halo sets symbols off from the colours behind them, but is slow.
    Object.assign(this.context, {shadowColor: "white", shadowBlur: this.taken ? 0 : 2});
  }

  project(point) {
    const {x, y} = point.clone().project(this.camera);
    return new THREE.Vector2(((1 + x) * this.width) / 2, ((1 - y) * this.height) / 2);
  }

  /** The pixel of a point, or nothing if there is no room for a symbol there. */
  claim(point, kind = 0) {
    const at = this.project(point);
    if (!(at.x >= 0 && at.x < this.width && at.y >= 0 && at.y < this.height)) return null;
    const square = (Math.floor(at.x / 36) * 1000 + Math.floor(at.y / 36)) * 10 + kind;
    if (this.taken?.has(square)) return null;
    this.taken?.add(square);
    return at;
  }

  /**
   * From a pixel, along a direction in space, by a length that is this long if seen from the side.
   */
  step(from, direction, length) {
    const {x, y} = direction.clone().normalize().applyQuaternion(this.toView);
    return new THREE.Vector2(from.x + length * x, from.y - length * y);
  }

  path(...points) {
    this.context.beginPath();
    for (const {x, y} of points) this.context.lineTo(x, y);
    this.context.stroke();
  }

  dot({x, y}, radius, fill = this.colour) {
    this.context.beginPath();
    this.context.arc(x, y, radius, 0, 2 * Math.PI);
    this.context.fillStyle = fill;
    this.context.fill();
    this.context.stroke();
  }

  /** With its tip at one pixel, pointing away from another. */
  triangle(from, tip, length, halfWidth) {
    const back = from.clone().sub(tip).normalize();
    const base = tip.clone().addScaledVector(back, length);
    const side = new THREE.Vector2(-back.y, back.x).multiplyScalar(halfWidth);
    this.path(tip, base.clone().add(side), base.clone().sub(side), tip);
    this.context.fillStyle = this.colour;
    this.context.fill();
    return base;
  }

  arrow(from, to, heads = 1) {
    if (from.distanceTo(to) < 3) return this.dot(to, 2.5);
    this.path(from, to);
    for (let i = 0, tip = to; i < heads; ++i) tip = this.triangle(from, tip, 7, 2.6);
  }

  /** A text in a frame right on a pixel, which labels then keep clear of. */
  tag({x, y}, text) {
    const {context} = this;
    const width = context.measureText(text).width + 6;
    this.boxes.push({x: x - width / 2, y, width});
    Object.assign(context, {fillStyle: "white", lineWidth: 1});
    context.fillRect(x - width / 2, y - 7, width, 14);
    context.strokeRect(x - width / 2, y - 7, width, 14);
    context.fillStyle = this.colour;
    context.fillText(text, x + 3 - width / 2, y + 1);
  }

  /** In a crowd, each text is said once. */
  label(at, text) {
    if (this.taken && this.said.has(text)) return;
    this.said.add(text);
    this.texts.push(
      {at, text: text.length > 40 ? `${text.slice(0, 39)}…` : text, colour: this.colour});
  }

  /**
   * Put each label in the first free place around its pixel. At the top, the legend takes some
   * width.
   */
  finish(freeWidth) {
    const {context, boxes} = this;
    Object.assign(context, {strokeStyle: "#ffffffe0", lineWidth: 3.5, shadowBlur: 0});
    for (const {at, text, colour} of this.texts.slice(0, 2000)) {
      const width = context.measureText(text).width + 4;
      const isFree = ({x, y}) => x >= 0 && y > 6 &&
        x + width <= (y < 230 ? freeWidth : this.width) &&
        boxes.every(
          (box) => Math.abs(box.y - y) > 13 || x > box.x + box.width || box.x > x + width);
      const box =
        (this.texts.length > 200 ? [-11] : [-11, 13, -25, 27])
          .flatMap(
            (down) => [7, -4 - width].map((right) => ({x: at.x + right, y: at.y + down, width})))
          .find(isFree);
      if (!box) continue;
      boxes.push(box);
      context.fillStyle = colour;
      context.strokeText(text, box.x, box.y);
      context.fillText(text, box.x, box.y);
    }
  }
}

/** Carries points of parts along with the shapes. */
class PartPoints {
  constructor(shapes) {
    this.ranges = new Map();
    shapes.forEach(
      ({parts}, shape) => parts.forEach((part, i) => {
        if (parts[i - 1] !== part) this.ranges.set(part, {shape, first: i, count: 0});
        ++this.ranges.get(part).count;
      }),
    );
    this.shapes = shapes;
  }

  /** A vertex of the part, at rest. */
  any(part) {
    const {shape, first} = this.ranges.get(part);
    return vectorAt(this.shapes[shape].rest, first);
  }

  /** Where a point at rest is now: it moves like the nearest vertex, or along a line's chord. */
  follow(part, point, positions) {
    const {shape, first, count} = this.ranges.get(part);
    const {rest} = this.shapes[shape];
    const motion = (i) => vectorAt(positions[shape], first + i).sub(vectorAt(rest, first + i));
    const distance = (i) => vectorAt(rest, first + i).distanceTo(point);
    if (count === 2)
      return motion(0).lerp(motion(1), distance(0) / (distance(0) + distance(1))).add(point);
    return motion(bestIndex(count, (i) => -distance(i))).add(point);
  }
}

function namesOfBits(bits) {
  return bits === 63 ? "all" : componentNames.filter((_, i) => bits & (1 << i)).join(" ");
}

function supportAxes(joint) {
  const given = data.specials.support_axes[joint];
  if (!given) return unitVectors;
  const [first, second] = given.map((axis) => vectorAt(axis, 0));
  const third = first.clone().cross(second);
  return [first, third.clone().cross(first), third];
}

/** Each foundation is a row of strokes on the side from which its last spring pushes. */
function drawFoundations(pen, {follow}) {
  const foundations = Object.entries(data.specials.foundations);
  pen.begin(inks.support, 9 * foundations.length);
  for (const [key, {sprung, one_way: oneWay}] of foundations) {
    const member = Number(key);
    const d = [2, 1, 0].find((i) => sprung & (1 << i)) ?? 2;
    const length = oneWay.includes(`-${componentNames[d]}`) ? 22 : -22;
    for (const i of range(9)) {
      const at = pen.claim(follow(member, axisPoint(member, i / 8)));
      if (!at) continue;
      const end = pen.step(at, unitVectors[d], length);
      pen.path(at, end);
      pen.dot(end, 2.5, "white");
      if (i === 4)
        pen.label(end, `foundation ${namesOfBits(sprung)}${oneWay && `, only ${oneWay}`}`);
    }
  }
}

function drawSupports(pen, view) {
  const {pose} = view;
  const {fixed, sprung} = data.joints;
  drawFoundations(pen, view);
  pen.begin(inks.support, supportedJoints.length);
  for (const joint of supportedJoints) {
    const at = pen.claim(pose.joint(joint));
    if (!at) continue;
    supportAxes(joint).forEach((axis, d) => {
      const near = pen.step(at, axis, -17);
      if (fixed[joint] & (1 << d)) pen.triangle(near, at, near.distanceTo(at), 4.5);
      if (fixed[joint] & (8 << d)) {
        const far = pen.step(at, axis, -30);
        pen.path(at, far);
        pen.context.fillRect(far.x - 3, far.y - 3, 6, 6);
      }
    });
    if (sprung[joint]) pen.dot(at, 4, "white");
    const texts = [
      fixed[joint] && `fixed ${namesOfBits(fixed[joint])}`,
      sprung[joint] && `spring ${namesOfBits(sprung[joint])}`,
      data.specials.one_way[joint] && `only ${data.specials.one_way[joint]}`,
    ];
    pen.label(at, texts.filter((text) => text).join(", "));
  }
}

function drawLoads(pen, {pose, follow}) {
  const {kinds, is_on_member: isOnMember, carriers, points, vectors} = data.loads;
  const sizes = lengthsOf(vectors);
  const largest =
    loadKinds.map((_, kind) => largestOf([sizes.filter((_, i) => kinds[i] === kind)]));
  pen.begin(inks.load, kinds.length);
  // Of the arrows that stand for a member's load per length, only the longest is labelled.
  const longest = new Map();
  const groupOf = (i) => carriers[i] * loadKinds.length + kinds[i];
  kinds.forEach((kind, i) => {
    if (loadKinds[kind].isSpread && !(sizes[longest.get(groupOf(i))] >= sizes[i]))
      longest.set(groupOf(i), i);
  });
  kinds.forEach((kind, i) => {
    const at = pen.claim(
      isOnMember[i] ? follow(carriers[i], vectorAt(points, i)) : pose.joint(carriers[i]), kind);
    if (!at) return;
    const {name, heads, isSpread} = loadKinds[kind];
    const length = (isSpread || pen.taken ? 0.55 : 1) * (20 + (38 * sizes[i]) / largest[kind]);
    const tail = pen.step(at, vectorAt(vectors, i), -length);
    pen.arrow(tail, at, heads);
    if (!isSpread || longest.get(groupOf(i)) === i)
      pen.label(tail, `${name} ${formatNumber(sizes[i], 4)}`);
  });

  const strains = Object.entries(data.specials.strains);
  pen.begin(inks.load, strains.length);
  for (const [key, texts] of strains) {
    const at = pen.claim(follow(Number(key), vectorAt(data.members.middles, Number(key))));
    if (at) pen.label(at, texts.join(", "));
  }

  const gravity = vectorAt(data.gravity, 0);
  if (gravity.lengthSq() === 0) return;
  const corner = new THREE.Vector2(44, 44);
  pen.arrow(pen.step(corner, gravity, -20), pen.step(corner, gravity, 20));
  pen.label(corner, `gravity ${formatNumber(gravity.length(), 4)}`);
}

/** The area of a ball grows with the mass. */
function drawMasses(pen, {pose}) {
  const masses = Object.entries(data.specials.masses);
  const largest = largestOf([masses.map(([, mass]) => mass)]);
  pen.begin(inks.mass, masses.length);
  for (const [joint, mass] of masses) {
    const at = pen.claim(pose.joint(Number(joint)));
    if (!at) continue;
    pen.dot(at, (pen.taken ? 0.5 : 1) * (4 + 5 * Math.sqrt(mass / largest || 0)));
    if (masses.length <= 12) pen.label(at, mass > 0 ? `mass ${formatNumber(mass, 4)}` : "inertia");
  }
}

function drawRelease(pen, at, release) {
  if (!release) return;
  pen.dot(at, 4, "white");
  pen.label(at, data.release_texts[release]);
}

/** A release at a member's end is drawn a little way along it, to tell whose it is. */
function releasePixel(pen, link, at, follow) {
  const member = linkMembers[link];
  const end = link - firstLinks[member];
  if (!(end < 2)) return at;
  const inwards = pen.project(follow(member, axisPoint(member, [0.25, 0.75][end]))).sub(at);
  return inwards.clampLength(0, 16).add(at);
}

function drawLinks(pen, {pose, follow}) {
  const {joints, arms, releases} = data.links;
  const shown =
    range(joints.length)
      .filter(
        (link) => releases[link] || arms[3 * link] || arms[3 * link + 1] || arms[3 * link + 2],
      );
  pen.begin(inks.link, shown.length);
  pen.context.lineWidth = 2.2;
  for (const link of shown) {
    const at = pen.claim(pose.link(link));
    if (!at) continue;
    const joint = pen.project(pose.joint(joints[link]));
    pen.path(joint, at);
    pen.dot(joint, 1.5);
    if (releases[link]) drawRelease(pen, releasePixel(pen, link, at, follow), releases[link]);
  }
}

function drawTies(pen, {pose, shown}) {
  pen.begin("#444c56", data.ties.length);
  pen.context.lineWidth = 2.5;
  for (const {name, from, to, release} of data.ties) {
    const [start, end] = [from, to].map((joint) => pen.project(pose.joint(joint)));
    pen.path(start, end);
    if (shown.links) drawRelease(pen, end, release);
    if (shown.names) pen.label(start.lerp(end, 0.5), name);
  }
}

function drawDirections(pen) {
  const {middles, directions} = data.members;
  ["#d62f2f", "#1a55d6"].forEach((colour, d) => {
    pen.begin(colour, nMembers);
    for (let member = 0; member < nMembers; ++member) {
      const at = pen.claim(vectorAt(middles, member));
      if (!at) continue;
      const tip = pen.step(at, vectorAt(directions, member, 6, 3 * d), pen.taken ? 18 : 32);
      pen.arrow(at, tip);
      if (nMembers <= 30) pen.label(tip, String(d + 1));
    }
  });
}

function drawNames(pen, {pose, follow, partPoints}) {
  pen.begin(inks.name, nJoints);
  data.joints.names.forEach((name, joint) => {
    const at = pen.claim(pose.joint(joint));
    if (!at) return;
    pen.dot(at, 1.5);
    pen.label(at, name);
  });
  pen.begin("#56458f", data.part_names.length);
  data.part_names.forEach((name, part) => {
    const at = pen.claim(
      follow(part, part < nMembers ? vectorAt(data.members.middles, part) : partPoints.any(part)));
    if (at) pen.label(at, name);
  });
}

/** A spin about a member's axis, or a joint's own motion, would not show in the shapes. */
function drawFreeMotion(pen, {pose, follow}) {
  const {middles, directions} = data.members;
  const isLinked = new Set(data.links.joints);
  const marks = [];
  for (let member = 0; member < nMembers; ++member) {
    const middle = vectorAt(middles, member);
    const turn = vectorAt(mechanism.parts, member, 6, 3);
    const tangent = vectorAt(directions, member, 6).cross(vectorAt(directions, member, 6, 3));
    if (
      Math.abs(tangent.normalize().dot(turn)) > 0.99 * turn.length() &&
      mechanism.partDisplacement(member, middle).length() < 0.01)
      marks.push([follow(member, middle), turn, 2]);
  }
  const hasMovingPart = mechanism.parts.some((x) => x !== 0);
  for (let joint = 0; joint < nJoints; ++joint) {
    if (hasMovingPart && isLinked.has(joint)) continue;
    const [shift, turn] = [0, 3].map((first) => vectorAt(mechanism.joints, joint, 6, first));
    if (shift.length() > 0.01)
      marks.push([pose.joint(joint), shift, 1]);
    else if (turn.length() > 0)
      marks.push([pose.joint(joint), turn, 2]);
  }
  pen.begin(inks.name, marks.length);
  pen.context.lineWidth = 2.5;
  for (const [point, direction, heads] of marks) {
    const at = pen.claim(point);
    if (!at) continue;
    pen.dot(at, 3);
    pen.arrow(at, pen.step(at, direction, 44), heads);
  }
}

function drawFindings(pen, view) {
  const {pose, follow} = view;
  if (mechanism && pose.mode) drawFreeMotion(pen, view);
  for (const {kind, is_warning: isWarning, points, joints, parts} of data.findings) {
    pen.begin(isWarning ? inks.warning : inks.note, joints.length);
    pen.context.lineWidth = isWarning ? 2.5 : 1.2;
    joints.forEach((own, i) => {
      const at =
        pen.claim(own.length > 0 ? pose.joint(own[0]) : follow(parts[i][0], vectorAt(points, i)));
      if (!at) return;
      pen.dot(at, isWarning ? 11 : 7, "transparent");
      const names =
        [...own.map((j) => data.joints.names[j]), ...parts[i].map((p) => data.part_names[p])];
      if (joints.length <= 10)
        pen.label(at.add(new THREE.Vector2(6, -4)), `${kind}: ${names.join(", ")}`);
      else if (pen.said.size === 0)
        pen.label(at, kind);
    });
  }
}

function drawGlobalAxes(pen) {
  const corner = new THREE.Vector2(44, pen.height - 44);
  pen.begin("#5f6b7a");
  unitVectors.forEach((axis, d) => {
    pen.arrow(corner, pen.step(corner, axis, 26));
    const {x, y} = pen.step(corner, axis, 35);
    pen.context.fillText("xyz"[d], x - 3, y);
  });
}

const overlays = {
  ...(faceNames.length > 0 && {faces: {title: "Faces", draw: drawFaces}}),
  ...(
    (data.findings.length > 0 || mechanism) && {findings: {title: "Findings", draw: drawFindings}}),
  supports: {title: "Supports", draw: drawSupports},
  loads: {title: "Loads", draw: drawLoads},
  ...(
    Object.keys(data.specials.masses).length > 0 && {masses: {title: "Masses", draw: drawMasses}}),
  links: {title: "Offsets and releases", draw: drawLinks},
  directions: {title: "Section directions", draw: drawDirections},
  names: {title: "Names", draw: drawNames},
};
