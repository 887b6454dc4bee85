// The form: a second view of the config's text. A key of the schema that has no place here goes under "More".
import { keysOf, nodeAt, sourceOf, treeOf, withKey, withValue, without } from "./config.js";
import { button, fill, make } from "./dom.js";
import { field } from "./field.js";
import { figure, meaning, withUnit } from "./figures.js";
import { CONFIG_RULE, resolved, rulesIn } from "./schema.js";

/** @typedef {import("./field.js").Sheet} Sheet */

const RULES = rulesIn(CONFIG_RULE);
const SECTIONS = ["input", "inputs", "settings", "state", "output", "outputs", "parameters", "$schema"];
const WIDE = ["function", "next", "where", "description", "declarations"];
const SCALES = ["scale", "fraction_bits", "period"];

/**
 * The keys in `first`, and those that have a value, are in view. The rest are folded away.
 * @type {(sheet: Sheet, path: Path, rule: Rule, first: string[], others?: string[]) => HTMLElement[]}
 */
function fieldsOf(sheet, path, rule, first, others = Object.keys(rulesIn(rule))) {
    const rules = rulesIn(rule);
    const given = keysOf(nodeAt(sheet.text(), path));
    const keys = [...new Set([...first, ...others])].filter((key) => key in rules);
    /** @param {string} key */
    const one = (key) => field(sheet, [...path, key], rules[key], {
        isWide: WIDE.includes(key), rivals: SCALES.includes(key) ? SCALES.filter((other) => other !== key) : [],
    });
    const shown = keys.filter((key) => first.includes(key) || given.includes(key));
    const folded = keys.filter((key) => !shown.includes(key));
    return [make("div", { class: "fields" }, ...shown.map(one)),
        ...(folded.length ? [make("details", {}, make("summary", {}, "More"), make("div", { class: "fields" }, ...folded.map(one)))] : [])];
}

/** @type {(sheet: Sheet, path: Path, rule: Rule, kind: string) => HTMLElement} */
function card(sheet, path, rule, kind) {
    const given = keysOf(nodeAt(sheet.text(), path));
    const isOutput = kind === "outputs";
    const first = [
        ...(path.length > 1 || !isOutput ? ["name"] : []), "type", SCALES.find((key) => given.includes(key)) ?? "scale", "unit",
        ...(isOutput || kind === "state" ? [] : ["min", "max"]), ...(nodeAt(sheet.text(), ["function_file"]) ? [] : ["function", "next"])];
    const isLast = (isOutput || kind === "inputs") && nodeAt(sheet.text(), [path[0]])?.children?.length === 1;
    const remove = () => {
        const text = without(sheet.text(), path);
        sheet.change(nodeAt(text, [path[0], 0]) ? text : without(text, [path[0]]), true);
    };
    return make("div", { class: "card", "data-path": JSON.stringify(path) },
        ...fieldsOf(sheet, path, rule, first),
        make("p", { class: "meaning", "data-kind": kind }),
        path.length > 1 && !isLast && button("Remove", remove, { class: "quiet remove" }));
}

/**
 * The one input or output becomes the first of a list.
 * @type {(text: string, single: string, list: string) => string}
 */
function asList(text, single, list) {
    const node = nodeAt(text, [single]);
    if (!node) return text;
    text = withKey(withValue(text, [single], `[\n    ${sourceOf(text, node)}\n  ]`), [single], list);
    if (!nodeAt(text, [list, 0, "name"])) text = withValue(text, [list, 0, "name"], single === "input" ? '"x"' : '"y"');
    if (single === "output" && nodeAt(text, ["function_file"]) && !nodeAt(text, ["function_result"]))
        text = withValue(text, [list, 0, "function_result"], '"return"');
    for (const key of single === "output" ? ["function", "function_result"] : []) {
        const moved = nodeAt(text, [key]);
        if (moved) text = without(withValue(text, [list, 0, key], sourceOf(text, moved)), [key]);
    }
    return text;
}

/** @type {(sheet: Sheet, list: string, single: string, noun: string) => HTMLElement} */
function formats(sheet, list, single, noun) {
    const items = nodeAt(sheet.text(), [list])?.children;
    const cards = items || !single
        ? (items ?? []).map((_, i) => card(sheet, [list, i], resolved(RULES[list].items ?? {}), list))
        : [card(sheet, [single], RULES[single], list)];
    const add = () => {
        const text = asList(sheet.text(), single || "input", single ? list : "inputs");
        const count = nodeAt(text, [list])?.children?.length ?? 0;
        sheet.change(withValue(text, [list, count], `{ "name": "${noun}_${count + 1}"${list === "state" ? "" : ', "type": "int16"'} }`), true);
    };
    return section(RULES[list].title ?? list, button(`Add ${noun}`, add, { class: "quiet" }),
        !cards.length && make("p", { class: "note" }, RULES[list].description), ...cards);
}

