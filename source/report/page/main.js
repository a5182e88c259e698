// Puts the chapters together.
"use strict";

/** One that fails says so, and leaves the others standing. */
function addChapter(id, title, build) {
  let contents;
  try {
    contents = build();
  } catch (error) {
    console.error(error);
    contents = html("p", {class: "error"}, `This part cannot be shown: ${error.message}`);
  }
  document.getElementById("chapters")
    .append(html("section", {id}, html("h2", {}, title), contents));
  document.getElementById("contents").append(html("a", {href: `#${id}`}, title));
}

function addAnswerChapters() {
  const {peaks, spectrum} = answer;
  addChapter("summary", "Summary", spectrum ? spectrumChapter : summaryChapter);
  if (hasYielded) addChapter("yielding", "Yielding", yieldingChapter);
  if (dynamics) {
    if (nJoints > 0) addChapter("curves", "History", historyChapter);
    addChapter("energy", "Energy", energyChapter);
  } else if (nJoints > 0 && vibrations.length === 0)
    addChapter("curves", "Curves", curvesChapter);
  if (nJoints > 0)
    addChapter(
      "displacements", "Displacements", peaks ? displacementPeaksChapter : displacementsChapter);
  if (supportedJoints.length > 0)
    addChapter("reactions", "Reactions", peaks ? reactionPeaksChapter : reactionsChapter);
  if (nMembers === 0) return;
  if (spectrum) return addChapter("member-forces", "Member forces", spectrumForcesChapter);
  addChapter("members", "Members", membersChapter);
  addChapter("member-forces", "Member forces", peaks ? forcePeaksChapter : memberForcesChapter);
}

function showReport() {
  document.body.classList.toggle("bare", wishes.has("bare"));
  const title = wholeRun.title || "Report";
  document.getElementById("title").textContent = title;
  document.title = `${title} – Tenon`;
  document.getElementById("status").textContent = statusText();
  document.getElementById("version").textContent =
    `Tenon ${data.version}. Numbers are in the model's units.`;
  if (loadings.length > 0) document.getElementById("title").after(loadingChoice());
  fill(document.getElementById("chapters"), {}, messages());

  const hasStructure = nJoints + data.part_names.length > 0;
  if (hasStructure) addChapter("structure", "Structure", () => new Viewer(wishes).node);
  if (data.loadings) addChapter("combinations", "Combinations", combinationsChapter);
  if (envelope) {
    if (nJoints > 0) addChapter("displacements", "Displacements", displacementBoundsChapter);
    if (supportedJoints.length > 0) addChapter("reactions", "Reactions", reactionBoundsChapter);
    if (nMembers > 0) addChapter("members", "Members", memberBoundsChapter);
    if (nMembers > 0) addChapter("member-forces", "Member forces", forceBoundsChapter);
  }
  if (vibrations.length > 0) addChapter("frequencies", "Frequencies", frequenciesChapter);
  if (answer?.buckling_factors.length > 0)
    addChapter("buckling", "Buckling factors", bucklingChapter);
  // One that fails at once, or that finds vibrations without loads, leaves the structure at rest.
  else if (hasStructure && answer?.steps > 0 && !vibratesAtRest)
    addAnswerChapters();
  if (data.sections.length > 0) addChapter("sections", "Sections", sectionsChapter);
}

showReport();
