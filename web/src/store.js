// Keeps the user's work in this browser, and carries it in a link's fragment, which no server sees.
import { fromBase64, pack, toBase64Url, unpack } from "./bytes.js";

const LINK_MARK = "#work=";
const MOST_LINK_BYTES = 4 << 20;

/**
 * Anyone may have written the text, so only strings are taken from it.
 * @type {(json: string) => Work}
 */
function parsed(json) {
    const { config, files } = JSON.parse(json);
    if (typeof config !== "string") throw new TypeError("it has no config");
    return { config, files: Object.fromEntries(Object.entries(files ?? {}).filter(([, text]) => typeof text === "string")) };
}

/** @typedef {"work" | "earlier"} Slot */

/** @type {(slot: Slot) => Work | undefined} */
export function load(slot) {
    try {
        return parsed(localStorage.getItem(`fpgen.${slot}`) ?? "");
    } catch {
        return undefined;
    }
}

/**
 * False if the browser keeps nothing, or has no room.
 * @type {(slot: Slot, work: Work) => boolean}
 */
export function save(slot, work) {
    try {
        localStorage.setItem(`fpgen.${slot}`, JSON.stringify(work));
        return true;
    } catch {
        return false;
    }
}

/** @param {Work} work */
export const linkTo = async (work) => location.href.split("#")[0] + LINK_MARK + toBase64Url(await pack(JSON.stringify(work)));

/** Takes the work out of the address, so that a reload keeps later changes. It throws if the link is damaged. */
export async function takeLinkedWork() {
    const { hash } = location;
    if (!hash.startsWith(LINK_MARK)) return undefined;
    history.replaceState(null, "", location.href.split("#")[0]);
    return parsed(new TextDecoder().decode(await unpack(fromBase64(hash.slice(LINK_MARK.length)), MOST_LINK_BYTES)));
}
