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
  if (answer?.buckling_factors.length > 0)
    addChapter("buckling", "Buckling factors", bucklingChapter);
  // A buckling analysis, or one that fails at once, leaves the structure at rest.
  else if (hasStructure && answer?.steps > 0) {
    addChapter("summary", "Summary", summaryChapter);
    if (nJoints > 0) addChapter("curves", "Curves", curvesChapter);
    if (nJoints > 0) addChapter("displacements", "Displacements", displacementsChapter);
    if (supportedJoints.length > 0) addChapter("reactions", "Reactions", reactionsChapter);
    if (nMembers > 0) addChapter("members", "Members", membersChapter);
    if (nMembers > 0) addChapter("member-forces", "Member forces", memberForcesChapter);
  }
  if (data.sections.length > 0) addChapter("sections", "Sections", sectionsChapter);
}

showReport();
