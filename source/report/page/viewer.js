// The 3D view with its controls and legend.
"use strict";

const viewDirections = {
  oblique: new THREE.Vector3(0.55, -1, 0.6),
  x: new THREE.Vector3(1, 0, 0),
  y: new THREE.Vector3(0, -1, 0),
  z: new THREE.Vector3(0, -1e-5, 1),
};

const colourNames = {
  stress: "von Mises stress",
  displacement: "displacement",
  section: "section",
  none: "none",
  ...(hasYielded && {yielding: "plastic strain"}),
  ...(faceNames.length > 0 && {face: "face"}),
};
const colourings = Object.keys(colourNames);

/** Sections without an outline have no stresses, and a model may have only such. */
const ofStates = hasYielded                                          ? "yielding" :
  answer?.stresses.length > 0 && answer.stresses.every(Number.isNaN) ? "displacement" :
                                                                       "stress";

/** The largest of 1, 2, 5, 10, 20 and so on that does not exceed the value. */
function roundedDown(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return Number((power * ([5, 2].find((factor) => factor * power <= value) ?? 1)).toPrecision(1));
}

class Viewer {
  /** The wishes are those in the page's address, as in report.html#colour=none&show=loads. */
  constructor(wishes) {
    this.shapes = buildShapes();
    this.canvas = html("canvas", {id: "scene"});
    this.scene = Scene.on(this.canvas, this.shapes, () => this.requestPaint());
    if (!this.scene) {
      this.node = html(
        "p", {class: "warning", id: "no-webgl"},
        "The 3D view needs WebGL, which this browser lacks.");
      return;
    }
    this.partPoints = new PartPoints(this.shapes);
    this.largestValues = {};
    this.box = new THREE.Box3().setFromArray(data.joints.points);
    for (const {rest} of this.shapes) this.box.union(new THREE.Box3().setFromArray(rest));
    this.takeWishes(wishes);
    this.buildControls();
    this.chooseMode(this.mode, parseFloat(wishes.get("scale")));
    this.lookFrom(this.startDirection(wishes.get("from")));
    new ResizeObserver(() => this.paint()).observe(this.stage);
  }

  takeWishes(wishes) {
    const step = Number(wishes.get("step") ?? Infinity);
    this.frameIndex = Math.max(0, frames.findLastIndex((frame) => frame.step <= step));
    const hasForces = !(mechanism || answer?.buckling_factors.length > 0 || vibratesAtRest);
    const isLonePart = mechanism && nMembers === 0 && faceNames.length > 0;
    const startsWithMode =
      (!hasForces && !isLonePart) || (vibrations.length > 0 && !wishes.has("diagram"));
    this.phase = 0;
    this.mode = modes[Number(wishes.get("mode") ?? (startsWithMode ? 1 : 0)) - 1];
    this.resultants = (envelope || answer?.steps > 0) && nMembers > 0 && hasForces ?
      Diagrams.shownResultants() :
      [];
    const diagram = wishes.get("diagram") ?? (envelope && nMembers <= 1000 && leadingResultant());
    this.resultant = this.resultants.findIndex(({symbol}) => symbol === diagram);
    this.stretch = 1;
    // A solid whose faces nobody has named yet is a mechanism, and must show them all the same.
    const showsFaces = faceNames.length > 0 && !(answer?.steps > 0) && !envelope;
    const usual = showsFaces       ? "face" :
      this.mode                    ? "displacement" :
      answer && this.resultant < 0 ? ofStates :
                                     "none";
    this.colouring = colourings.find((name) => name === wishes.get("colour")) ?? usual;
    const isLarge = nMembers > 300;
    const atRest = isLarge ? "findings,supports,loads,links" : Object.keys(overlays).join();
    const loads = this.resultant < 0 ? ",loads" : "";
    const solved = isLarge ? "findings" : `findings,ghost,supports,masses,links${loads}`;
    const moving = isLarge ? "findings,ghost" : "findings,ghost,supports,links,names";
    const bounded = nMembers > 20 ? "findings" : "findings,supports,links";
    const shown = wishes.get("show") ??
      (showsFaces ? "faces," : "") +
        (mechanism  ? moving :
           answer   ? solved :
           envelope ? bounded :
                      atRest);
    this.shown = Object.fromEntries(shown.split(",").map((name) => [name, true]));
    this.legendTop = Number(wishes.get("top"));
    this.isBare = wishes.has("bare");
  }

