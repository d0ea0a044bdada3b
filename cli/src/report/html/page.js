/**
 * @typedef {{file: number, start: [number, number], end: [number, number]}} Place
 * @typedef {{function: string, place: Place, variables: [string, string][], condition: string[],
 *   held: string, heap: Block[]}} Step
 * @typedef {{kind: ?string, severity: string, message: string, place: ?Place, confirmed: boolean,
 *   related: [string, Place][], calls: [string, ?Place][], notes: string[], inputs: string[],
 *   before: ?Block[], after: ?Block[], steps: Step[]}} Finding
 * @typedef {{name: string, verdict: string, paths: number, place: ?Place, findings: Finding[]}} Result
 * @typedef {{name: string, text: string, reached: number[], missed: number[]}} SourceFile
 */

/** @type {(id: string) => any} */
const byId = (id) => document.getElementById(id);

/** @type {{command: string, summary: string[], results: Result[], errors: Finding[], files: SourceFile[]}} */
const report = JSON.parse(byId("data").textContent);

/** @type {{finding: Finding, button: HTMLElement}[]} */
const findings = [];
const shown = { file: -1, finding: -1, step: 0 };

/**
 * Strings become text nodes, so nothing of the user's is ever read as markup.
 * @param {string} tag
 * @param {string} className
 * @param {...(Node | string)} children
 * @returns {HTMLElement}
 */
function element(tag, className, ...children) {
  const node = Object.assign(document.createElement(tag), { className });
  node.append(...children);
  return node;
}

/** @type {(title: string, parts: Node[]) => Node[]} */
const titled = (title, parts) => (parts.length ? [element("h3", "", title), ...parts] : []);

/** @type {(blocks: ?Block[]) => Node[]} */
const heap = (blocks) => (blocks?.length ? [element("div", "heap", drawHeap(blocks))] : []);

/** @type {(place: Place) => string} */
const shortName = (place) => report.files[place.file].name.split("/").at(-1);

/** @param {number} index */
function showFile(index) {
  if (index === shown.file) return;
  shown.file = byId("files").selectedIndex = index;
  const file = report.files[index];
  const [reached, missed] = [new Set(file.reached), new Set(file.missed)];
  byId("source").replaceChildren();
  file.text.replace(/\n$/, "").split("\n").forEach((text, line) => {
    const state = reached.has(line + 1) ? " reached" : missed.has(line + 1) ? " missed" : "";
    byId("source").append(element("div", `line${state}`, text));
  });
  byId("coverage").textContent = `✓ ${reached.size} lines reached, ✗ ${missed.size} not reached`;
}

/** @param {?Place} place */
function showPlace(place) {
  for (const mark of document.querySelectorAll("mark")) mark.replaceWith(mark.textContent);
  if (!place) return;
  showFile(place.file);
  const line = byId("source").children[place.start[0] - 1];
  if (!line) return;
  const characters = [...line.textContent];
  const from = place.start[1] - 1;
  const to = place.end[0] === place.start[0] ? place.end[1] - 1 : characters.length;
  /** @type {(start: number, end?: number) => string} */
  const part = (start, end) => characters.slice(start, end).join("");
  line.replaceChildren(part(0, from), element("mark", "", part(from, to)), part(to));
  const [box, frame] = [line.getBoundingClientRect(), byId("source").getBoundingClientRect()];
  if (box.top < frame.top || box.bottom > frame.bottom) {
    byId("source").scrollTop += box.top - frame.top - frame.height / 2;
  }
}

/** @type {(labelled: [string, ?Place]) => HTMLElement} */
function placeLine([label, place]) {
  if (!place) return element("p", "", label);
  const link = element("a", "", `${shortName(place)}:${place.start[0]}`);
  Object.assign(link, { href: "#", title: report.files[place.file].name });
  link.onclick = (event) => {
    event.preventDefault();
    showPlace(place);
  };
  return element("p", "", link, ` ${label}`);
}

