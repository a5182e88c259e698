// The curves of a dynamic analysis against time.
"use strict";

const energyNames = ["kinetic", "strain", "work", "dissipated"];
const timeQuantities = [
  ...jointQuantities,
  ...["velocity", "angular velocity"].flatMap((name) => [..."xyz"].map((d) => `${name} ${d}`)),
];

/** One curve of a list that is laid out as TimeCurves says. */
function timeCurve({steps, progress, values, stride}, curve) {
  const size = values.length / steps.length;
  if (stride === 1)
    return {x: [...progress], y: Array.from(steps, (_, i) => values[i * size + curve])};
  const points = range(steps.length).flatMap((i) => {
    const [least, greatest] = [0, 2].map((side) => {
      const first = i * size + 4 * curve + side;
      const time = progress[i] + values[first + 1] * dynamics.step_length;
      return {time: Math.min(time, dynamics.time), value: values[first]};
    });
    return least.time < greatest.time ? [least, greatest] : [greatest, least];
  });
  return {x: points.map(({time}) => time), y: points.map(({value}) => value)};
}

function thinningRemark({stride}) {
  return stride > 1 && `Of every ${stride} steps, the least and the greatest value are drawn.`;
}

/** Nothing if it is not kept. */
function jointTimeCurve(joint, quantity) {
  const {histories, other_histories: others} = resultSet;
  const place = histories.joints.indexOf(joint);
  if (place >= 0) {
    const curve = energyNames.length + timeQuantities.length * place + quantity;
    return {...timeCurve(histories, curve), remark: thinningRemark(histories)};
  }
  if (quantity < 3 && others.steps.length > 0)
    return {...timeCurve(others, 3 * joint + quantity), remark: thinningRemark(others)};
  return quantity < 6 && {
    x: frames.map(({progress}) => progress),
    y: frames.map(({joints}) => joints[6 * joint + quantity]),
    remark: frames.length < answer.steps &&
      "This has only the steps of the 3D view, and may miss peaks. The tables below do not.",
  };
}

/** The displacement that gets largest, or the rotation if nothing shifts. */
function firstTimeCurve() {
  const size = (joint, quantity) => (answer.peaks ? peakSize("joints", 12 * joint + quantity) : 0);
  const [shift, turn] = [0, 3].map((first) => {
    const best = bestIndex(3 * nJoints, (i) => size(Math.floor(i / 3), first + (i % 3)));
    return {joint: Math.floor(best / 3), quantity: first + (best % 3)};
  });
  return size(shift.joint, shift.quantity) > 1e-12 * size(turn.joint, turn.quantity) ? shift : turn;
}

function historyChapter() {
  const choice = firstTimeCurve();
  const plot = html("div", {id: "curve"});
  const draw = () => {
    const curve = jointTimeCurve(choice.joint, choice.quantity);
    if (!curve)
      return plot.replaceChildren(note(
        "In a model this large, this history is not kept. \"History joints\" in the subsection " +
        "Output puts it into history.csv."));
    const {x, y, remark} = curve;
    const tipOf = (i) => `At the time ${formatNumber(x[i], 6)}: ${formatNumber(y[i], 6)}`;
    const marks = [-1, 1]
                    .map((sign) => bestIndex(y.length, (i) => sign * y[i]))
                    .map((index) => ({index, name: formatNumber(y[index])}));
    const names = {xName: "time", yName: timeQuantities[choice.quantity]};
    plot.replaceChildren(lineChart({x, y, ...names, width: 1100, height: 330, marks, tipOf}));
    if (remark) plot.append(note(remark));
  };
  const choose = (key) => (value) => {
    choice[key] = value;
    draw();
  };
  draw();
  return [
    html(
      "div", {class: "controls"},
      labelled(
        "Joint", namePicker("curve-joint", data.joints.names, choice.joint, choose("joint"))),
      labelled("Up", menu("curve-up", timeQuantities, choice.quantity, choose("quantity")))),
    plot,
  ];
}

function energyChapter() {
  const colours = ["#1f62b5", "#0b7a4b", "#c2185b", "#b35c00"];
  const [first, ...others] = energyNames.map(
    (name, i) => ({...timeCurve(resultSet.histories, i), name, colour: colours[i]}));
  const chart =
    lineChart({...first, others, xName: "time", yName: "energy", width: 760, height: 300});
  const key =
    [first, ...others].map(({name, colour}) => html("b", {style: `color: ${colour}`}, name));
  const rows = [
    ["At the start", dynamics.initial],
    ["Work", dynamics.work],
    ["Kinetic", dynamics.kinetic],
    ["Strain", dynamics.strain],
    ["Dissipated", dynamics.dissipated],
    ["Of that, by the method", dynamics.numerical],
    ["Out of balance, relative", formatNumber(dynamics.relative_error, 2)],
  ];
  const remark = thinningRemark(resultSet.histories);
  return html(
    "div", {class: "columns"},
    html(
      "div", {id: "energy-chart"}, chart, html("div", {class: "controls"}, key),
      remark && note(remark)),
    copiedTable("energy-table", ["Energy at the end", "Value"], rows));
}
