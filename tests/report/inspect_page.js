// Runs in a report that the browser test has opened, and replaces the page with what it found.
// Each <textarea> holds the text of one of the SVG files.

const problems = [];
const figures = [...document.querySelectorAll("svg")];

// The boxes of text include the space between lines, so they may overlap by this much.
const slack = 2;
const overlap = (a, b) =>
  Math.min(a.right, b.right) - Math.max(a.left, b.left) > slack &&
  Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > slack;
const holds = (outer, inner) =>
  inner.left >= outer.left - 1 && inner.right <= outer.right + 1 &&
  inner.top >= outer.top - 1 && inner.bottom <= outer.bottom + 1;

for (const figure of figures) {
  const complain = (what) => problems.push(`${figure.querySelector("title").textContent} ${what}`);
  const frame = figure.getBoundingClientRect();
  if (frame.width < 300) complain("is too small");
  for (const mark of figure.querySelectorAll("text, path, circle"))
    if (!holds(frame, mark.getBoundingClientRect())) complain(`cuts off ${mark.outerHTML}`);
  for (const path of figure.querySelectorAll("path"))
    if (!/^(M[-\d. LHVZ]+)+$/.test(path.getAttribute("d"))) complain("has a broken path");
  const texts = [...figure.querySelectorAll("text")];
  texts.forEach((text, i) => {
    for (const other of texts.slice(0, i))
      if (overlap(text.getBoundingClientRect(), other.getBoundingClientRect()))
        complain(`sets ${text.textContent} over ${other.textContent}`);
  });
}

for (const file of document.querySelectorAll("textarea")) {
  const parsed = new DOMParser().parseFromString(file.value, "image/svg+xml");
  if (parsed.querySelector("parsererror")) problems.push("an SVG file is not well-formed");
}

if (figures.length === 0) problems.push("there is no figure");
if (document.scripts.length !== 1) problems.push("the page has a script of its own");
if (document.querySelector("[src], [href]")) problems.push("the page refers to another file");
if (document.documentElement.scrollWidth > innerWidth) problems.push("the page scrolls sideways");
if (!document.querySelector("header + .answer")) problems.push("the answer does not come first");

document.documentElement.textContent = problems.join("\n") || "The page is sound.";
