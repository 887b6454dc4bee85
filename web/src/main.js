// Joins the first screen, the desk and the result to the generator.
import { tradeOffs } from "./chart.js";
import { holds, nodeAt, withOverride } from "./config.js";
import { Desk, remarkBox } from "./desk.js";
import { announce, byId, copy, download, fill, make } from "./dom.js";
import { Engine } from "./engine.js";
import { showDesign } from "./result.js";
import { readFiles, showExamples, startFromFiles, wireStart } from "./start.js";
import { linkTo, load, save, takeLinkedWork } from "./store.js";

const TYPING_PAUSE_MS = 300;

// Each has a worker of its own, so that none cancels another. The designer's keeps the design.
const [reader, drafter, designer, explorer] = Array.from({ length: 4 }, () => new Engine());
const desk = new Desk(onChange);
let earlier = load("earlier");
let pause = 0;
let designed = ""; // the work that the design on show is of
let explored = ""; // the work that the trade-offs on show are for
let isKept = true;

function onChange() {
    const wasKept = isKept;
    isKept = save("work", desk.work);
    if (wasKept && !isKept) announce("This browser cannot keep your work for a reload. Download the config to keep it.");
    byId("stale").hidden = !designed || designed === JSON.stringify(desk.work);
    if (explored !== JSON.stringify(desk.work)) fill(byId("trade-offs"));
    clearTimeout(pause);
    reader.cancel();
    pause = window.setTimeout(async () => {
        const answer = await reader.ask({ action: "read", ...desk.work });
        if (answer) desk.hear(answer);
    }, TYPING_PAUSE_MS);
}

/** @param {"start" | "desk"} screen */
function showScreen(screen) {
    document.body.dataset.screen = screen;
    byId("back").hidden = screen === "desk" || !desk.work.config;
    byId("earlier").hidden = !earlier;
    if (screen === "desk") window.scrollTo(0, 0);
}

function cancel() {
    designer.cancel();
    explorer.cancel();
}

/**
 * The work that it replaces stays within reach.
 * @param {Work} work
 */
function begin(work) {
    if (desk.work.config && JSON.stringify(desk.work) !== JSON.stringify(work)) {
        earlier = desk.work;
        save("earlier", earlier);
    }
    cancel();
    designed = "";
    for (const id of ["design", "trade-offs", "remarks", "draft-problem"]) fill(byId(id));
    desk.open(work);
    showScreen("desk");
    byId("generate").focus({ preventScroll: true });
    offerChoices();
}

/** What else the config's file offers: its functions, results and tables, or a table the other way round. */
async function offerChoices() {
    const { config, files } = desk.work;
    const file = (nodeAt(config, ["function_file"]) ?? nodeAt(config, ["curves", "table", "file"]))?.value;
    const list = /** @type {HTMLSelectElement} */ (byId("choices"));
    byId("chooser").hidden = true;
    const choices = Object.hasOwn(files, file) ? ((await drafter.ask({ action: "from", file, files, set: [] }))?.choices ?? []) : [];
    fill(list, ...choices.map((own) => make("option", {}, own.label)));
    list.selectedIndex = choices.findLastIndex((own) => own.set.every((override) => holds(config, override)));
    list.onchange = () => fromFile(file, { ...desk.work.files }, choices[list.selectedIndex].set);
    byId("chooser").hidden = choices.every((_, i) => i === list.selectedIndex);
}

/** @type {(file: string, files: Work["files"], set?: string[]) => Promise<void>} */
async function fromFile(file, files, set = []) {
    const answer = await drafter.ask({ action: "from", file, files, set });
    const where = document.body.dataset.screen === "start" ? "draft-problem" : "remarks";
    if (answer?.problem) fill(byId(where), remarkBox(answer.problem, answer.problem.line > 0 && `(line ${answer.problem.line})`));
    else if (answer?.config) begin({ config: answer.config, files });
}

