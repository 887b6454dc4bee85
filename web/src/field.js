// One key of the config, as a labelled box.
import { jsonOf, nodeAt, sourceOf, withValue, without } from "./config.js";
import { make } from "./dom.js";
import { optionsOf } from "./schema.js";

/**
 * @typedef {object} Sheet the config that a form shows
 * @property {() => string} text
 * @property {(text: string, changesShape?: boolean) => void} change
 */

let count = 0;

/**
 * @param {Sheet} sheet
 * @param {Path} path
 * @param {Rule} rule
 * @param {{rivals?: string[], isWide?: boolean, keepsKey?: boolean}} [options] a rival is a key that cannot stand beside this one
 */
export function field(sheet, path, rule, { rivals = [], isWide = false, keepsKey = false } = {}) {
    const id = `field-${count++}`;
    const node = nodeAt(sheet.text(), path);
    const value = !node || node.type === "null" ? "" : node.type === "string" ? node.value : sourceOf(sheet.text(), node);
    const options = optionsOf(rule);
    const usual = rule.default === undefined ? "" : String(rule.default);
    const isCompound = node?.type === "object" || node?.type === "array" || rule.type === "object";
    const common = { id, "aria-describedby": `${id}-help` };
    const typed = { ...common, spellcheck: "false", autocapitalize: "off", autocomplete: "off", placeholder: usual };
    const box = isCompound ? make("input", { ...common, readonly: true, placeholder: "Write this in the JSON" })
        : options ? make("select", common, ...[...new Set(["", ...options, value])].map((own) => make("option", { value: own }, own || (usual && `(${usual})`))))
        : isWide ? make("textarea", { ...typed, rows: Math.min(6, 1 + Math.floor(value.length / 70) + value.split("\n").length - 1) })
        : make("input", { ...typed, list: rule.examples && `${id}-list` });
    box.value = isCompound ? value.replace(/\s+/g, " ") : value;
    box.addEventListener("input", () => {
        const parent = path.slice(0, -1);
        const json = rule.type === "string" ? JSON.stringify(box.value) : jsonOf(box.value.trim());
        if (!box.value.trim()) {
            sheet.change(keepsKey ? withValue(sheet.text(), path, "null") : without(sheet.text(), path));
            return;
        }
        for (const rival of rivals) {
            const other = box.closest(".card")?.querySelector(`[data-path='${JSON.stringify([...parent, rival])}'] input`);
            if (other instanceof HTMLInputElement) other.value = "";
        }
        sheet.change(rivals.reduce((text, rival) => without(text, [...parent, rival]), withValue(sheet.text(), path, json)));
    });
    return make("div", { class: isWide ? "field wide" : "field", "data-path": JSON.stringify(path) },
        make("label", { for: id }, rule.title ?? String(path.at(-1))),
        box,
        rule.examples && !isWide && make("datalist", { id: `${id}-list` }, ...rule.examples.map((own) => make("option", { value: own }))),
        make("span", { class: "help", id: `${id}-help` }, make("code", {}, String(path.at(-1))), ` ${rule.description ?? ""}`));
}