/** @param {Sheet} sheet */
function parameters(sheet) {
    const names = keysOf(nodeAt(sheet.text(), ["parameters"]));
    const name = make("input", { placeholder: "Name", "aria-label": "Name of a new constant", class: "short", spellcheck: "false" });
    const add = () => {
        const key = name.value.trim();
        if (key && !names.includes(key)) sheet.change(withValue(sheet.text(), ["parameters", key], "1"), true);
        else name.focus();
    };
    name.addEventListener("keydown", (event) => event.key === "Enter" && add());
    /** @param {string} key */
    const row = (key) => make("div", { class: "parameter" },
        field(sheet, ["parameters", key], { description: "A number, or a formula of the inputs and other names." }, { keepsKey: true }),
        button("Remove", () => sheet.change(without(sheet.text(), ["parameters", key]), true), { class: "quiet", "aria-label": `Remove ${key}` }));
    return section(RULES.parameters.title ?? "", make("span", {}, name, button("Add constant", add, { class: "quiet" })),
        !names.length && make("p", { class: "note" }, RULES.parameters.description), ...names.map(row));
}

/** @type {(title: string, tool: HTMLElement | null, ...children: import("./dom.js").Child[]) => HTMLElement} */
const section = (title, tool, ...children) => make("section", {}, make("header", {}, make("h3", {}, title), tool), ...children);

/** @type {(parent: HTMLElement, sheet: Sheet) => void} */
export function showForm(parent, sheet) {
    const given = keysOf(treeOf(sheet.text()));
    if (!treeOf(sheet.text())) {
        fill(parent, make("p", { class: "note" }, "The form needs whole JSON. Mend it in the JSON tab."));
        return;
    }
    const top = ["name", ...(given.includes("function_file") ? ["function_file", "function_name"] : given.includes("outputs") ? [] : ["function"])];
    const chip = ["target", "optimize"];
    const callers = ["language", "float_name"];
    const error = ["max_error", "max_relative_error"];
    const rest = Object.keys(RULES).filter((key) => ![...SECTIONS, ...top, ...chip, ...callers, ...error].includes(key));
    fill(parent,
        section("Function", null, ...fieldsOf(sheet, [], CONFIG_RULE, top, [])),
        section("Chip", null, ...fieldsOf(sheet, [], CONFIG_RULE, chip, [])),
        section("Your code", null, ...fieldsOf(sheet, [], CONFIG_RULE, callers, [])),
        formats(sheet, "inputs", "input", "input"),
        formats(sheet, "outputs", "output", "output"),
        section("Error allowed", null, ...fieldsOf(sheet, [], CONFIG_RULE, error, []), make("p", { class: "meaning", "data-kind": "error" })),
        parameters(sheet),
        formats(sheet, "settings", "", "setting"),
        formats(sheet, "state", "", "state"),
        section("Options", null, ...fieldsOf(sheet, [], CONFIG_RULE, [], rest)));
}

/**
 * Says what each format means, as the generator has read it.
 * @type {(parent: HTMLElement, answer: Answer, text: string) => void}
 */
export function showMeanings(parent, { variables = [], outputs = [] }, text) {
    /** @type {(kinds: string, formats: Format[]) => void} */
    const show = (kinds, own) => parent.querySelectorAll(kinds).forEach((line, i) => (line.textContent = own[i] ? meaning(own[i]) : ""));
    show("[data-kind=inputs], [data-kind=settings]", variables);
    show("[data-kind=outputs]", outputs);
    const steps = Number(nodeAt(text, ["max_error"])?.value ?? 1);
    const line = parent.querySelector("[data-kind=error]");
    const sizes = outputs.map((own) => withUnit(figure(Math.abs(steps * own.step), 4), own) + (outputs.length > 1 ? ` for ${own.name}` : ""));
    if (line) line.textContent = sizes.length && steps ? `That is ${sizes.join(", ")}.` : "";
}

/**
 * Marks the field of a path, or the nearest thing around it, and gives that.
 * @type {(parent: HTMLElement, path: Path) => HTMLElement | undefined}
 */
export function markField(parent, path) {
    const places = [...parent.querySelectorAll("[data-path]")].filter((own) => own instanceof HTMLElement);
    const found = path.map((_, i) => JSON.stringify(path.slice(0, path.length - i)))
        .flatMap((key) => places.find((own) => own.dataset.path === key) ?? [])[0];
    for (const own of places) {
        own.classList.toggle("wrong", own === found);
        if (!own.matches(".card")) own.querySelector("input, select, textarea")?.setAttribute("aria-invalid", String(own === found));
    }
    return found;
}

/** @param {Element | null} place */
export function focusOn(place) {
    place?.closest("details")?.setAttribute("open", "");
    place?.scrollIntoView({ block: "center" });
    /** @type {HTMLElement | null | undefined} */ (place?.querySelector("input, select, textarea"))?.focus();
}

/**
 * A message names keys, and the form shows labels. So each key that has a field becomes a button with its label.
 * @type {(parent: HTMLElement, text: string, go: (path: Path) => void) => import("./dom.js").Child[]}
 */
export const linkKeys = (parent, text, go) => text.split(/\b([a-z]+[._][a-z_]+)\b/).map((part, i) => {
    const label = i % 2 ? parent.querySelector(`[data-path='${JSON.stringify(part.split("."))}'] > label`) : null;
    return label ? button(`${part} (${label.textContent})`, () => go(part.split(".")), { class: "quiet" }) : part;
});
