// Where and how far the structure has yielded.
"use strict";

function yieldingRows() {
  const {first_yield: first, first_part: part, collapse_factor: collapse, strains, places, work} =
    answer.yielding;
  if (first === undefined) return [["First yield", "–", "nothing has yielded"]];
  const most = bestIndex(strains.length, (i) => strains[i]);
  return [
    [`First yield, at the ${dynamics ? "time" : "load factor"}`, first, data.part_names[part]],
    collapse !== undefined && ["Collapse, at the load factor", collapse, ""],
    strains[most] > 0 && ["Largest plastic strain", strains[most], placeText(most, places[most])],
    strains[most] > 0 && ["Plastic work", work, ""],
  ].filter((row) => row);
}

/** The section at one station, with each tile in the colour of its mean plastic strain. */
function yieldedSection({canvas, strains}, station, top) {
  const {points, tiles, outline} = answer.yielding.canvases[canvas];
  const nCorners = points.length / 2;
  const bounds = [0, 1].map((d) => {
    const coordinates = range(nCorners).map((i) => (d === 0 ? 1 : -1) * points[2 * i + d]);
    return [Math.min(...coordinates), Math.max(...coordinates)];
  });
  const size = Math.max(...bounds.map(([least, most]) => most - least));
  const corner =
    (i) => [points[2 * i], -points[2 * i + 1]]
             .map(
               (x, d) => (150 + (280 * (x - (bounds[d][0] + bounds[d][1]) / 2)) / size).toFixed(1))
             .join();
  const polygons = range(tiles.length / 4).map((tile) => {
    const corners = Array.from(tiles.subarray(4 * tile, 4 * tile + 4));
    const values = corners.map((i) => strains[station * nCorners + i]);
    const mean = values.reduce((sum, value) => sum + value) / 4;
    const hasYielded = values.filter((value) => value > 0).length >= 2;
    const colour = hasYielded ?
      colourRamp[Math.round(Math.min(mean / top, 1) * (colourRamp.length - 1))] :
      "#dde3ea";
    return svg("polygon", {
      points: corners.map(corner).join(" "),
      fill: colour,
      stroke: colour,
      "stroke-width": 0.5,
      class: hasYielded && "yielded"
    });
  });
  const sides = range(outline.length / 2)
                  .map((i) => `M${corner(outline[2 * i])}L${corner(outline[2 * i + 1])}`);
  return svg(
    "svg", {id: "yielded-section", viewBox: "0 0 300 300", width: 300, height: 300}, polygons,
    svg("path", {d: sides.join(""), stroke: "#1d2733"}));
}

function yieldedSectionCard(member) {
  const picture = answer.yielding.pictures.find((other) => other.member === member);
  if (!picture)
    return [note(
      "Only the members that have yielded most have pictures. A Sample gives any section.")];
  const {stations, strains} = picture;
  const top = largestOf([strains]);
  const drawing = html("div");
  const text = html("output");
  const show = (station) => {
    drawing.replaceChildren(yieldedSection(picture, station, top));
    text.textContent = placeText(member, stations[station]);
  };
  const first =
    bestIndex(stations.length, (i) => -Math.abs(stations[i] - answer.yielding.places[member]));
  const slider = html("input", {
    id: "station",
    type: "range",
    min: 0,
    max: stations.length - 1,
    value: first,
    "aria-label": "Section",
    input: ({target}) => show(Number(target.value))
  });
  show(first);
  return [
    html("div", {class: "controls"}, slider, text),
    html(
      "div", {class: "columns"}, drawing,
      html("div", {class: "legend"}, rampLegend("Plastic strain", top))),
    note("Direction 1 points to the right, and 2 upwards. What is grey has stayed elastic."),
  ];
}

function yieldingChapter() {
  const {strains, works, places, pictures} = answer.yielding;
  const yielded = range(strains.length).filter((part) => strains[part] > 0);
  const card = html("div", {id: "yielded-card"});
  const columns = [
    {heading: "Plastic strain", valueAt: (row) => strains[yielded[row]]},
    {
      heading: "At",
      valueAt: (row) => (yielded[row] < nMembers ? Number(places[yielded[row]].toFixed(3)) : NaN)
    },
    {heading: "Plastic work", valueAt: (row) => works[yielded[row]]},
  ];
  const names = yielded.map((part) => data.part_names[part]);
  const show = (part) => card.replaceChildren(...yieldedSectionCard(part));
  if (pictures.length > 0) show(pictures[0].member);
  return [
    note(
      "At the last step. Click a row for its sections. The peak strain in a hinge depends on the mesh; its work does not."),
    html(
      "div", {class: "columns"}, namedTable({
        id: "yielding-table",
        title: "Part",
        names,
        columns,
        sortedBy: 1,
        onPick: (row) => show(yielded[row])
      }),
      card),
  ];
}
