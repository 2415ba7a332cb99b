// The values under the pointer in a chart. Python has written their texts into the chart.

import { byId } from "./engine.js";

/** @param {PointerEvent} event */
function showTooltip(event) {
  const tooltip = byId("tooltip");
  const holder = event.target instanceof Element ? event.target.closest("[data-tooltips]") : null;
  /** Each horizontal position, in percent, and its lines of text. @type {[number, string[]][]} */
  const points = JSON.parse(holder?.getAttribute("data-tooltips") ?? "[]");
  const plot = holder?.firstElementChild?.getBoundingClientRect();
  tooltip.hidden = points.length === 0;
  if (!plot || tooltip.hidden) return;
  const pointer = (100 * (event.clientX - plot.left)) / plot.width;
  const [percent, lines] = points.reduce((nearest, point) =>
    Math.abs(point[0] - pointer) < Math.abs(nearest[0] - pointer) ? point : nearest,
  );
  /** @type {HTMLElement} */ (tooltip.firstElementChild).textContent = lines.join("\n");
  tooltip.classList.toggle("leftwards", percent > 50); // towards the side that has more room
  tooltip.style.left = `${window.scrollX + plot.left + (percent * plot.width) / 100}px`;
  tooltip.style.top = `${window.scrollY + plot.top}px`;
}

document.addEventListener("pointermove", showTooltip);
document.addEventListener("pointerdown", showTooltip);
