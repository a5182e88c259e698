// The shapes in WebGL, with the camera.
"use strict";

const colourRamp = ["#30408f", "#2c7fc4", "#35b7b0", "#8fd162", "#f5d93c", "#f28a2e", "#c9252d"];

const firstCategoryColours =
  ["#4e79a7", "#f28e2b", "#59a14f", "#e15759", "#b07aa1", "#edc948", "#76b7b2", "#9c755f"];
const nCategoryColours = 256;

/** Beyond the first few, hues are a golden angle apart. */
function categoryColour(index) {
  const i = index % nCategoryColours;
  return firstCategoryColours[i] ?? `hsl(${(137.5 * i) % 360}, 60%, ${35 + 15 * (i % 3)}%)`;
}

/** The heights at which the texture has the ramp, the colour for no value, and the categories. */
const textureRows = {
  ramp: 0.125,
  unknown: 0.375,
  categories: 0.625
};

function rampTexture() {
  const canvas = html("canvas", {width: nCategoryColours, height: 4});
  const pen = canvas.getContext("2d");
  const gradient = pen.createLinearGradient(0, 0, 256, 0);
  colourRamp.forEach((colour, i) => gradient.addColorStop(i / (colourRamp.length - 1), colour));
  pen.fillStyle = "#9db0c6";
  pen.fillRect(0, 1, 256, 1);
  pen.fillStyle = gradient;
  pen.fillRect(0, 0, 256, 1);
  for (let i = 0; i < nCategoryColours; ++i) {
    pen.fillStyle = categoryColour(i);
    pen.fillRect(i, 2, 1, 1);
  }
  const filter = THREE.NearestFilter;
  const settings = {flipY: false, generateMipmaps: false, minFilter: filter, magFilter: filter};
  return Object.assign(new THREE.CanvasTexture(canvas), settings);
}

class Scene {
  /** Nothing if the browser has no WebGL. */
  static on(canvas, shapes, onMove) {
    const context = canvas.getContext("webgl", {antialias: true, preserveDrawingBuffer: true});
    return context && new Scene(new THREE.WebGLRenderer({canvas, context}), shapes, onMove);
  }

  constructor(renderer, shapes, onMove) {
    Object.assign(this, {
      renderer,
      shapes,
      root: new THREE.Scene(),
      ghosts: new THREE.Group(),
      ribbons: new THREE.Group()
    });
    renderer.setClearColor("white");
    renderer.autoClear = false;
    this.camera = new THREE.OrthographicCamera();
    this.camera.up.set(0, 0, 1);
    const light = new THREE.DirectionalLight("white", 0.5);
    light.position.set(0.35, 0.6, 1);
    this.camera.add(light, light.target);
    this.root.add(this.camera, this.ghosts, this.ribbons, new THREE.AmbientLight("white", 0.58));

    this.controls = new THREE.OrbitControls(this.camera, renderer.domElement);
    Object.assign(this.controls, {screenSpacePanning: true, enableKeys: false});
    this.controls.addEventListener("change", onMove);

    // Looking a value up in a texture, unlike blending colours, shows only colours of the legend.
    const map = rampTexture();
    this.wires = [];
    this.thinnest = Math.sqrt(Math.min(...data.sections.map(({area}) => area)));
    this.objects = shapes.map((shape) => this.addShape(shape, map));
  }

  addShape(shape, map) {
    const index = new THREE.Uint32BufferAttribute(shape.indices, 1);
    const objectOf = (material) => {
      const geometry = new THREE.BufferGeometry();
      geometry.setIndex(index);
      geometry.setAttribute("position", new THREE.Float32BufferAttribute(shape.rest, 3));
      geometry.setAttribute("uv", new THREE.Float32BufferAttribute(2 * shape.parts.length, 2));
      const object = new (shape.isLines ? THREE.LineSegments : THREE.Mesh)(geometry, material);
      return Object.assign(object, {frustumCulled: false});
    };
    const side = THREE.DoubleSide;
    // Drawn first and without depth, the ghost never hides the structure.
    const ghost =
      objectOf(new THREE.MeshBasicMaterial({color: "#dfe3e8", side, depthWrite: false}));
    ghost.renderOrder = -1;
    this.ghosts.add(ghost);
    const Material = shape.isLines ? THREE.MeshBasicMaterial : THREE.MeshPhongMaterial;
    // A beam's faces share their vertices across its edges.
    const lit = {map, side, specular: "#0a0a0a", flatShading: shape instanceof Surfaces};
    const object = objectOf(new Material(shape.isLines ? {map} : lit));
    this.root.add(object);
    if (!shape.isLines) {
      for (const [solid, look] of [
             [ghost, {color: "#dfe3e8", depthWrite: false}], [object, {map}]]) {
        const wires =
          new THREE.Mesh(solid.geometry, new THREE.MeshBasicMaterial({...look, wireframe: true}));
        solid.add(Object.assign(wires, {frustumCulled: false, renderOrder: solid.renderOrder}));
        this.wires.push(wires);
      }
    }
    return object;
  }

