// Tables.
"use strict";

function cell(value) {
  return html("td", {}, typeof value === "string" ? value : formatNumber(value));
}

function plainTable(id, headings, rows) {
  const head = headings.length > 0 && html("tr", {}, headings.map((text) => html("th", {}, text)));
  const body = rows.map((row) => html("tr", {}, row.map(cell)));
  const table = html("table", {id}, html("thead", {}, head), html("tbody", {}, body));
  return html("div", {class: "scroll"}, table);
}

/** As in the CSV files, a text that a spreadsheet would take for a formula gets an apostrophe. */
function spreadsheetCell(value) {
  if (typeof value !== "string") return Number.isFinite(value) ? Number(value.toPrecision(7)) : "";
  const text = /^[=+\-@\t\r]/.test(value) ? `'${value}` : value;
  return /["\t\r\n]/.test(text) ? `"${text.replaceAll("\"", "\"\"")}"` : text;
}

/** A page that is served without encryption has no navigator.clipboard. */
async function copyText(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    const put = (event) => {
      event.clipboardData.setData("text/plain", text);
      event.preventDefault();
    };
    document.addEventListener("copy", put);
    const isCopied = document.execCommand("copy");
    document.removeEventListener("copy", put);
    return isCopied;
  }
}

/** It copies the rows, of which the first has the headings, with tabs between the cells. */
function copyButton(id, rowsOf) {
  const outcome = html("span", {class: "note", role: "status"});
  const click = async () => {
    const rows = rowsOf();
    const isCopied =
      await copyText(rows.map((row) => `${row.map(spreadsheetCell).join("\t")}\n`).join(""));
    outcome.textContent = isCopied ? `Copied ${formatCount(rows.length - 1, "row")}.` :
                                     "The browser does not allow copying.";
  };
  return html(
    "div", {class: "controls"}, html("button", {id: `${id}-copy`, click}, "Copy"), outcome);
}

function copiedTable(id, headings, rows) {
  return html("div", {}, plainTable(id, headings, rows), copyButton(id, () => [headings, ...rows]));
}

/** A search field and pages for a list of names. Calls show() with the indices on the page. */
class Pager {
  constructor(id, names, pageSize, show) {
    Object.assign(this, {names, pageSize, show, order: range(names.length), page: 0});
    this.search = html("input", {
      id: `${id}-search`,
      type: "search",
      placeholder: "Find a name",
      input: () => this.turnTo(0),
    });
    this.back = html("button", {click: () => this.turnTo(this.page - 1)}, "Previous");
    this.next = html("button", {click: () => this.turnTo(this.page + 1)}, "Next");
    this.place = html("span", {class: "note"});
    const attributes = {class: "controls", hidden: names.length <= pageSize};
    this.node = html("div", attributes, this.search, this.back, this.next, this.place);
  }

  turnTo(page) {
    const sought = this.search.value.toLowerCase();
    const found = this.order.filter((i) => this.names[i].toLowerCase().includes(sought));
    const isExact = (i) => this.names[i].toLowerCase() === sought;
    if (sought) found.sort((a, b) => isExact(b) - isExact(a));
    const start = page * this.pageSize;
    const end = Math.min(start + this.pageSize, found.length);
    Object.assign(this, {page, found});
    this.back.disabled = page === 0;
    this.next.disabled = end === found.length;
    this.place.textContent = end ? `${start + 1} to ${end} of ${found.length}` : "None found";
    this.show(found.slice(start, end));
  }
}

/** Numbers come by size, the largest first, and texts in the order of a dictionary. */
function sortedRows(nRows, {valueAt, isLeastFirst}) {
  const values = range(nRows).map(valueAt);
  const {compare} = new Intl.Collator("en", {numeric: true});
  const size = (i) => (isLeastFirst ? -1 : 1) * (Math.abs(values[i]) || 0);
  const isText = typeof values[0] === "string";
  return range(nRows).sort(
    (a, b) => (isText ? compare(values[a], values[b]) : size(b) - size(a)) || a - b);
}

/**
 * A row for each name, with columns of the form {heading, valueAt(row), isLeastFirst}. A click on
 * a heading sorts, a second one reverses, and one on a row picks it. The names are column 0.
 */
function namedTable({id, title, names, columns, sortedBy, onPick}) {
  const all = [{heading: title, valueAt: (row) => names[row]}, ...columns];
  const valuesOf = (row) => all.map(({valueAt}) => valueAt(row));
  const body = html("tbody");
  let picked;
  const rowOf = (row) => {
    const click = () => {
      picked = row;
      onPick(row);
      pager.turnTo(pager.page);
    };
    const attributes = onPick ? {class: row === picked ? "picks picked" : "picks", click} : {};
    return html("tr", attributes, valuesOf(row).map(cell));
  };
  const pager = new Pager(id, names, 12, (shown) => body.replaceChildren(...shown.map(rowOf)));

  const heads =
    all.map(({heading}, i) => html("th", {class: "sorts", click: () => sort(i)}, heading));
  function sort(column) {
    const isReversed = heads[column].dataset.order === "usual";
    for (const head of heads) delete head.dataset.order;
    heads[column].dataset.order = isReversed ? "reversed" : "usual";
    pager.order = sortedRows(names.length, all[column]);
    if (isReversed) pager.order.reverse();
    pager.turnTo(0);
  }
  if (sortedBy === undefined)
    pager.turnTo(0);
  else
    sort(sortedBy);

  const copy =
    copyButton(id, () => [all.map(({heading}) => heading), ...pager.found.map(valuesOf)]);
  const table = html("table", {id}, html("thead", {}, html("tr", {}, heads)), body);
  return html("div", {}, pager.node, html("div", {class: "scroll"}, table), copy);
}
