// Runs the generator. The first message brings its module, and each later one is a question.

const NOT_SUPPORTED = 52; // WASI's ENOSYS
const PROGRESS_MS = 80;

/** @type {{memory: WebAssembly.Memory, _initialize(): void, open(): number, room(page: number, size: number): number, answer(page: number): number}} */
let core;
let page = 0;
let reportedAt = 0;
let complaint = "";

const bytes = () => new Uint8Array(core.memory.buffer);
/** @param {number} at */
const stringAt = (at) => new TextDecoder().decode(bytes().subarray(at >>> 0, bytes().indexOf(0, at >>> 0)));

/** @type {(activity: number, fraction: number) => void} */
function progress(activity, fraction) {
    if (performance.now() < reportedAt + PROGRESS_MS) return;
    reportedAt = performance.now();
    postMessage({ activity: stringAt(activity), fraction });
}

/**
 * Only the last words of a library that cannot go on are written.
 * @type {(stream: number, vectors: number, count: number, written: number) => number}
 */
function write(_stream, vectors, count, written) {
    const words = new Uint32Array(core.memory.buffer);
    let total = 0;
    for (let at = vectors >>> 2; count--; at += 2) {
        complaint += new TextDecoder().decode(bytes().subarray(words[at], words[at] + words[at + 1]));
        total += words[at + 1];
    }
    words[written >>> 2] = total;
    return 0;
}

/** @param {WebAssembly.Module} module */
function start(module) {
    const wasi = new Proxy({}, { get: (_, name) => (name === "fd_write" ? write : () => NOT_SUPPORTED) });
    core = /** @type {any} */ (new WebAssembly.Instance(module, { host: { progress }, wasi_snapshot_preview1: wasi }).exports);
    core._initialize();
    page = core.open();
}

/** @param {Question} question */
function answer(question) {
    const encoded = new TextEncoder().encode(JSON.stringify(question));
    const at = core.room(page, encoded.length) >>> 0;
    bytes().set(encoded, at);
    return JSON.parse(stringAt(core.answer(page)));
}

onmessage = ({ data }) => {
    try {
        if (data instanceof WebAssembly.Module) start(data);
        else postMessage({ answer: answer(data) });
    } catch (error) {
        postMessage({ crash: `${complaint} ${error}`.trim() });
    }
};