/** @type {(engine: Engine, action: "generate" | "explore") => Promise<Answer | null>} */
async function runLong(engine, action) {
    const bar = /** @type {HTMLProgressElement} */ (byId("progress"));
    const asked = JSON.stringify(desk.work);
    cancel();
    clearTimeout(pause);
    reader.cancel();
    // A run that was cancelled puts the bar away first.
    await new Promise((resume) => setTimeout(resume));
    byId("busy").hidden = false;
    byId("activity").textContent = "reading the config";
    bar.removeAttribute("value");
    const answer = await engine.ask({ action, ...desk.work }, (activity, fraction) => {
        byId("activity").textContent = activity;
        bar.value = fraction;
    });
    byId("busy").hidden = true;
    if (answer && asked === JSON.stringify(desk.work)) desk.hear(answer);
    return answer;
}

async function generate() {
    const asked = JSON.stringify(desk.work);
    const where = nodeAt(desk.work.config, ["where"])?.value;
    designed = "";
    byId("stale").hidden = true;
    fill(byId("design"));
    const answer = await runLong(designer, "generate");
    if (!answer?.report) return;
    designed = asked;
    byId("stale").hidden = asked === JSON.stringify(desk.work);
    showDesign(byId("design"), /** @type {import("./result.js").Design} */ ({ ...answer, where }), (values, calls) => designer.ask({ action: "call", values, calls }));
    byId("right").scrollIntoView({ block: "start" });
}

async function explore() {
    const { config } = desk.work;
    const asked = JSON.stringify(desk.work);
    const { exploration, outputs } = (await runLong(explorer, "explore")) ?? {};
    if (!exploration || !outputs || asked !== JSON.stringify(desk.work)) return;
    explored = asked;
    /** @param {TradeOff} row */
    function take(row) {
        const work = { ...desk.work, config: row.set.reduce(withOverride, config) };
        explored = JSON.stringify(work);
        desk.open(work, true);
        generate();
    }
    fill(byId("trade-offs"), make("details", { open: true }, make("summary", {}, "Trade-offs"), tradeOffs(exploration, outputs[0], take)));
}

const starts = { fromWork: begin, fromFile };

/** @param {FileList | null | undefined} list */
async function takeFiles(list) {
    const files = await readFiles(list);
    const names = Object.keys(files);
    if (document.body.dataset.screen === "start" || names.some((name) => name.endsWith(".json"))) {
        startFromFiles(files, starts);
    } else if (names.length) {
        desk.open({ ...desk.work, files: { ...desk.work.files, ...files } }, true);
        announce(`Added ${names.join(", ")}.`);
    }
}

async function openLink() {
    try {
        const work = await takeLinkedWork();
        if (work) begin(work);
    } catch {
        announce("That link is damaged, or was cut short.");
    }
}

function wire() {
    const picker = /** @type {HTMLInputElement} */ (byId("picker"));
    /** @type {Record<string, () => unknown>} */
    const actions = {
        generate, explore, cancel,
        new: () => showScreen("start"),
        back: () => showScreen("desk"),
        earlier: () => earlier && begin(earlier),
        "open-files": () => picker.click(),
        "add-files": () => picker.click(),
        "copy-link": async () => copy(await linkTo(desk.work), "The link is copied. It holds your config and your files."),
        "save-config": () => download(`${nodeAt(desk.work.config, ["name"])?.value ?? "config"}.json`, desk.work.config),
        "show-notices": () => /** @type {HTMLDialogElement} */ (byId("notices")).showModal(),
    };
    for (const [id, action] of Object.entries(actions)) byId(id).onclick = action;
    picker.onchange = () => takeFiles(picker.files).then(() => (picker.value = ""));
    addEventListener("dragover", (event) => event.preventDefault());
    addEventListener("drop", (event) => {
        if (!event.dataTransfer?.files.length) return;
        event.preventDefault();
        event.stopPropagation();
        takeFiles(event.dataTransfer.files);
    }, { capture: true });
    addEventListener("keydown", (event) => {
        if (event.key === "Enter" && (event.ctrlKey || event.metaKey) && document.body.dataset.screen === "desk") generate();
    });
    addEventListener("hashchange", openLink);
    wireStart(starts);
}

async function main() {
    const kept = load("work");
    wire();
    if (kept) begin(kept);
    else showScreen("start");
    await openLink();
    const answer = await new Engine().ask({ action: "examples" });
    if (answer?.problem) fill(byId("draft-problem"), remarkBox(answer.problem));
    byId("version").textContent = answer?.version ?? "";
    showExamples(answer?.examples ?? {}, starts);
}

main();
