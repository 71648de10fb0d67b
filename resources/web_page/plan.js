"use strict";
const byId = (id) => document.getElementById(id);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const [search, chart, plot, found] = ["search", "chart", "plot", "found"].map(byId);
const FIELDS = '[data-h="Job"], [data-h="Customer"], [data-h="Product"]';
// More matches than this leave the lists closed, or the page would grow by thousands of rows.
const MOST_OPENED = 20;
const jobs = all("#jobs tr[data-job]").map((row) => ({
  id: row.dataset.job,
  name: row.cells[0].textContent,
  facts: all("td:not(:empty)", row).map((cell) => `${cell.dataset.h} ${cell.textContent}`),
  texts: all(FIELDS, row).map((cell) => cell.textContent.toLowerCase()),
}));
let zoom = 1;

// `ids` is the set of jobs to show, or null for all.
function show(ids) {
  const wanted = (element) => ids === null || ids.has(element.dataset.job);
  plot.classList.toggle("searching", ids !== null);
  for (const bar of all("b", plot)) bar.classList.toggle("match", wanted(bar));
  for (const row of all("tr[data-job]")) row.hidden = !wanted(row);
  for (const part of all("tbody, details")) part.hidden = !part.querySelector("tr[data-job]:not([hidden])");
  for (const list of all("details")) list.open = ids !== null && ids.size <= MOST_OPENED;
}

search.addEventListener("input", () => {
  const text = search.value.trim().toLowerCase();
  const exact = jobs.filter((job) => job.texts[0] === text);
  const matches = exact.length ? exact : jobs.filter((job) => job.texts.some((own) => own.includes(text)));
  show(text ? new Set(matches.map((job) => job.id)) : null);
  const answer = matches.length === 1 ? matches[0].facts.join(" · ") : `${matches.length || "No"} jobs found`;
  found.textContent = text ? answer : "";
  const first = all(".searching .bar.match").reduce((least, bar) => Math.min(least, bar.offsetLeft), Infinity);
  if (first < Infinity) chart.scrollLeft = first - 20;
});

plot.addEventListener("click", ({ target }) => {
  const job = jobs.find((own) => own.id === target.dataset.job);
  search.value = job ? job.name : "";
  found.textContent = job ? target.title : "";
  show(job ? new Set([job.id]) : null);
});

for (const [id, factor] of [["in", 1.5], ["out", 1 / 1.5]]) {
  byId(id).addEventListener("click", () => {
    const [width, left] = [plot.offsetWidth, chart.scrollLeft];
    zoom = Math.min(20, Math.max(0.1, zoom * factor));
    plot.style.setProperty("--zoom", zoom);
    plot.classList.toggle("far", zoom < 0.6 && plot.querySelector(".major") !== null);
    chart.scrollLeft = (left * plot.offsetWidth) / width;
  });
}

byId("tools").hidden = false;
// The name of a long bar stays in view beside the machines' names.
new ResizeObserver(([{ target }]) => plot.style.setProperty("--names", `${target.offsetWidth + 3}px`)).observe(
  chart.firstElementChild,
);
chart.scrollLeft = (plot.querySelector(".now")?.offsetLeft ?? 0) - 30;