  /**
   * For each shape its positions, and its values, or nothing. The ramp ends at the largest. Without
   * a largest, the values are the numbers of categories.
   */
  update(positions, values, largest) {
    const isRamp = largest !== undefined;
    const row = isRamp ? textureRows.ramp : textureRows.categories;
    const shareOf = (value) =>
      (isRamp ? value / (largest || 1) : ((value % nCategoryColours) + 0.5) / nCategoryColours);
    this.objects.forEach(({geometry}, s) => {
      const {position, uv} = geometry.attributes;
      position.array.set(positions[s]);
      for (let i = 0; i < uv.count; ++i) {
        const share = values ? shareOf(values[s][i]) : NaN;
        uv.setXY(i, share || 0, Number.isNaN(share) ? textureRows.unknown : row);
      }
      position.needsUpdate = uv.needsUpdate = true;
      if (!this.shapes[s].isLines) geometry.computeVertexNormals();
    });
  }

  /**
   * The named face at each pixel of a picture of this size, from the bottom row up, or 0. The
   * shapes are drawn once more for that, without light and with the numbers as their colours.
   */
  facesInView(width, height) {
    const {renderer} = this;
    this.numbered ??= this.numberedScene();
    const target = new THREE.WebGLRenderTarget(width, height);
    const bytes = new Uint8Array(4 * width * height);
    renderer.setRenderTarget(target);
    renderer.clear();
    renderer.render(this.numbered, this.camera);
    renderer.readRenderTargetPixels(target, 0, 0, width, height, bytes);
    renderer.setRenderTarget(null);
    target.dispose();
    // The background is white.
    return new Uint32Array(bytes.buffer).map((pixel) => ~pixel & 0xffffff);
  }

  numberedScene() {
    const scene = new THREE.Scene();
    const material =
      new THREE.MeshBasicMaterial({vertexColors: THREE.VertexColors, side: THREE.DoubleSide});
    this.shapes.forEach(({parts, faces, isLines}, s) => {
      if (isLines) return;
      const {geometry} = this.objects[s];
      const bytes = new Uint8Array(3 * parts.length)
                      .map((_, i) => ~((faces?.[Math.floor(i / 3)] ?? 0) >> (8 * (i % 3))));
      const numbered = new THREE.BufferGeometry();
      numbered.setIndex(geometry.index);
      numbered.setAttribute("position", geometry.attributes.position);
      numbered.setAttribute("color", new THREE.BufferAttribute(bytes, 3, true));
      scene.add(Object.assign(new THREE.Mesh(numbered, material), {frustumCulled: false}));
    });
    return scene;
  }

  /** Replace the diagram with another, or with nothing. */
  showRibbons(ribbons) {
    for (const old of [...this.ribbons.children]) {
      this.ribbons.remove(old);
      old.geometry.dispose();
      old.material.dispose();
    }
    const add = (Kind, points, material) => {
      const geometry = new THREE.BufferGeometry();
      geometry.setAttribute("position", new THREE.Float32BufferAttribute(points, 3));
      this.ribbons.add(Object.assign(new Kind(geometry, material), {frustumCulled: false}));
    };
    const glass = {side: THREE.DoubleSide, transparent: true, opacity: 0.3, depthWrite: false};
    for (const [sign, color] of ribbons ? Object.entries(signInks) : []) {
      add(THREE.Mesh, ribbons.faces[sign], new THREE.MeshBasicMaterial({color, ...glass}));
      add(THREE.LineSegments, ribbons.edges[sign], new THREE.LineBasicMaterial({color}));
    }
  }

  /** Look from a direction at all the points of some lists. */
  frameAll(direction, lists) {
    const {camera} = this;
    camera.position.copy(direction);
    camera.lookAt(0, 0, 0);
    const toView = camera.quaternion.clone().inverse();
    const box = new THREE.Box3();
    const point = new THREE.Vector3();
    for (const list of lists)
      for (let i = 0; i < list.length; i += 3)
        box.expandByPoint(point.fromArray(list, i).applyQuaternion(toView));
    this.extent = box.getSize(new THREE.Vector3());
    const size = this.extent.length() || this.extent.set(1, 1, 1).length();
    box.getCenter(this.controls.target).applyQuaternion(camera.quaternion);
    camera.position.setLength(4 * size).add(this.controls.target);
    Object.assign(camera, {near: 0, far: 8 * size, zoom: 1});
    this.controls.update();
  }

  /** The margins, in pixels, are kept free at the zoom 1. */
  render(width, height, margins) {
    const {camera, renderer, extent} = this;
    const room = (pixels, margin) => Math.max(pixels - 2 * margin, pixels / 3);
    const pixel = Math.max(
      extent.x / room(width, margins.x),
      extent.y / room(height, margins.y),
      extent.z / (4 * height),
    );
    const [right, top] = [(pixel * width) / 2, (pixel * height) / 2];
    Object.assign(camera, {left: -right, right, top, bottom: -top}).updateProjectionMatrix();
    const size = renderer.getSize(new THREE.Vector2());
    if (size.x !== width || size.y !== height || renderer.getPixelRatio() !== devicePixelRatio)
      renderer.setDrawingBufferSize(width, height, devicePixelRatio);

    // Members thinner than a pixel would fade. Their edges are drawn too, and if few, several
    // times.
    const isThin = this.thinnest * camera.zoom < 1.5 * pixel;
    for (const wires of this.wires) wires.visible = isThin;
    renderer.clear();
    for (const [x, y] of isThin && nMembers <= 100 ? [[1, 0], [0, 1], [1, 1], [0, 0]] : [[0, 0]]) {
      camera.setViewOffset(width, height, x, y, width, height);
      renderer.render(this.root, camera);
    }
  }
}
