// A line chart.
"use strict";

/** An axis that covers the values and zero, with round ticks, mapped onto [from, to]. */
function chartAxis(values, from, to, nTicks, leastSpan = 0) {
  const finite = values.filter(Number.isFinite);
  const least = Math.min(0, ...finite);
  const most = Math.max(0, ...finite);
  const rough = (Math.max(most - least, leastSpan) || 1) / nTicks;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= 0.999 * rough);
  const first = Math.floor(least / step + 1e-3);
  const last = Math.max(Math.ceil(most / step - 1e-3), first + 1);
  return {
    ticks: range(last - first + 1).map((i) => (first + i) * step),
    place: (value) => from + ((to - from) * (value / step - first)) / (last - first),
  };
}

/**
 * Marks are {index, name}. A point's tip, if there are tips, shows when the mouse is on it. A line
 * that is closed is filled within itself, and any other down to zero. Other lines are
 * {x, y, colour}.
 */
function lineChart({x, y, xName, yName, width, height, marks = [], others = [], ...options}) {
  const {isFilled, isClosed, tipOf, leastSpan} = options;
  const box = {left: 66, right: width - 22, top: 26, bottom: height - 40};
  const across = chartAxis(x, box.left, box.right, width / 90);
  const up = chartAxis(
    [y, ...others.map((line) => line.y)].flat(), box.bottom, box.top, height / 55, leastSpan);
  const text = (at, anchor, content) => svg("text", {...at, "text-anchor": anchor}, content);
  const rule = (tick, d) => svg("path", {class: tick === 0 ? "zero" : "grid", d});
  const centre = (i) => ({cx: across.place(x[i]), cy: up.place(y[i])});
  const drawn = range(x.length).filter((i) => Number.isFinite(x[i] + y[i]));
  const points = drawn.map((i) => `${across.place(x[i])},${up.place(y[i])}`).join(" ");
  const foot = (value) => `${across.place(value)},${up.place(0)}`;

  return svg(
    "svg",
    {class: "chart", width, viewBox: `0 0 ${width} ${height}`, role: "img"},
    across.ticks.flatMap(
      (tick) =>
        [rule(tick, `M${across.place(tick)} ${box.top}V${box.bottom}`),
         text({x: across.place(tick), y: box.bottom + 16}, "middle", formatNumber(tick)),
  ]),
    up.ticks.flatMap(
      (tick) =>
        [rule(tick, `M${box.left} ${up.place(tick)}H${box.right}`),
         text({x: box.left - 6, y: up.place(tick) + 4}, "end", formatNumber(tick)),
  ]),
    text({x: (box.left + box.right) / 2, y: height - 5}, "middle", xName),
    text({x: box.left, y: 14}, "start", yName),
    isFilled &&
      svg("polygon", {class: "area", points: `${foot(x[0])} ${points} ${foot(x.at(-1))}`}),
    isClosed && svg("polygon", {class: "area", points}),
    svg(isClosed ? "polygon" : "polyline", {class: "line", points}),
    others.map(
      (line) => svg("polyline", {
        class: "line",
        style: `stroke: ${line.colour}`,
        points: line.x.map((at, i) => `${across.place(at)},${up.place(line.y[i])}`).join(" "),
      })),
    (tipOf && x.length <= 200 ? drawn : [])
      .map(
        (i) => svg("circle", {class: "dot", r: 3, ...centre(i)}, svg("title", {}, tipOf(i))),
        ),
    marks.flatMap(({index, name}) => {
      const {cx, cy} = centre(index);
      // The name of a trough goes below it, where the line is not.
      const isTrough = y[index] < 0 && y[index - 1] > y[index] && y[index + 1] >= y[index];
      return [
        svg("circle", {class: "mark", r: 5, cx, cy}, svg("title", {}, tipOf(index))),
        text({class: "mark-name", x: cx, y: cy + (isTrough ? 18 : -9)}, "middle", name),
      ];
    }),
  );
}
