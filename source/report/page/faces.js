// The names of the faces of solids, each written on what can be seen of its face.
"use strict";

const faceNames = data.surfaces.face_names;

/** Each pixel's distance from the nearest one with another value, in steps along the axes. */
function depthsInRegions(values, width) {
  const depths = new Float32Array(values.length).fill(Infinity);
  const sweep = (i, steps) => {
    for (const step of steps) {
      const isInside =
        values[i + step] === values[i] && Math.abs(((i + step) % width) - (i % width)) <= 1;
      depths[i] = Math.min(depths[i], isInside ? depths[i + step] + 1 : 1);
    }
  };
  const [back, ahead] = [[-1, -width], [1, width]];
  for (let i = 0; i < values.length; ++i)
    if (values[i]) sweep(i, back);
  for (let i = values.length - 1; i >= 0; --i)
    if (values[i]) sweep(i, ahead);
  return depths;
}

/**
 * For each value but 0, a pixel deep within its region. Along a strip, that is in the middle. A
 * sliver at an edge gets none, since its name would seem to be that of the next region.
 */
function middlesOfRegions(values, width) {
  const depths = depthsInRegions(values, width);
  const regions = new Map();
  values.forEach((value, i) => {
    if (value && !regions.has(value)) regions.set(value, []);
    if (value) regions.get(value).push(i);
  });
  const wide = [...regions].filter(([, pixels]) => pixels.some((i) => depths[i] > 1));
  return wide.map(([value, pixels]) => {
    const deepest = depths[pixels[bestIndex(pixels.length, (k) => depths[pixels[k]])]];
    const deep = pixels.filter((i) => depths[i] >= 0.75 * deepest);
    return [value, deep[Math.floor(deep.length / 2)]];
  });
}

function drawFaces(pen, {scene}) {
  const [width, height] = [pen.width, pen.height].map((size) => Math.ceil(size / 2));
  pen.begin(inks.name);
  for (const [face, i] of middlesOfRegions(scene.facesInView(width, height), width)) {
    const at = new THREE.Vector2(2 * (i % width) + 1, pen.height - 2 * Math.floor(i / width) - 1);
    pen.tag(at, faceNames[face - 1]);
  }
}
