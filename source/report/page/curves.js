// Load-displacement curves, with the critical points.
"use strict";

const jointQuantities = ["displacement", "rotation", "reaction force", "reaction moment"].flatMap(
  (name) => ["x", "y", "z"].map((axis) => `${name} ${axis}`),
);

/**
 * A joint's history. That of a joint without curves of its own comes from the frames of the 3D
 * view.
 */
function historyOf(joint) {
  const {joints, steps, progress: loadFactors, values} = resultSet.curves;
  const place = joints.indexOf(joint);
  if (place >= 0) {
    const column = (quantity) =>
      Array.from(steps, (_, i) => values[12 * (i * joints.length + place) + quantity]);
    return {steps, loadFactors: [...loadFactors], column};
  }
  const reaction = supportedJoints.includes(joint) ? NaN : 0;
  return {
    steps: resultSet.frames.steps,
    loadFactors: [...resultSet.frames.progress],
    column: (quantity) =>
      frames.map((frame) => (quantity < 6 ? frame.joints[6 * joint + quantity] : reaction)),
  };
}

/** The quantity among three that gets largest at a joint, and its size. */
function leadingQuantity(joint, first) {
  const sizes = range(3).map((d) => largestOf([historyOf(joint).column(first + d).map(Math.abs)]));
  const d = bestIndex(3, (i) => sizes[i]);
  return {joint, quantity: first + d, size: sizes[d]};
}

/** A driven joint's reaction against its motion, or else the load factor against a loaded one's. */
function firstCurve() {
  const {kinds, carriers, is_on_member: isOnMember} = data.loads;
  const driver =
    kinds.findIndex((kind) => ["moved by", "turned by"].includes(loadKinds[kind].name));
  if (driver >= 0) {
    const {joint, quantity} =
      leadingQuantity(carriers[driver], loadKinds[kinds[driver]].heads === 2 ? 3 : 0);
    return {joint, across: quantity, up: quantity + 6};
  }
  const loaded = new Set(carriers.filter((_, i) => !isOnMember[i]));
  const candidates = loaded.size > 0 ? [...loaded] : range(nJoints);
  const reach = (i) =>
    largestOf([frames.map((frame) => frame.jointDisplacement(candidates[i]).length())]);
  const joint = candidates[bestIndex(candidates.length, reach)];
  const shift = leadingQuantity(joint, 0);
  return {
    joint,
    across: shift.size > 0 ? shift.quantity : leadingQuantity(joint, 3).quantity,
    up: 12
  };
}

function curvesChapter() {
  const names = [...jointQuantities, "load factor", "step"];
  const choice = firstCurve();
  const plot = html("div", {id: "curve"});
  const draw = () => {
    const {steps, loadFactors, column} = historyOf(choice.joint);
    const [x, y] = [choice.across, choice.up].map(
      (i) =>
        (i < 12     ? column(i) :
           i === 12 ? loadFactors :
                      [...steps]));
    if (Number.isNaN(x[0] + y[0]))
      return plot.replaceChildren(
        note("In a model this large, the history of this joint's reaction is not kept."));
    const marks =
      answer.critical_points.map(({step}, i) => ({index: steps.indexOf(step), name: String(i + 1)}))
        .filter(({index}) => index >= 0);
    const tipOf = (i) => `Step ${steps[i]}: ${formatNumber(x[i], 6)}, ${formatNumber(y[i], 6)}`;
    const [xName, yName] = [names[choice.across], names[choice.up]];
    plot.replaceChildren(lineChart({x, y, xName, yName, width: 660, height: 350, marks, tipOf}));
    if (steps.length <= answer.steps)
      plot.append(note(`${steps.length} of the ${
        answer.steps + 1} states are kept for this joint. See history.csv.`));
  };
  const choose = (key) => (value) => {
    choice[key] = value;
    draw();
  };
  draw();

  const critical = answer.critical_points.map(
    (point, i) => [`${i + 1}. ${point.kind}`, point.load_factor, point.step]);
  return [
    html(
      "div", {class: "controls"},
      labelled(
        "Joint", namePicker("curve-joint", data.joints.names, choice.joint, choose("joint"))),
      labelled("Across", menu("curve-across", names, choice.across, choose("across"))),
      labelled("Up", menu("curve-up", names, choice.up, choose("up")))),
    html(
      "div", {class: "columns"}, plot,
      critical.length > 0 &&
        plainTable("critical-points", ["Critical point", "Load factor", "Step"], critical)),
  ];
}
