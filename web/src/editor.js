// CodeMirror, for the JSON, the user's files and the generated code.
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { cpp } from "@codemirror/legacy-modes/mode/clike";
import { json } from "@codemirror/legacy-modes/mode/javascript";
import { python } from "@codemirror/legacy-modes/mode/python";
import { rust } from "@codemirror/legacy-modes/mode/rust";
import { lintGutter, setDiagnostics } from "@codemirror/lint";
import { EditorState } from "@codemirror/state";
import { EditorView, keymap, lineNumbers, placeholder } from "@codemirror/view";
import { tags } from "@lezer/highlight";

import { offsetOf } from "./config.js";

const COLOURS = syntaxHighlighting(HighlightStyle.define([
    { tag: tags.comment, color: "var(--muted)" },
    { tag: [tags.keyword, tags.meta, tags.atom, tags.bool], color: "var(--keyword)" },
    { tag: [tags.typeName, tags.propertyName], color: "var(--accent)" },
    { tag: tags.string, color: "var(--good)" },
    { tag: tags.number, color: "var(--number)" },
]));

export class Editor {
    /**
     * @param {HTMLElement} parent
     * @param {(text: string) => void} [onChange] without it, the text is only shown
     */
    constructor(parent, onChange) {
        this.onChange = onChange;
        this.view = new EditorView({ parent });
    }

    /**
     * @param {string} name of the file, which chooses the colours
     * @param {string} text
     * @param {string} [hint] is shown while there is no text
     */
    show(name, text, hint = "") {
        const mode = name.endsWith(".json") ? json : name.endsWith(".py") ? python : name.endsWith(".rs") ? rust : cpp;
        this.view.setState(EditorState.create({
            doc: text,
            extensions: [
                lineNumbers(), history(), bracketMatching(), COLOURS, placeholder(hint), StreamLanguage.define(mode),
                this.onChange ? lintGutter() : EditorState.readOnly.of(true),
                // The page has this key, for generating.
                keymap.of([...defaultKeymap.filter((own) => own.key !== "Mod-Enter"), ...historyKeymap]),
                EditorView.contentAttributes.of({ "aria-label": name }),
                EditorView.updateListener.of((update) => update.docChanged && this.onChange?.(this.text)),
            ],
        }));
    }

    get text() {
        return this.view.state.doc.toString();
    }

    /** @param {Remark[]} remarks */
    mark(remarks) {
        const { doc } = this.view.state;
        this.view.dispatch(setDiagnostics(this.view.state, remarks.filter((own) => own.line).map((own) => {
            const from = offsetOf(this.text, own);
            return { from, to: doc.lineAt(from).to, severity: own.fix ? "error" : "warning", message: own.cause };
        })));
    }

    /** @param {Remark} remark */
    goTo(remark) {
        this.view.dispatch({ selection: { anchor: offsetOf(this.text, remark) }, scrollIntoView: true });
        this.view.focus();
    }
}
