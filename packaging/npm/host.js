// The other side of gen/cli/system_node.c: files, through Node's own calls, so paths mean what they do in Node.
import { randomBytes } from "node:crypto";
import fs from "node:fs";
import { isatty } from "node:tty";

const BLOCK_BYTES = 65536;
const PAUSE_MS = 5;
const PERMISSIONS = 0o777;

/** @param {unknown} error */
const codeOf = (error) => /** @type {NodeJS.ErrnoException} */ (error).code;

/**
 * Waits for a pipe that another program has set not to block.
 * @param {() => number} transfer
 */
export function patiently(transfer) {
    for (;;) {
        try {
            return transfer();
        } catch (error) {
            if (codeOf(error) === "EOF") return 0; // a pipe's end, on Windows
            if (codeOf(error) !== "EAGAIN") throw error;
            Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSE_MS);
        }
    }
}

/** @type {(path: string, limit: number) => Buffer} */
function read(path, limit) {
    const descriptor = path === "-" ? 0 : fs.openSync(path, "r");
    const blocks = [];
    try {
        for (let size = 0, count = 1; count && size < limit; size += count) {
            const block = Buffer.alloc(BLOCK_BYTES);
            count = patiently(() => fs.readSync(descriptor, block));
            blocks.push(block.subarray(0, count));
        }
    } finally {
        if (descriptor) fs.closeSync(descriptor);
    }
    return Buffer.concat(blocks);
}

/**
 * @param {() => Buffer} memory
 * @returns {WebAssembly.ModuleImports}
 */
export function hostCalls(memory) {
    /** @type {Buffer} */
    let kept = Buffer.alloc(0);
    /** @type {string | undefined} */
    let failure;
    let created = -1;
    /** @param {number} at */
    const string = (at) => memory().toString("utf8", at >>> 0, memory().indexOf(0, at >>> 0));
    /** @param {Buffer | string} bytes */
    const keep = (bytes) => (kept = Buffer.from(bytes)).length;
    /** @type {(call: (...numbers: number[]) => number | boolean | void) => (...numbers: number[]) => number} */
    const guarded = (call) => (...numbers) => {
        try {
            return Number(call(...numbers) ?? 0);
        } catch (error) {
            failure = codeOf(error);
            return -1;
        }
    };

    return {
        take: (/** @type {number} */ at) => kept.copy(memory(), at >>> 0),
        failedWith: (/** @type {number} */ code) => failure === string(code),
        isWindows: () => process.platform === "win32",
        hasTerminal: () => isatty(2),
        isLink(/** @type {number} */ path) {
            try {
                return fs.lstatSync(string(path)).isSymbolicLink();
            } catch {
                return false;
            }
        },
        isFile: guarded((path) => fs.statSync(string(path)).isFile()),
        read: guarded((path, limit) => keep(read(string(path), limit))),
        realPath: guarded((path) => keep(fs.realpathSync(string(path)))),
        makeFolder: guarded((path) => fs.mkdirSync(string(path))),
        createBeside: guarded((target, exists) => {
            const name = `${string(target)}.tmp-${randomBytes(3).toString("hex")}`;
            if (exists) fs.accessSync(string(target), fs.constants.W_OK);
            const mode = exists ? fs.statSync(string(target)).mode & PERMISSIONS : undefined;
            created = fs.openSync(name, "wx");
            // Some file systems keep no modes, which is no reason to fail.
            if (mode !== undefined) guarded(() => fs.fchmodSync(created, mode))();
            return keep(name);
        }),
        writeCreated: guarded((at, size) => {
            try {
                fs.writeFileSync(created, memory().subarray(at >>> 0, (at >>> 0) + size));
                fs.fsyncSync(created);
            } finally {
                fs.closeSync(created);
            }
        }),
        replace: guarded((from, to) => fs.renameSync(string(from), string(to))),
        remove: guarded((path) => fs.unlinkSync(string(path))),
        holdSignals() {
            for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => {});
        },
    };
}
