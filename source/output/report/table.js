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
    this.page = page;
    this.back.disabled = page === 0;
    this.next.disabled = end === found.length;
    this.place.textContent = end ? `${start + 1} to ${end} of ${found.length}` : "None found";
    this.show(found.slice(start, end));
  }
}

/**
 * A row of numbers for each name. A click on a heading sorts by size, and one on a row picks it.
 */
function namedTable({id, headings, names, valueAt, sortedBy = 0, onPick}) {
  const body = html("tbody");
  let picked;
  const rowOf = (i) => {
    const values = range(headings.length - 1).map((column) => valueAt(i, column));
    const click = () => {
      picked = i;
      onPick(i);
      pager.turnTo(pager.page);
    };
    const attributes = onPick ? {class: i === picked ? "picks picked" : "picks", click} : {};
    return html("tr", attributes, [names[i], ...values].map(cell));
  };
  const pager = new Pager(id, names, 12, (shown) => body.replaceChildren(...shown.map(rowOf)));

  const heads =
    headings.map((_, column) => html("th", {class: "sorts", click: () => sort(column)}));
  function sort(column) {
    const size = (i) => Math.abs(valueAt(i, column - 1)) || 0;
    pager.order.sort((a, b) => (column > 0 && size(b) - size(a)) || a - b);
    heads.forEach(
      (head, i) => (head.textContent = headings[i] + (i > 0 && i === column ? " ▾" : "")));
    pager.turnTo(0);
  }
  sort(sortedBy);
  const table = html("table", {id}, html("thead", {}, html("tr", {}, heads)), body);
  return html("div", {}, pager.node, html("div", {class: "scroll"}, table));
}
