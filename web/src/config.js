// Reads and changes a config's text in place, so that its comments, order and spelling stay.
import { findNodeAtLocation, findNodeAtOffset, getNodePath, parseTree } from "jsonc-parser";

/** @typedef {import("jsonc-parser").Node} Tree */

/**
 * Undefined unless the text is one whole object.
 * @param {string} text
 */
export function treeOf(text) {
    /** @type {import("jsonc-parser").ParseError[]} */
    const errors = [];
    try {
        const tree = parseTree(text, errors, { allowTrailingComma: true });
        return errors.length || tree?.type !== "object" ? undefined : tree;
    } catch {
        return undefined; // nested too deeply
    }
}

/** @type {(text: string, path: Path) => Tree | undefined} */
export function nodeAt(text, path) {
    const tree = treeOf(text);
    return tree && findNodeAtLocation(tree, path);
}

/** @type {(text: string, node: Tree) => string} */
export const sourceOf = (text, node) => text.slice(node.offset, node.offset + node.length);

/** @type {(node: Tree | undefined) => string[]} */
export const keysOf = (node) => (node?.type === "object" && node.children?.map((property) => property.children?.[0].value)) || [];

/** @type {(text: string, from: number, to: number, inserted: string) => string} */
const splice = (text, from, to, inserted) => text.slice(0, from) + inserted + text.slice(to);

/** @param {Tree} node */
const endOf = (node) => node.offset + node.length;

/** The spaces and comments that follow an offset. */
const GAP = /^(?:\s|\/\/.*|\/\*[^]*?\*\/)*/;
/** @type {(text: string, offset: number) => number} */
const pastGap = (text, offset) => offset + (GAP.exec(text.slice(offset))?.[0].length ?? 0);

/** @type {(text: string, parent: Tree, item: string) => string} */
function append(text, parent, item) {
    const last = parent.children?.at(-1);
    if (!last) return splice(text, parent.offset + 1, parent.offset + 1, parent.parent ? ` ${item} ` : `\n  ${item}\n`);
    const indent = /\n[ \t]*$/.exec(text.slice(0, last.offset))?.[0];
    const hasComma = text[pastGap(text, endOf(last))] === ",";
    if (!indent) return splice(text, endOf(last), endOf(last), `, ${item}`);
    // After any comment at the end of the last line.
    const end = text.slice(0, endOf(parent) - 1).trimEnd().length;
    return splice(splice(text, end, end, indent + item), endOf(last), endOf(last), hasComma ? "" : ",");
}

/**
 * @param {string} text
 * @param {Path} path an index past the end of a list adds an item
 * @param {string} json
 * @returns {string}
 */
export function withValue(text, path, json) {
    const node = nodeAt(text, path);
    if (node) return splice(text, node.offset, endOf(node), json);
    const key = path[path.length - 1];
    const item = typeof key === "number" ? json : `${JSON.stringify(key)}: ${json}`;
    const parent = nodeAt(text, path.slice(0, -1));
    if (parent?.type === (typeof key === "number" ? "array" : "object")) return append(text, parent, item);
    if (path.length === 1) return text;
    return withValue(text, path.slice(0, -1), typeof key === "number" ? `[\n    ${item}\n  ]` : `{ ${item} }`);
}

/** @type {(text: string, path: Path) => string} */
export function without(text, path) {
    const value = nodeAt(text, path);
    const node = value?.parent?.type === "property" ? value.parent : value;
    const siblings = node?.parent?.children;
    if (!node || !siblings) return text;
    const after = pastGap(text, endOf(node));
    const start = node.offset - (/(?:\n)?[ \t]*$/.exec(text.slice(0, node.offset))?.[0].length ?? 0);
    // A line break stays if a comment needs it.
    const from = /\/\/.*$/.test(text.slice(0, start)) && !/^,?[ \t]*(\n|\/\/)/.test(text.slice(endOf(node))) ? node.offset : start;
    if (text[after] === ",") return splice(splice(text, after, after + 1, ""), from, endOf(node), "");
    const previous = siblings.at(-2);
    const rest = splice(text, from, endOf(node), "");
    const comma = previous ? pastGap(text, endOf(previous)) : -1;
    return previous ? splice(rest, comma, comma + 1, "") : rest;
}

/** @type {(text: string, path: Path, key: string) => string} */
export function withKey(text, path, key) {
    const old = nodeAt(text, path)?.parent?.children?.[0];
    return old ? splice(text, old.offset, endOf(old), JSON.stringify(key)) : text;
}

/**
 * A number keeps its very digits. Anything else is a string, which fpgen reads as a formula.
 * @param {string} typed
 */
export const jsonOf = (typed) => (/^(-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?|true|false)$/.test(typed) ? typed : JSON.stringify(typed));

/**
 * Applies KEY=VALUE as --set takes it, where an item of a list goes by its name.
 * @type {(text: string, override: string) => string}
 */
export function withOverride(text, override) {
    const [keys, value] = override.split("=");
    /** @type {Path} */
    const path = [];
    for (const key of keys.split(".")) {
        const list = nodeAt(text, path);
        path.push(list?.type === "array" ? (list.children ?? []).findIndex((item) => findNodeAtLocation(item, ["name"])?.value === key) : key);
    }
    return withValue(text, path, jsonOf(value));
}

/** @type {(text: string, override: string) => boolean} */
export function holds(text, override) {
    const [keys, value] = override.split("=");
    return String(nodeAt(text, keys.split("."))?.value) === value;
}

/** @type {(text: string, place: {line: number, column: number}) => number} */
export function offsetOf(text, { line, column }) {
    const lines = text.split("\n");
    const start = lines.slice(0, Math.max(line - 1, 0)).reduce((sum, own) => sum + own.length + 1, 0);
    return Math.min(start + Math.min(Math.max(column - 1, 0), lines[line - 1]?.length ?? 0), text.length);
}

/** @type {(text: string, place: {line: number, column: number}) => Path} */
export function pathOf(text, place) {
    const tree = treeOf(text);
    const node = tree && place.line ? findNodeAtOffset(tree, offsetOf(text, place)) : undefined;
    return node ? getNodePath(node) : [];
}
