// Packs the page into one file. usage: node build.js WASM NOTICES HTML
import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";

import { buildSync } from "esbuild";

const [wasmPath, noticesPath, htmlPath] = process.argv.slice(2);
const here = fileURLToPath(new URL(".", import.meta.url));
/** @param {string} path */
const own = (path) => readFileSync(here + path, "utf8");

/** @type {(entry: string, constants?: Record<string, string>) => {text: string, inputs: string[]}} */
function bundle(entry, constants = {}) {
    const define = Object.fromEntries(Object.entries(constants).map(([name, value]) => [name, JSON.stringify(value)]));
    const result = buildSync({
        absWorkingDir: here, entryPoints: [entry], define, bundle: true, minify: true, write: false, metafile: true,
        target: "es2022", mainFields: ["module", "main"], legalComments: "none",
    });
    return { text: result.outputFiles[0].text, inputs: Object.keys(result.metafile.inputs) };
}

/** @param {string[]} inputs */
function packageNotices(inputs) {
    const folders = new Set(inputs.flatMap((path) => path.match(/^node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []));
    return [...folders].sort().map((folder) => {
        const name = folder.replace("node_modules/", "");
        return `\n======== ${name} ========\n\n${own(`${folder}/LICENSE${name === "jsonc-parser" ? ".md" : ""}`)}`;
    }).join("");
}

const main = bundle("src/main.js", {
    PACKED_WASM: gzipSync(readFileSync(wasmPath), { level: 9 }).toString("base64"),
    WORKER_SOURCE: bundle("src/worker.js").text,
});
const notices = readFileSync(noticesPath, "utf8") + packageNotices(main.inputs);
/** @type {Record<string, string>} */
const fields = {
    script: main.text,
    hash: createHash("sha256").update(main.text).digest("base64"),
    style: bundle("src/style.css").text,
    notices: notices.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll("\f", ""),
};
writeFileSync(htmlPath, own("src/index.html").replace(/\{\{(\w+)\}\}/g, (_, name) => fields[name]));
