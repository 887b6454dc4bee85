// The few calls of WASI that the C library makes: arguments, the clock, the standard streams and the exit.
import { writeSync } from "node:fs";

import { patiently } from "./host.js";

const SUCCESS = 0;
const BAD_DESCRIPTOR = 8;
const IO_ERROR = 29;

/**
 * @param {() => Buffer} memory
 * @param {string[]} words of the command line
 * @returns {WebAssembly.ModuleImports}
 */
export function wasiCalls(memory, words) {
    const encoded = words.map((word) => Buffer.from(`${word}\0`));
    /** @type {(at: number, value: number) => void} */
    const store = (at, value) => void memory().writeUInt32LE(value, at >>> 0);
    /** @type {Record<string, (...numbers: number[]) => number>} */
    const calls = {
        args_sizes_get(count, size) {
            store(count, encoded.length);
            store(size, Buffer.concat(encoded).length);
            return SUCCESS;
        },
        args_get(pointers, at) {
            encoded.forEach((word, i) => {
                store(pointers + 4 * i, at);
                at += word.copy(memory(), at);
            });
            return SUCCESS;
        },
        clock_time_get(_clock, _precision, at) {
            memory().writeBigUInt64LE(process.hrtime.bigint(), at);
            return SUCCESS;
        },
        fd_write(descriptor, vectors, count, written) {
            const bytes = Buffer.concat(Array.from({ length: count }, (_, i) => {
                const start = memory().readUInt32LE(vectors + 8 * i);
                return memory().subarray(start, start + memory().readUInt32LE(vectors + 8 * i + 4));
            }));
            try {
                store(written, patiently(() => writeSync(descriptor, bytes)));
                return SUCCESS;
            } catch {
                return IO_ERROR;
            }
        },
        proc_exit: (status) => process.exit(status),
    };
    return new Proxy(calls, { get: (known, name) => known[String(name)] ?? (() => BAD_DESCRIPTOR) });
}