  /** A flat structure is seen from nearly in front. */
  startDirection(wish) {
    const given = vectorAt((wish ?? "").split(",").map(Number), 0);
    if (given.length() > 0) return given.add(new THREE.Vector3(0, -1e-5 * given.length(), 0));
    const box = new THREE.Box3();
    for (const list of this.visiblePoints()) box.union(new THREE.Box3().setFromArray(list));
    const {x, y, z} = box.getSize(new THREE.Vector3());
    if (z < 0.1 * Math.min(x, y)) return new THREE.Vector3(0, -0.3, 1);
    return x < 0.1 * Math.min(y, z) ? new THREE.Vector3(1, -0.3, 0.3) : viewDirections.oblique;
  }

  buildControls() {
    const onInput = (change) => (value) => {
      change(value);
      this.update();
    };
    this.slider = html("input", {
      id: "step",
      type: "range",
      min: 0,
      max: frames.length - 1,
      value: this.frameIndex,
      "aria-label": "Step",
      input: onInput(({target}) => (this.frameIndex = Number(target.value))),
    });
    this.playButton = html("button", {id: "play", click: () => this.play()}, "Play");
    this.stepText = html("output", {id: "step-text"});
    this.stepControls =
      html("div", {class: "controls"}, this.playButton, this.slider, this.stepText);
    this.scaleField = html("input", {
      id: "scale",
      type: "number",
      step: "any",
      input: onInput(({target}) => (this.scale = Number(target.value))),
    });

    const shapeNames = [
      mechanism               ? "At rest" :
        vibrations.length > 0 ? "Equilibrium" :
                                "Load steps",
      ...modes.map(({name}) => name)
    ];
    this.modeMenu = menu("mode", shapeNames, modes.indexOf(this.mode) + 1, (i) => {
      this.resetLegend();
      this.chooseMode(modes[i - 1]);
    });
    this.topField = html("input", {
      id: "top",
      type: "number",
      step: "any",
      min: 0,
      placeholder: "largest",
      input: onInput(({target}) => (this.legendTop = Number(target.value)))
    });
    const chooseColouring = onInput((i) => {
      this.colouring = colourings[i];
      this.resetLegend();
    });
    this.colourMenu = menu("colour", Object.values(colourNames), 0, chooseColouring);
    const enlarge = () => this.setScale(this.visibleScale());
    const diagramNames = ["none", ...this.resultants.map(({symbol, name}) => `${symbol}, ${name}`)];
    this.diagramMenu = menu("diagram", diagramNames, 0, (i) => this.chooseDiagram(i - 1));
    this.stretchControl =
      labelled("Height", html("input", {
                 id: "stretch",
                 type: "number",
                 step: "any",
                 value: this.stretch,
                 input: onInput(({target}) => (this.stretch = Number(target.value))),
               }));
    this.topControl = labelled("up to", this.topField);
    const moves = answer || mechanism;
    const lookControls = [
      modes.length > 0 && labelled("Show", this.modeMenu),
      this.resultants.length > 0 && labelled("Diagram", this.diagramMenu),
      this.stretchControl,
      labelled("Colour", this.colourMenu),
      this.topControl,
      moves && labelled("Displacement scale", this.scaleField),
      moves && html("button", {id: "enlarge", click: enlarge}, "Make visible"),
    ];
    const viewButtons = Object.keys(viewDirections).map((name) => {
      return html("button", {click: () => this.lookFrom(viewDirections[name])}, name);
    });
    const toggle = (name, title) => checkbox(
      `show-${name}`, title, Boolean(this.shown[name]), onInput((on) => (this.shown[name] = on)));

    this.flatCanvas = html("canvas", {id: "overlays"});
    this.legend = html("div", {id: "legend"});
    this.caption = html("div", {id: "caption"});
    this.stage = html("div", {id: "stage"}, this.canvas, this.flatCanvas, this.caption);
    this.explanation = html("p", {class: "note", id: "explanation"});
    this.node = html(
      "div",
      {},
      html("div", {class: "controls"}, lookControls, html("span", {}, "View ", viewButtons)),
      html("div", {id: "view"}, this.stage, this.legend),
      this.stepControls,
      html(
        "div", {class: "controls"}, moves && toggle("ghost", "Shape at rest"),
        Object.entries(overlays).map(([name, {title}]) => toggle(name, title))),
      this.explanation,
    );
  }

  resetLegend() {
    this.legendTop = 0;
    this.topField.value = "";
  }

