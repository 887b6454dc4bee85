// The first screen: work begins from pasted code or a table, a formula, an example or dropped files.
import { decode } from "./bytes.js";
import { nodeAt } from "./config.js";
import { announce, button, byId, fill, make } from "./dom.js";
import { Editor } from "./editor.js";

const MOST_FILE_BYTES = 16 << 20;
const HINT = "Paste C, C++, an Arduino sketch, Python, or a table.";

/**
 * @typedef {object} Starts
 * @property {(work: Work) => void} fromWork
 * @property {(file: string, files: Work["files"]) => void} fromFile
 */

/**
 * The generator takes the language from a file's ending, which pasted text lacks. The user may change the guess.
 * @param {string} text
 */
function guessName(text) {
    if (/\b(analogRead|void\s+setup)\s*\(/.test(text)) return "sketch.ino";
    if (/^\s*(def|import|class \w+.*:)\s/m.test(text)) return "source.py";
    return /[{}]/.test(text) ? "source.cpp" : "table.csv";
}

/** @param {string} formula */
const configFor = (formula) => `{
  "name": "my_function",
  "function": ${JSON.stringify(formula)},
  "input":  { "type": "int16", "scale": 1000, "min": "auto", "max": "auto" },
  "output": { "type": "int16", "scale": 1000 }
}
`;

/** @type {(examples: Record<string, string>, starts: Starts) => void} */
export function showExamples(examples, starts) {
    const names = Object.keys(examples).filter((name) => name.endsWith(".json"));
    fill(byId("examples"), ...names.map((name) => {
        const config = examples[name];
        const files = Object.fromEntries(Object.entries(examples).filter(([file]) => config.includes(JSON.stringify(file))));
        const own = button("", () => starts.fromWork({ config, files }));
        own.append(make("code", {}, name.replace(".json", "")), make("span", {}, nodeAt(config, ["description"])?.value ?? "The classic fifth-order sine"));
        return make("li", {}, own);
    }));
}

/** @type {(list: FileList | null | undefined) => Promise<Work["files"]>} */
export async function readFiles(list) {
    const all = [...(list ?? [])];
    const large = all.find((file) => file.size > MOST_FILE_BYTES);
    if (large) announce(`${large.name} is too large to be a source or a table.`);
    return large ? {} : Object.fromEntries(await Promise.all(all.map(async (file) => [file.name, decode(await file.arrayBuffer())])));
}

/** @type {(files: Work["files"], starts: Starts) => void} */
export function startFromFiles(files, starts) {
    const names = Object.keys(files);
    const config = names.find((name) => name.endsWith(".json") && nodeAt(files[name], ["name"]));
    if (config) starts.fromWork({ config: files[config], files: Object.fromEntries(Object.entries(files).filter(([name]) => name !== config)) });
    else if (names.length) starts.fromFile(names.find((name) => !/\.h(pp)?$/.test(name)) ?? names[0], files);
}

/** @param {Starts} starts */
export function wireStart(starts) {
    const name = /** @type {HTMLInputElement} */ (byId("pasted-name"));
    const formula = /** @type {HTMLInputElement} */ (byId("formula"));
    const pasted = new Editor(byId("pasted"), (text) => (name.placeholder = guessName(text)));
    pasted.show("Your code or table", "", HINT);
    byId("use-pasted").onclick = () => {
        const file = name.value.trim() || name.placeholder;
        if (pasted.text.trim()) starts.fromFile(file, { [file]: pasted.text });
        else pasted.view.focus();
    };
    byId("formula-form").onsubmit = (event) => {
        event.preventDefault();
        starts.fromWork({ config: configFor(formula.value.trim() || formula.placeholder), files: {} });
    };
}
