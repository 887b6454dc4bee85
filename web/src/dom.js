// Makes elements. A string child is always text, never markup.

/** @typedef {Node | string | false | null | undefined} Child */

/** @type {(children: Child[]) => (Node | string)[]} */
const present = (children) => children.flatMap((child) => (child ? [child] : []));

/**
 * @template {Element} T
 * @param {T} element
 * @param {Record<string, unknown>} attributes a function is a listener; false and undefined are left out
 * @param {Child[]} children
 */
function dress(element, attributes, children) {
    for (const [name, value] of Object.entries(attributes)) {
        if (typeof value === "function") element.addEventListener(name, /** @type {EventListener} */ (value));
        else if (value !== false && value !== undefined) element.setAttribute(name, value === true ? "" : String(value));
    }
    element.append(...present(children));
    return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Record<string, unknown>} [attributes]
 * @param {Child[]} children
 */
export const make = (tag, attributes = {}, ...children) => dress(document.createElement(tag), attributes, children);

/** @type {(tag: string, attributes?: Record<string, unknown>, ...children: Child[]) => SVGElement} */
export const shape = (tag, attributes = {}, ...children) =>
    dress(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** @type {(parent: Element, ...children: Child[]) => void} */
export const fill = (parent, ...children) => parent.replaceChildren(...present(children));

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {(label: string, click: () => void, attributes?: Record<string, unknown>) => HTMLButtonElement} */
export const button = (label, click, attributes = {}) => make("button", { type: "button", click, ...attributes }, label);

/**
 * A row of tabs, which the arrow keys move along.
 * @type {(parent: HTMLElement, names: string[], chosen: number, choose: (index: number) => void) => void}
 */
export function fillTabs(parent, names, chosen, choose) {
    const hadFocus = parent.contains(document.activeElement);
    /** @param {KeyboardEvent} event */
    const keydown = ({ key }) => {
        if (key === "ArrowLeft" || key === "ArrowRight") choose((chosen + (key === "ArrowLeft" ? names.length - 1 : 1)) % names.length);
    };
    const tabs = names.map((name, i) =>
        button(name, () => choose(i), { role: "tab", "aria-selected": String(i === chosen), tabindex: i === chosen ? 0 : -1, keydown }));
    fill(parent, ...tabs);
    if (hadFocus) tabs[chosen].focus();
}

/** @param {string} words */
export function announce(words) {
    const toast = byId("toast");
    toast.textContent = words;
    setTimeout(() => toast.textContent === words && toast.replaceChildren(), 5000);
}

/** @type {(text: string, done: string) => Promise<void>} */
export async function copy(text, done) {
    try {
        await navigator.clipboard.writeText(text);
        announce(done);
    } catch {
        announce("The browser did not allow copying. Select the text, and copy it yourself.");
    }
}

/** @type {(name: string, text: string) => void} */
export function download(name, text) {
    const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
    make("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
}