  chooseMode(mode, scale = NaN) {
    this.mode = mode;
    if (this.timer && !(mode?.vibration && this.slider.hidden)) this.stop();
    this.stepControls.hidden = mode ? !mode.vibration : frames.length < 2 || vibrations.length > 0;
    this.slider.hidden = Boolean(mode);
    // A mode has no stress and no forces of its own.
    if (mode && ["stress", "yielding"].includes(this.colouring)) this.colouring = "displacement";
    if (mode) this.resultant = -1;
    this.colourMenu.options[0].disabled = Boolean(mode) || !answer;
    this.colourMenu.options[1].disabled = !answer && !mechanism;
    if (hasYielded) this.colourMenu.options[4].disabled = Boolean(mode);
    this.colourMenu.value = colourings.indexOf(this.colouring);
    this.modeMenu.value = modes.indexOf(mode) + 1;
    this.diagramMenu.value = this.resultant + 1;
    this.setScale(Number.isFinite(scale) ? scale : this.usualScale());
  }

  /** Loads, colours of values and a deformed shape would distract from a diagram, so they go. */
  chooseDiagram(resultant) {
    const isSwitched = resultant < 0 !== this.resultant < 0;
    this.resultant = resultant;
    if (isSwitched && this.colouring !== "section") {
      this.colouring = answer && resultant < 0 ? ofStates : "none";
      this.resetLegend();
    }
    if (isSwitched && resultant >= 0)
      this.shown.loads = this.node.querySelector("#show-loads").checked = false;
    this.chooseMode(undefined, isSwitched ? NaN : this.scale);

    // Make room for the diagram, unless the reader has zoomed in on something.
    const {camera, controls} = this.scene;
    if (camera.zoom === 1) this.lookFrom(camera.position.clone().sub(controls.target));
  }

  /** A bare view has no caption, so it shows the steps at their true scale. */
  usualScale() {
    if (this.resultant >= 0) return 0;
    return this.isBare && !this.mode ? 1 : this.visibleScale();
  }

  setScale(scale) {
    this.scaleField.value = this.scale = scale;
    this.update();
  }

  /** That at which the largest displacement is up to a tenth of the structure's size. */
  visibleScale() {
    const size = this.box.getSize(new THREE.Vector3()).length();
    // Scaling moves points along straight lines, which would blow up sections that turn far.
    if (this.mode) {
      const slopes = this.shapes.map(
        (shape) => steepestSlope(shape, this.mode.displacementsOf(shape), 1e-3 * size));
      return Number(Math.min(0.1 * size, 1 / Math.max(...slopes)).toPrecision(2));
    }
    const largest = this.largestOverFrames("displacement");
    if (!(largest > 1e-12 * size)) return 1;
    const turn =
      largestOf(frames.map(({joints}) => joints.filter((_, i) => i % 6 >= 3).map(Math.abs)));
    const scale = Math.min((0.1 * size) / largest, 0.5 / turn);
    // Only in first order does a smaller scale show a shape that the structure can take.
    return roundedDown(answer?.is_first_order ? scale : Math.max(1, scale));
  }

  stop() {
    this.timer = clearInterval(this.timer);
    this.playButton.textContent = "Play";
    this.phase = 0;
  }

  /** A mode swings once in a second and a half, whatever its frequency. */
  swing() {
    const start = performance.now();
    this.timer = setInterval(() => {
      this.phase = (2 * Math.PI * (performance.now() - start)) / 1500;
      this.update();
    }, 30);
  }

  play() {
    if (this.timer) {
      this.stop();
      return this.update();
    }
    this.playButton.textContent = "Pause";
    if (this.mode) return this.swing();
    if (this.frameIndex === frames.length - 1) this.frameIndex = -1;
    const advance = () => {
      this.slider.value = this.frameIndex = Math.min(this.frameIndex + 1, frames.length - 1);
      this.update();
      if (this.frameIndex === frames.length - 1) this.stop();
    };
    this.timer = setInterval(advance, Math.min(300, (dynamics ? 8000 : 4000) / frames.length));
    advance();
  }

  valuesOf(colouring, frame, mode) {
    return this.shapes.map((shape) => {
      if (colouring === "stress") return shape.stresses(frame);
      if (colouring === "yielding")
        return shape.plasticStrains(frame).map((strain) => strain || NaN);
      if (colouring === "section")
        return Float32Array.from(shape.parts, (part) => data.members.sections[part] ?? NaN);
      if (colouring === "face")
        return Float32Array.from(shape.parts, (_, i) => (shape.faces?.[i] || NaN) - 1);
      return lengthsOf(mode ? mode.displacementsOf(shape) : shape.displacements(frame));
    });
  }

