// The trade-offs, as a chart and as a table. Choosing a point or a row takes that design.
import { button, make, shape } from "./dom.js";
import { bound, figure, withUnit } from "./figures.js";

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [560, 280, 56, 44, 16, 44];
const LABEL_ROOM = [46, 14]; // across and down

/**
 * From 0, with about five round ticks.
 * @type {(values: number[], from: number, to: number) => {ticks: number[], place: (value: number) => number}}
 */
function axis(values, from, to) {
    const most = Math.max(1, ...values);
    const power = 10 ** Math.floor(Math.log10(most / 5));
    const step = ([1, 2, 5].find((own) => 5 * own * power >= most) ?? 10) * power;
    const count = Math.ceil(most / step);
    return { ticks: Array.from({ length: count + 1 }, (_, i) => i * step), place: (value) => from + ((to - from) * value) / (count * step) };
}

/** @type {(exploration: Exploration, output: Format, take: (row: TradeOff) => void) => HTMLElement} */
export function tradeOffs({ trade_offs: rows, time_unit: unit, errors_measured: isMeasured }, output, take) {
    const x = axis(rows.map((row) => row.flash), LEFT, WIDTH - RIGHT);
    const y = axis(rows.map((row) => row.time), HEIGHT - BOTTOM, TOP);
    /** @param {TradeOff} row */
    const error = (row) => (row.max_relative_error ? `${bound(100 * row.max_relative_error, 2)}%` : bound(row.max_error, 2));
    /** @type {number[][]} */
    const labelled = [];
    /** @param {TradeOff} row */
    function point(row) {
        const at = [x.place(row.flash), y.place(row.time)];
        const hasRoom = labelled.every((other) => other.some((own, i) => Math.abs(own - at[i]) > LABEL_ROOM[i]));
        if (hasRoom) labelled.push(at);
        return shape("g", { class: "point", click: () => take(row) },
            shape("title", {}, `Error ${error(row)}; ${row.time} ${unit}; ${row.flash} bytes`),
            shape("circle", { cx: at[0], cy: at[1], r: 6 }),
            hasRoom && shape("text", { x: at[0] + 9, y: at[1] - 5 }, error(row)));
    }
    const chart = shape("svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, class: "chart", role: "img", "aria-label": "Time against flash. The table has the same designs." },
        ...x.ticks.flatMap((tick) => [shape("path", { d: `M${x.place(tick)} ${TOP}V${HEIGHT - BOTTOM}` }),
            shape("text", { x: x.place(tick), y: HEIGHT - BOTTOM + 16, "text-anchor": "middle" }, figure(tick))]),
        ...y.ticks.flatMap((tick) => [shape("path", { d: `M${LEFT} ${y.place(tick)}H${WIDTH - RIGHT}` }),
            shape("text", { x: LEFT - 6, y: y.place(tick) + 4, "text-anchor": "end" }, figure(tick))]),
        shape("text", { x: WIDTH / 2, y: HEIGHT - 6, "text-anchor": "middle" }, "bytes of flash"),
        shape("text", { transform: `translate(12 ${(HEIGHT - BOTTOM) / 2}) rotate(-90)`, "text-anchor": "middle" }, unit),
        ...rows.map(point));
    /** @param {TradeOff} row */
    const line = (row) => make("tr", {},
        ...[error(row), withUnit(bound(row.max_error_in_units), output), String(row.time), String(row.flash)].map((cell) => make("td", {}, cell)),
        make("td", {}, button("Take", () => take(row), { class: "quiet" })));
    return make("div", {},
        make("p", { class: "note" }, `Each point is a design, marked with its ${isMeasured ? "error" : "error limit"}. Click one to take it.`),
        chart,
        make("table", {}, make("tr", {}, ...["Error, steps", "In your units", `Time, ${unit}`, "Flash, bytes", ""].map((cell) => make("th", {}, cell))), ...rows.map(line)));
}
