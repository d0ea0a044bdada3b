/**
 * @typedef {{key: string, value: string, target?: number}} Slot
 * @typedef {{name: string, title: string, slots: Slot[]}} Block
 */

const CHARACTER = 7.9;
const ROW = 22;
const LANE = 12;

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {string} [text]
 * @returns {SVGElement}
 */
function shape(tag, attributes, text = "") {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  node.textContent = text;
  return node;
}

/** @type {(texts: string[]) => number} */
const widest = (texts) => texts.reduce((most, text) => Math.max(most, text.length), 1) * CHARACTER;

/**
 * Draws blocks one under another, with an arrow from each pointer to its block.
 * @param {Block[]} blocks
 * @returns {SVGElement}
 */
function drawHeap(blocks) {
  const picture = shape("svg", { role: "img", "aria-label": "The heap" });
  const slots = blocks.flatMap((block) => block.slots);
  const left = widest(slots.map((slot) => slot.key)) + 10;
  const titles = widest(blocks.map((block) => `${block.name} ${block.title}`));
  const right = Math.max(left + widest(slots.map((slot) => slot.value)) + 30, titles + 8);

  /** @type {number[]} */
  const tops = [];
  /** @type {[number, number][]} */
  const pointers = [];
  let y = 0;
  for (const block of blocks) {
    tops.push(y + ROW / 2);
    const heading = shape("text", { x: 0, y: y + 15 }, `${block.name} `);
    heading.append(shape("tspan", { opacity: 0.65 }, block.title));
    picture.append(heading);
    y += ROW;
    for (const slot of block.slots) {
      picture.append(
        shape("text", { x: left - 6, y: y + 15, "text-anchor": "end", class: "faint" }, slot.key),
        shape("rect", { x: left, y, width: right - left, height: ROW }),
        shape("text", { x: left + 6, y: y + 15 }, slot.value),
      );
      if (slot.target !== undefined) pointers.push([y + ROW / 2, slot.target]);
      y += ROW;
    }
    y += 8;
  }

  // Each arrow takes the first lane that is free over its whole height.
  /** @type {[number, number][][]} */
  const lanes = [];
  for (const [from, target] of pointers) {
    const to = tops[target];
    const [low, high] = [Math.min(from, to), Math.max(from, to)];
    let lane = lanes.findIndex((taken) => taken.every(([start, end]) => end < low || high < start));
    if (lane < 0) lane = lanes.push([]) - 1;
    lanes[lane].push([low, high]);
    picture.append(
      shape("circle", { cx: right - 10, cy: from, r: 3 }),
      shape("path", { d: `M${right - 10},${from} H${right + 18 + lane * LANE} V${to} H${right + 4}` }),
      shape("polygon", { points: `${right},${to} ${right + 8},${to - 4} ${right + 8},${to + 4}` }),
    );
  }
  picture.setAttribute("width", String(right + 20 + lanes.length * LANE));
  picture.setAttribute("height", String(y));
  return picture;
}