  /** All steps share one legend, so that they can be compared. */
  largestOverFrames(colouring) {
    this.largestValues[colouring] ??=
      Math.max(...frames.map((frame) => largestOf(this.valuesOf(colouring, frame))));
    return this.largestValues[colouring];
  }

  update() {
    const {colouring, mode} = this;
    const frame = frames[this.frameIndex];
    this.pose = new Pose(frame, mode, this.scale * Math.cos(this.phase));
    this.positions = this.shapes.map((shape) => positionsIn(shape, this.pose));
    const values =
      colouring !== "none" && this.shapes.length > 0 && this.valuesOf(colouring, frame, mode);
    const isRamp = values && !["section", "face"].includes(colouring);
    const largest = isRamp && (mode ? largestOf(values) : this.largestOverFrames(colouring));
    const top = this.legendTop > 0 ? this.legendTop : largest;
    this.scene.update(this.positions, values, isRamp ? top : undefined);
    this.updateRibbons(frame.step);
    this.scene.ghosts.visible = Boolean(this.shown.ghost);
    this.stepText.textContent = mode?.vibration ?
      vibrationText(mode.vibration) :
      `Step ${frame.step}, ${dynamics ? "time" : "load factor"} ${formatNumber(frame.progress, 6)}`;
    this.topControl.hidden = !isRamp;
    this.stretchControl.hidden = this.resultant < 0;
    this.caption.textContent = this.captionText();
    this.legend.replaceChildren();
    fill(this.legend, {}, [
      this.ribbons && diagramLegend(this.ribbons),
      isRamp && rampLegend(this.rampTitle(), top, top < largest),
      values && colouring === "section" && sectionLegend(),
      colouring === "face" && faceLegend(),
    ]);
    this.legend.hidden = !this.legend.hasChildNodes();
    this.explanation.textContent = this.explain().filter((sentence) => sentence).join(" ");
    this.requestPaint();
  }

  updateRibbons(step) {
    const {resultant, stretch} = this;
    const key = [step, resultant, stretch].join();
    if (key === this.ribbonsKey) return;
    this.ribbonsKey = key;
    const diagrams = resultant >= 0 ? Diagrams.at(step) : undefined;
    this.ribbons = diagrams && new Ribbons(diagrams, resultant, this.box, stretch);
    this.scene.showRibbons(this.ribbons);
  }

  captionText() {
    if (this.resultant >= 0 && !this.ribbons) return "No diagrams are kept for this step";
    if (this.mode) return mechanism ? "" : "A mode's size is arbitrary";
    if (!(answer?.steps > 0)) return "";
    if (this.scale === 0) return "Shape at rest";
    return this.scale === 1 ? "Displacements at true scale" :
                              `Displacements × ${formatNumber(this.scale)}`;
  }

  coloursWholeBeams() {
    return data.beams !== "surfaces" && !this.shapes.some((shape) => shape.hasOutlineStresses);
  }

  rampTitle() {
    if (this.mode) return "Mode displacement";
    if (this.colouring === "displacement") return "Displacement";
    if (this.colouring === "yielding")
      return data.beams === "surfaces" ? "Plastic strain" : "Plastic strain (a beam's largest)";
    return this.coloursWholeBeams() ? "von Mises stress (a beam's largest)" : "von Mises stress";
  }

