// The left side: the config as a form and as JSON, the user's files, and what the generator says of them.
import { pathOf } from "./config.js";
import { button, byId, fill, fillTabs, make } from "./dom.js";
import { Editor } from "./editor.js";
import { focusOn, linkKeys, markField, showForm, showMeanings } from "./form.js";

const [FORM, JSON_TAB, FIRST_FILE] = [0, 1, 2];

export class Desk {
    /** @type {Work} */
    work = { config: "", files: {} };
    /** @type {Answer} */
    #said = {};
    #tab = FORM;
    #form = byId("form");

    /** @param {() => void} onChange */
    constructor(onChange) {
        this.onChange = onChange;
        this.editor = new Editor(byId("text"), (text) => {
            if (this.#file === undefined) this.work.config = text;
            else this.work.files[this.#file] = text;
            onChange();
        });
    }

    get #file() {
        return this.#tab < FIRST_FILE ? undefined : Object.keys(this.work.files)[this.#tab - FIRST_FILE];
    }

    /** @type {(work: Work, keepsTab?: boolean) => void} */
    open(work, keepsTab = false) {
        this.work = work;
        this.#said = {};
        this.#show(keepsTab ? this.#tab : FORM);
        this.onChange();
    }

    /** @param {number} tab */
    #show(tab) {
        this.#tab = tab;
        fillTabs(byId("tabs"), ["Form", "JSON", ...Object.keys(this.work.files)], tab, (index) => this.#show(index));
        this.#form.hidden = tab !== FORM;
        byId("text").hidden = tab === FORM;
        if (tab === FORM) {
            showForm(this.#form, {
                text: () => this.work.config,
                change: (text, changesShape) => {
                    this.work.config = text;
                    if (changesShape) this.#show(FORM);
                    this.onChange();
                },
            });
        } else {
            this.editor.show(this.#file ?? "config.json", this.#file === undefined ? this.work.config : this.work.files[this.#file]);
        }
        this.#mark();
    }

    /** @param {Remark} remark */
    #markInForm(remark) {
        return markField(this.#form, remark.file ? [] : pathOf(this.work.config, remark));
    }

    #mark() {
        const { problem, warnings = [] } = this.#said;
        if (this.#tab !== FORM) {
            this.editor.mark([...(problem ? [problem] : []), ...warnings].filter((own) => own.file === this.#file));
            return;
        }
        showMeanings(this.#form, this.#said, this.work.config);
        this.#markInForm(problem ?? { cause: "", line: 0, column: 0 });
    }

    /** @param {Remark} remark */
    #goTo(remark) {
        const place = this.#tab === FORM ? this.#markInForm(remark) : undefined;
        if (place) {
            focusOn(place);
            return;
        }
        const file = Object.keys(this.work.files).indexOf(remark.file ?? "");
        this.#show(file < 0 ? JSON_TAB : FIRST_FILE + file);
        this.editor.goTo(file < 0 && remark.file ? { ...remark, line: 1 } : remark);
    }

    /** @param {Answer} answer */
    hear(answer) {
        this.#said = answer;
        this.#mark();
        fill(byId("remarks"), ...[...(answer.problem ? [answer.problem] : []), ...(answer.warnings ?? [])].map((own) =>
            remarkBox(own, own.line > 0 && button(own.file ? `${own.file}, line ${own.line}` : "Show where", () => this.#goTo(own), { class: "quiet" }),
                (text) => linkKeys(this.#form, text, (path) => this.#reveal(path)))));
    }

    /** @param {Path} path */
    #reveal(path) {
        if (this.#tab !== FORM) this.#show(FORM);
        focusOn(this.#form.querySelector(`[data-path='${JSON.stringify(path)}']`));
    }
}

/** @type {(remark: Remark, link?: import("./dom.js").Child, dress?: (text: string) => import("./dom.js").Child[]) => HTMLElement} */
export const remarkBox = (remark, link, dress = (text) => [text]) => make("div", { class: remark.fix ? "remark error" : "remark" },
    make("p", {}, make("strong", {}, remark.fix ? "Error: " : "Warning: "), remark.cause, " ", link),
    remark.fix && make("p", {}, make("strong", {}, "Fix: "), ...dress(remark.fix)));
