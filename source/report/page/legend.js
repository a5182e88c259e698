// What the colours of the 3D view mean.
"use strict";

function rampLegend(title, top, isExceeded) {
  const ramp = html("div", {class: "ramp", style: `--colours: ${colourRamp}`});
  const ticks =
    [1, 0.75, 0.5, 0.25, 0].map((share) => html("span", {}, formatNumber(share * top, 3)));
  if (isExceeded) ticks[0].append(" and up");
  return [title, html("div", {class: "bar"}, ramp, html("div", {class: "ticks"}, ticks))];
}

function legendEntry(colour, text) {
  const swatch = html("span", {class: "swatch", style: `background: ${colour}`});
  return html("div", {class: "entry", title: text}, swatch, text);
}

function sectionLegend() {
  const used = [...new Set(data.members.sections)].filter((s) => s < data.sections.length);
  const listed = used.sort((a, b) => a - b).slice(0, 12);
  return [
    "Section",
    ...listed.map((s) => legendEntry(categoryColour(s), data.sections[s].name)),
    used.length > listed.length && `and ${used.length - listed.length} more`,
  ];
}

function faceLegend() {
  const listed = faceNames.slice(0, 12);
  return [
    "Face",
    ...listed.map((name, i) => legendEntry(categoryColour(i), name)),
    faceNames.length > listed.length && `and ${faceNames.length - listed.length} more`,
  ];
}

function diagramLegend({resultant, extremes}) {
  const {symbol, name} = resultants[resultant];
  const entries = extremes.map(
    ({member, value, combination}, i) =>
      [legendEntry(inkOfValue(value), `${["max", "min"][i]} ${formatNumber(value)}`),
       value !== 0 && html("div", {class: "entry note"}, `in ${data.part_names[member]}`),
       value !== 0 && combination && html("div", {class: "entry note"}, `under ${combination}`),
  ]);
  return [html("div", {id: "diagram-legend"}, `${symbol}, ${name}`, ...entries)];
}
