"use strict";

const keys = {
  ArrowRight: "next", ArrowDown: "next", ArrowLeft: "back", ArrowUp: "back", Home: "first", End: "last",
};

function makeSteppable(run) {
  const rows = [...run.querySelectorAll(".row")];
  const states = [...run.querySelectorAll(".state")];
  const scroll = run.querySelector(".scroll");
  const last = rows.length - 1;
  const loop = rows.findIndex((row) => row.classList.contains("looping"));
  let current = 0;

  const targets = {
    first: () => 0,
    back: () => Math.max(current - 1, 0),
    // After its last step, a run with a loop goes round again.
    next: () => (current < last ? current + 1 : loop >= 0 ? loop : last),
    last: () => last,
  };

  function show(index) {
    current = index;
    rows.forEach((row, i) => {
      row.classList.toggle("current", i === index);
      row.classList.toggle("later", i > index);
      states[i].hidden = i !== index;
    });
  }

  function go(where) {
    show(targets[where]());
    const row = rows[current].getBoundingClientRect();
    const frame = scroll.getBoundingClientRect();
    const margin = 2 * row.height;
    scroll.scrollTop +=
      Math.min(row.top - frame.top - margin, 0) + Math.max(row.bottom - frame.bottom + margin, 0);
  }

  rows.forEach((row, i) => row.addEventListener("click", () => show(i)));
  for (const button of run.querySelectorAll("button")) {
    button.addEventListener("click", () => go(button.dataset.go));
  }
  run.addEventListener("keydown", (event) => {
    if (Object.hasOwn(keys, event.key) && !(event.altKey || event.ctrlKey || event.metaKey)) {
      event.preventDefault();
      go(keys[event.key]);
      rows[current].scrollIntoView({ block: "nearest", inline: "nearest" });
    }
  });
  run.querySelector(".controls").hidden = false;
  // Later steps fade only once the reader has begun to step.
  rows[0].classList.add("current");
}

function makeZoomable(button) {
  const drawing = button.nextElementSibling;
  const picture = drawing.querySelector("svg");
  button.hidden = picture.width.baseVal.value <= drawing.clientWidth;
  button.addEventListener("click", () => {
    button.setAttribute("aria-pressed", drawing.classList.toggle("full"));
  });
}

document.querySelectorAll(".run").forEach(makeSteppable);
document.querySelectorAll(".zoom").forEach(makeZoomable);
