"use strict";

const filter = /** @type {HTMLInputElement} */ (document.getElementById("filter"));
const undone = /** @type {HTMLInputElement} */ (document.getElementById("undone"));
const count = /** @type {HTMLOutputElement} */ (document.getElementById("count"));
const chart = /** @type {HTMLElement} */ (document.querySelector("main"));
const rows = Array.from(/** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll(".row")));

/**
 * Scrolls sideways, if need be, to the tick at which the row's resource was added.
 * @param {Element | null | undefined} row
 * @returns {void}
 */
function reveal(row) {
  const added = row?.querySelector(".added")?.getBoundingClientRect();
  const label = row?.querySelector(".label")?.getBoundingClientRect();
  if (added && label && (added.left < label.right || added.right > chart.clientWidth)) {
    chart.scrollLeft += added.left - label.right - 2 * added.width;
  }
}

/** @returns {void} */
function applyFilter() {
  const wanted = filter.value.trim().toLowerCase();
  document.body.classList.toggle("with-undone", undone.checked);
  for (const row of rows) {
    const matches = (row.textContent ?? "").toLowerCase().includes(wanted);
    row.hidden = !matches || (row.classList.contains("undone") && !undone.checked);
  }
  const shown = rows.filter((row) => !row.hidden);
  count.value = `${shown.length} of ${rows.length} resources`;
  reveal(shown[0]);
}

filter.addEventListener("input", applyFilter);
undone.addEventListener("change", applyFilter);
chart.addEventListener("click", (event) => reveal(/** @type {Element} */ (event.target).closest(".row")));
applyFilter();
