// The generator in a worker. A worker does one thing at a time, and ends when that is cancelled.
/* global PACKED_WASM, WORKER_SOURCE */
import { fromBase64, unpack } from "./bytes.js";

const compiled = unpack(fromBase64(PACKED_WASM), Infinity).then((bytes) => WebAssembly.compile(bytes));
const workerUrl = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));

/** @type {(crash: string) => Answer} */
function answerToCrash(crash) {
    const problem = /memory|allocat/i.test(crash) && !/out of bounds/.test(crash)
        ? { cause: "The generator ran out of memory. Your text is kept.", fix: "close other tabs, narrow the inputs, or use the fpgen command" }
        : { cause: `The generator stopped (${crash}). Your text is kept.`, fix: "try a current browser, or the fpgen command" };
    return { problem: { ...problem, line: 0, column: 0 } };
}

export class Engine {
    /** @type {Worker | null} */
    #worker = null;
    /** @type {((answer: Answer | null) => void) | null} */
    #settle = null;

    /**
     * Cancels any earlier question. A cancelled one gets null.
     * @param {Question} question
     * @param {(activity: string, fraction: number) => void} [onProgress]
     * @returns {Promise<Answer | null>}
     */
    ask(question, onProgress) {
        this.cancel();
        return new Promise((settle) => {
            this.#settle = settle;
            /** @type {(answer: Answer, isBroken: boolean) => void} */
            const finish = (answer, isBroken) => {
                this.#settle = null;
                if (isBroken) this.#end();
                settle(answer);
            };
            compiled.then((module) => {
                if (this.#settle !== settle) return;
                if (!this.#worker) {
                    this.#worker = new Worker(workerUrl);
                    this.#worker.postMessage(module);
                }
                this.#worker.onerror = (event) => finish(answerToCrash(event.message), true);
                this.#worker.onmessage = ({ data }) => {
                    if (data.activity) onProgress?.(data.activity, data.fraction);
                    else finish(data.answer ?? answerToCrash(data.crash), !data.answer);
                };
                this.#worker.postMessage(question);
            }, (error) => finish(answerToCrash(String(error)), true));
        });
    }

    cancel() {
        if (!this.#settle) return;
        this.#end();
        this.#settle(null);
        this.#settle = null;
    }

    #end() {
        if (this.#worker) this.#worker.onmessage = null;
        this.#worker?.terminate();
        this.#worker = null;
    }
}
