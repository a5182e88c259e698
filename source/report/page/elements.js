// Building the page. Text only ever enters it as text nodes, so no name can be taken for markup.
"use strict";

function fill(node, attributes, children) {
  for (const [key, value] of Object.entries(attributes)) {
    if (typeof value === "function")
      node.addEventListener(key, value);
    else if (value !== false)
      node.setAttribute(key, value);
  }
  node.append(...children.flat().filter((child) => child));
  return node;
}

/** Functions among the attributes are listeners, and children that are false are left out. */
function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function note(text) {
  return html("p", {class: "note"}, text);
}

function labelled(text, control) {
  return html("label", {}, `${text} `, control);
}

/** Its value is the index of the choice. */
function menu(id, choices, chosen, onChange) {
  const options =
    choices.map((text, i) => html("option", {value: i, selected: i === chosen}, text));
  return html("select", {id, change: (event) => onChange(Number(event.target.value))}, options);
}

function checkbox(id, text, checked, onChange) {
  const change = (event) => onChange(event.target.checked);
  return html("label", {}, html("input", {id, type: "checkbox", checked, change}), ` ${text}`);
}

/** A menu of few names, or a field that suggests from many. */
function namePicker(id, names, chosen, onChange) {
  if (names.length <= 200) return menu(id, names, chosen, onChange);
  const suggestions = html("datalist", {id: `${id}-suggestions`});
  const input = ({target}) => {
    const found = names.filter((name) => name.includes(target.value)).slice(0, 30);
    suggestions.replaceChildren(...found.map((value) => html("option", {value})));
    if (names.includes(target.value)) onChange(names.indexOf(target.value));
  };
  const field = html("input", {id, list: suggestions.id, value: names[chosen], input});
  return html("span", {}, field, suggestions);
}

function formatNumber(value, digits = 5) {
  if (!Number.isFinite(value)) return "–";
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  if (size === 0 || (size >= 1e-3 && size < 1e5)) return String(rounded);
  return rounded.toExponential().replace("e+", "e");
}

function withoutRoundOff(value, scale) {
  return scale > 1e11 * Math.abs(value) ? 0 : value;
}

function formatCount(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

function range(length) {
  return Array.from({length}, (_, i) => i);
}

/** The first of the indices below the length at which the score is highest. */
function bestIndex(length, score) {
  let best = 0;
  let highest = -Infinity;
  for (let i = 0; i < length; ++i) {
    const value = score(i);
    if (value > highest) [best, highest] = [i, value];
  }
  return best;
}
