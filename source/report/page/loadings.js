// The choice of a combination or a load case, and the table of all combinations.
"use strict";

const combinations = loadings.filter(({kind}) => kind === "combination");

function factorsText({factors}) {
  return factors.map(([name, factor]) => `${factor < 0 ? "−" : "+"} ${Math.abs(factor)} ${name}`)
    .join(" ")
    .replace(/^\+ /, "");
}

/** Without a loading, this turns to the envelope. The diagram that is shown stays. */
function turnTo(loading) {
  const next = new URLSearchParams();
  const diagram = resultants[document.getElementById("diagram")?.value - 1];
  if (diagram) next.set("diagram", diagram.symbol);
  if (loading && !loading.is_embedded) {
    const folder = loading.folder.split("/").map(encodeURIComponent).join("/");
    return location.assign(`${folder}/report.html#${next}`);
  }
  if (loading) next.set(loading.kind, loading.name);
  location.hash = next.toString();
}

function loadingChoice() {
  const optionOf = (loading) => html(
    "option", {
      value: loadings.indexOf(loading),
      selected: loading === shownLoading,
      disabled: !loading.folder
    },
    loading.name + (loading.has_ended && !loading.is_solved ? " (failed)" : ""));
  const groupOf = (label, kind) => {
    const options = loadings.filter((loading) => loading.kind === kind).map(optionOf);
    return options.length > 0 && html("optgroup", {label}, options);
  };
  const choice = html(
    "select",
    {id: "loading", autocomplete: "off", change: ({target}) => turnTo(loadings[target.value])},
    html("option", {value: -1}, wholeRun.envelope ? "Envelope" : "All combinations"),
    groupOf("Combinations", "combination"), groupOf("Load cases", "case"));

  // The links to the chapters change the address too, but must not lose the choice.
  document.getElementById("contents").addEventListener("click", (event) => {
    if (!event.target.hash) return;
    event.preventDefault();
    document.querySelector(event.target.hash).scrollIntoView();
  });
  // All scripts take their data when they start, so the page starts again for another choice.
  addEventListener("hashchange", () => location.reload());
  return html(
    "div", {class: "controls", id: "loading-choice"}, labelled("Results of", choice),
    shownLoading && html("span", {class: "note", id: "factors"}, factorsText(shownLoading)));
}

function combinationsText() {
  const nSolved = combinations.filter((combination) => combination.is_solved).length;
  const all = formatCount(combinations.length, "combination");
  const solved = nSolved === combinations.length ? all : `${nSolved} of ${all}`;
  return envelope ? `The envelope of ${solved}.` : `Solved ${solved}.`;
}

function combinationsChapter() {
  const column = (heading, of, more) => ({heading, valueAt: (i) => of(combinations[i]), ...more});
  const stateOf = (one) => (one.is_solved ? "solved" : one.has_ended ? "failed" : "not solved");
  const loadOf = (i, d) => combinations[i].total_load?.[d] ?? NaN;
  const largestLoad = largestComponent(combinations.length, (i, d) => loadOf(i, d) || 0);
  const isBuckling = combinations.some((one) => one.buckling_factor);
  const isModal = isBuckling || combinations.some((one) => "frequency" in one);
  const hasLoads = !isModal && combinations.some((one) => one.total_load);
  const columns = [
    column("State", stateOf),
    isModal && !isBuckling &&
      column("Lowest frequency", (one) => one.frequency, {isLeastFirst: true}),
    isBuckling && column("Buckling factor", (one) => one.buckling_factor, {isLeastFirst: true}),
    !isModal && combinations.some((one) => one.load_factor !== 1) &&
      column("Load factor", (one) => one.load_factor),
    !isBuckling && column("Largest displacement", (one) => one.largest_displacement),
    ...range(hasLoads ? 3 : 0).map((d) => ({
                                     heading: `Total load ${"xyz"[d]}`,
                                     valueAt: (i) =>
                                       withoutRoundOff(loadOf(i, d), 100 * largestLoad),
                                   })),
    column("Factors", factorsText),
  ].filter((shown) => shown);
  const names = combinations.map(({name}) => name);
  const canPick = combinations.some(({folder}) => folder);
  const onPick = canPick && ((i) => combinations[i].folder && turnTo(combinations[i]));
  return [
    canPick && note("Click a row for the results of that combination."),
    combinations.some((one) => one.is_solved && !one.folder) &&
      note(
        "Those that the menu shows in grey were written in brief. To see one, name it under " +
        "\"Detailed combinations\" in the subsection Output, and run again."),
    namedTable({id: "combination-table", title: "Combination", names, columns, onPick}),
  ];
}