/** @param {number} wanted */
function showStep(wanted) {
  const steps = findings[shown.finding]?.finding.steps ?? [];
  byId("stepper").hidden = !steps.length;
  if (!steps.length) return byId("state").replaceChildren();
  const index = (shown.step = Math.max(0, Math.min(steps.length - 1, wanted)));
  const step = steps[index];
  Object.assign(byId("slider"), { max: steps.length - 1, value: index });
  byId("position").textContent = `step ${index + 1} of ${steps.length}, in ${step.function}`;
  const earlier = new Map(steps[index - 1]?.variables ?? step.variables);
  const rows = step.variables.map(([name, value]) => {
    const cells = [element("td", "", name), element("td", "", value)];
    return element("tr", earlier.get(name) === value ? "" : "changed", ...cells);
  });
  /** @type {(text: string) => HTMLElement} */
  const code = (text) => element("p", "code", text);
  byId("state").replaceChildren(
    ...titled("Variables", rows.length ? [element("table", "", ...rows)] : []),
    ...titled("Path condition", (step.condition.length ? step.condition : ["true"]).map(code)),
    ...titled("Held", step.held === "emp" || report.command === "test" ? [] : [code(step.held)]),
    ...titled("Heap", heap(step.heap)),
  );
  showPlace(step.place);
}

/** @param {HTMLElement} button */
function choose(button) {
  document.querySelector("[aria-current]")?.removeAttribute("aria-current");
  button.setAttribute("aria-current", "true");
  button.scrollIntoView({ block: "nearest" });
}

/** @param {number} index */
function showFinding(index) {
  if (!findings[index]) return;
  shown.finding = index;
  const { finding, button } = findings[index];
  choose(button);
  const confirmed = finding.confirmed ? [element("p", "faint", "Confirmed by a concrete run.")] : [];
  byId("finding").replaceChildren(
    element("h2", finding.severity, finding.kind ?? "error in the input"),
    placeLine([finding.message, finding.place]),
    ...finding.related.map(placeLine),
    ...finding.notes.map((note) => element("p", "", note)),
    ...confirmed,
    ...titled("Inputs", finding.inputs.length ? [element("p", "code", finding.inputs.join(", "))] : []),
    ...titled("Calls", finding.calls.length > 1 ? finding.calls.map(placeLine) : []),
  );
  byId("counterexample").replaceChildren(
    ...titled("Counterexample: heap before", heap(finding.before)),
    ...titled("Counterexample: heap after", heap(finding.after)),
  );
  showStep(Infinity);
  showPlace(finding.place);
}

/** @type {(result: Result, button: HTMLElement) => void} */
function showResult(result, button) {
  shown.finding = -1;
  choose(button);
  const paths = `${result.paths} path${result.paths === 1 ? "" : "s"}`;
  const heading = element("h2", result.verdict, `${result.name}: ${result.verdict}`);
  byId("finding").replaceChildren(heading, placeLine([paths, result.place]));
  byId("counterexample").replaceChildren();
  showStep(0);
  showPlace(result.place);
}

/** @param {Finding} finding */
function listFinding(finding) {
  const kind = element("span", finding.severity, finding.kind ?? "error in the input");
  const line = finding.place ? ` line ${finding.place.start[0]}` : "";
  const button = element("button", finding.kind ? "finding" : "", kind, line);
  const index = findings.push({ finding, button }) - 1;
  button.onclick = () => showFinding(index);
  byId("results").append(button);
}

/** @param {Result} result */
function listResult(result) {
  const verdict = element("span", result.verdict, result.verdict);
  const button = element("button", "", verdict, ` ${result.name} `);
  if (result.place && report.files.length > 1) button.append(element("span", "faint", shortName(result.place)));
  button.onclick = () => showResult(result, button);
  byId("results").append(button);
  result.findings.forEach(listFinding);
}

/** @type {Record<string, () => void>} */
const KEYS = {
  ArrowLeft: () => showStep(shown.step - 1),
  ArrowRight: () => showStep(shown.step + 1),
  Home: () => showStep(0),
  End: () => showStep(Infinity),
  n: () => showFinding(shown.finding + 1),
  p: () => showFinding(shown.finding - 1),
};

document.addEventListener("keydown", (event) => {
  const isTaken = event.ctrlKey || event.metaKey || event.altKey || event.target === byId("files");
  if (isTaken || !Object.hasOwn(KEYS, event.key)) return;
  event.preventDefault();
  KEYS[event.key]();
});
byId("back").onclick = KEYS.ArrowLeft;
byId("forward").onclick = KEYS.ArrowRight;
byId("slider").oninput = () => showStep(Number(byId("slider").value));
byId("files").onchange = () => showFile(byId("files").selectedIndex);

document.title = byId("title").textContent = `gillie ${report.command}`;
byId("totals").textContent = report.summary.at(-1);
report.files.forEach((file) => byId("files").append(element("option", "", file.name)));
report.errors.forEach(listFinding);
report.results.forEach(listResult);
report.summary.slice(0, -1).forEach((line) => byId("results").append(element("p", "", line)));
if (findings.length) showFinding(0);
else byId("results").querySelector("button")?.click();
