// Sorting and filtering for index.html. Without scripts the page is complete, in its first order.
// An item is a part's row or a job's group of rows. digest-pieces.html.j2 writes the attributes that are read here.
"use strict";

const collator = new Intl.Collator("en", { numeric: true });
const TEXT_KEYS = ["part", "job", "fit", "verdict"];

function folded(text) {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
}

// Items with no value stay at the end, whichever the direction.
function sortBy(heading) {
  const table = heading.closest("table");
  const key = heading.dataset.sorts;
  const opposite = { ascending: "descending", descending: "ascending" };
  const direction = opposite[heading.getAttribute("aria-sort")] ?? heading.dataset.first;
  for (const other of table.querySelectorAll("[aria-sort]")) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", direction);

  const sign = direction === "ascending" ? 1 : -1;
  const compare = TEXT_KEYS.includes(key) ? collator.compare : (first, second) => first - second;
  const items = [...table.querySelectorAll("[data-search]")].map(element => ({
    element,
    value: element.querySelector(`[data-key="${key}"]`)?.dataset.value,
  }));
  const valued = items.filter(item => item.value !== undefined).sort((a, b) => sign * compare(a.value, b.value));
  const blank = items.filter(item => item.value === undefined);
  items[0].element.parentNode.append(...[...valued, ...blank].map(item => item.element));
}

function addFilters(section, filters) {
  const [search, onlyAttention] = filters.querySelectorAll("input");
  const items = [...section.querySelectorAll("[data-search]")];
  const texts = items.map(item => folded(item.dataset.search));
  function apply() {
    const words = folded(search.value).split(/\s+/);
    items.forEach((item, index) => {
      const isWanted = !onlyAttention.checked || "attention" in item.dataset;
      item.hidden = !(isWanted && words.every(word => texts[index].includes(word)));
    });
    const shown = items.filter(item => !item.hidden).length;
    filters.querySelector("output").textContent = `Showing ${shown} of ${items.length}`;
  }
  filters.addEventListener("input", apply);
  filters.hidden = false;
  apply();
}

for (const heading of document.querySelectorAll("[data-sorts]")) {
  const button = document.createElement("button");
  button.append(...heading.childNodes);
  heading.append(button);
  heading.addEventListener("click", () => sortBy(heading));
}
for (const filters of document.querySelectorAll(".filters")) addFilters(filters.closest(".sortable"), filters);
