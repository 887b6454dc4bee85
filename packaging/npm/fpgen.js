#!/usr/bin/env node
// The command, in WebAssembly.
import { readFileSync } from "node:fs";

import { hostCalls } from "./host.js";
import { wasiCalls } from "./wasi.js";

const module = new WebAssembly.Module(readFileSync(new URL("fpgen.wasm", import.meta.url)));
const memory = () => Buffer.from(/** @type {WebAssembly.Memory} */ (instance.exports.memory).buffer);
/** @type {WebAssembly.Instance} */
const instance = new WebAssembly.Instance(module, {
    host: hostCalls(memory),
    wasi_snapshot_preview1: wasiCalls(memory, ["fpgen", ...process.argv.slice(2)]),
});
/** @type {() => void} */ (instance.exports._start)();