  /** What the picture does and does not show. */
  explain() {
    const {shown, mode} = this;
    const nStates = answer?.steps + (dynamics ? 0 : 1);
    const isStress = this.colouring === "stress";
    const hasSweeps = this.shapes.some((shape) => shape instanceof Sweeps);
    return [
      "Drag to turn, scroll to zoom, and drag with the right button to pan.",
      !mode && frames.length < nStates &&
        `${frames.length} of the ${nStates} states are kept for this view.`,
      answer?.spectrum && this.resultant >= 0 && "These are peaks, which act either way.",
      this.resultant >= 0 &&
        "Diagrams stand on the shape at rest, blue where positive and red where negative. " +
          "Bending moments are on the side in tension.",
      this.resultant >= 0 && answer &&
        "Values are exact at the ends and the extremes, and elsewhere within " +
          `${formatNumber(100 * answer.diagram_tolerance)} %.`,
      this.resultant >= 0 && envelope &&
        "The two lines are the least and the greatest value of any combination. They are exact " +
          "at the ends and the extremes, and run straight between a few more points.",
      shown.loads && data.loadings && "The loads of all cases are shown, without factors.",
      this.resultant >= 0 && !this.ribbons &&
        `These steps have diagrams: ${Diagrams.steps().join(", ")}.`,
      mode && modes.length < answer?.n_modes &&
        `Only the first ${modes.length} of ${answer.n_modes} modes are kept.`,
      isStress && (data.surfaces.parts.length > 0 || !this.coloursWholeBeams()) &&
        "Stress on surfaces is sampled at the drawn points, and may miss the " +
          "peak that the summary gives.",
      this.colouring === "yielding" && "What is grey has stayed elastic up to this step.",
      isStress && this.coloursWholeBeams() && "Each beam has the colour of its largest stress.",
      isStress && data.beams !== "surfaces" &&
        "Beams have stresses at the last step only; grey means unknown.",
      data.sections.some((section) => !section.elastic_moduli) &&
        "A section without an outline is drawn as a rectangle, and has no stress.",
      answer && hasSweeps && "Beams' sections are drawn rigid.",
      answer && !mode && data.beams === "chords" &&
        "Between a beam's ends, displacement is interpolated linearly: its own " +
          "bending is not shown.",
      mechanism && mode &&
        "Nothing resists this motion. Its size is arbitrary; two " +
          "heads mark what spins on the spot.",
      shown.findings && data.findings.length > 0 &&
        "Red rings mark what the check of the model warns of, and blue ones what it notes.",
      mode && !mechanism && data.beams === "chords" &&
        "Beams are drawn straight, which hides their bending between joints; see modes.pvd.",
      shown.faces && "The framed names are those of faces. Turn the view to see the others.",
      shown.supports &&
        "A support's triangle holds the displacement along it, and its square the rotation.",
      shown.loads &&
        `Loads are shown as at rest, at their largest up to the ${
          dynamics ? "time" : "load factor"} 1; ` +
          "two heads mean a turn.",
      shown.directions &&
        `Direction 1 is red and 2 blue, at the middle of each member${answer ? " at rest" : ""}.`,
      nMembers > 100 && Object.keys(overlays).some((name) => shown[name]) &&
        "Where symbols crowd, some are left out until you zoom in.",
    ];
  }

  visiblePoints() {
    const joints = range(nJoints).flatMap((joint) => this.pose.joint(joint).toArray());
    return [data.joints.points, joints, ...this.positions, ...this.shapes.map(({rest}) => rest)];
  }

  lookFrom(direction) {
    // Leave room for the other steps too.
    const spacing = Math.ceil(frames.length / 8);
    const others =
      this.mode || this.isBare || nMembers > 300 ? [] : frames.filter((_, i) => i % spacing === 0);
    const passed = others.flatMap(
      (frame) => this.shapes.map((shape) => positionsIn(shape, new Pose(frame, null, this.scale))));
    const diagram = Object.values(this.ribbons?.edges ?? {});
    this.scene.frameAll(direction, [...this.visiblePoints(), ...passed, ...diagram]);
    this.requestPaint();
  }

  requestPaint() {
    this.request ??= requestAnimationFrame(() => {
      this.request = null;
      this.paint();
    });
  }

  paint() {
    const {clientWidth, clientHeight} = this.stage;
    if (clientWidth === 0) return;
    // On a narrow screen, the legend lies below the view and not on it.
    const isNarrow = getComputedStyle(this.legend).position === "static";
    const margins = this.isBare ? {x: 14, y: 14} : isNarrow ? {x: 40, y: 50} : {x: 170, y: 70};
    this.scene.render(clientWidth, clientHeight, margins);
    const {pose, shown, partPoints} = this;
    const follow = (part, point) => partPoints.follow(part, point, this.positions);
    const view = {pose, shown, partPoints, follow, scene: this.scene};
    const pen = new Pen(this.flatCanvas, this.scene.camera);
    if (this.ribbons) this.ribbons.drawLabels(pen);
    drawTies(pen, view);
    for (const [name, {draw}] of Object.entries(overlays))
      if (shown[name]) draw(pen, view);
    if (this.isBare) return;
    drawGlobalAxes(pen);
    pen.finish(clientWidth - (this.legend.hidden || isNarrow ? 0 : this.legend.offsetWidth + 8));
  }
}
