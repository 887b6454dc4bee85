// Shows a design: its error, its cost, a box to try a value, its plot and its files.
import { button, copy, download, fill, fillTabs, make } from "./dom.js";
import { Editor } from "./editor.js";
import { bound, figure, span, valueOf, withUnit } from "./figures.js";

/** @typedef {Required<Pick<Answer, "report" | "summary" | "files" | "variables" | "outputs">> & {where?: string}} Design */

/** @type {(title: string, ...children: import("./dom.js").Child[]) => HTMLElement} */
const section = (title, ...children) => make("section", {}, make("header", {}, make("h3", {}, title)), ...children);

/** @param {Design} design */
function errors({ report, variables, outputs, where }) {
    const domain = variables.map((own) => `${own.name} from ${span(own.codes, own)}`).join(", ") + (where ? `, where ${where}` : "");
    return section("Proved error",
        ...report.outputs.map((own, i) => make("p", { class: "verdict" },
            outputs.length > 1 && make("code", {}, `${own.name} `),
            make("strong", {}, own.max_error ? `Within ${withUnit(bound(own.max_error_in_units), outputs[i])}` : "Exact"),
            ` (${Math.ceil(own.max_error * 1000) / 1000} steps${own.max_relative_error ? `, or ${bound(100 * own.max_relative_error)}% where that applies` : ""}).`,
            ` Results run from ${span(own.range, outputs[i])}.`)),
        make("p", {}, "This holds for ", make("strong", {}, domain), "."),
        make("p", { class: "note" }, report.state ? "It is proved at every call of every sequence of such inputs, against your routine in exact arithmetic."
            : `It is ${report.error_is_bound ? "proved for" : "checked at"} every such input, against your function in exact arithmetic.`),
        ...(report.state ?? []).map((own) => make("p", { class: "state" },
            "The state ", make("code", {}, own.name), ` stays within ${figure(own.range[0], 5)} to ${figure(own.range[1], 5)}, and takes ${own.bits} bits.`,
            own.kind === "drifting" && make("strong", {}, ` Each call may add an error of ${bound(own.max_error)} to it, and the limits above do not include what adds up.`))),
        report.holds_after_configure === false && make("p", {}, "The limits are not proved once the settings have changed."));
}

/** @param {Summary} report */
function cost({ estimates, soft_float: soft, form }) {
    /** @type {(price: Price, key: keyof Price, unit: string) => HTMLElement} */
    function cell(price, key, unit) {
        const bar = make("span", { class: price === soft ? "bar soft" : "bar" });
        bar.style.width = `${(100 * price[key]) / Math.max(estimates[key], soft?.[key] ?? 0, 1)}%`;
        return make("td", {}, `${price[key].toLocaleString("en")} ${unit}`, soft && bar);
    }
    /** @type {(title: string, price: Price) => HTMLElement} */
    const row = (title, price) => make("tr", {}, make("th", { scope: "row" }, title), cell(price, "time", estimates.time_unit), cell(price, "flash", "bytes of flash"));
    return section("Cost",
        make("table", { class: "cost" }, row("This code", estimates), soft && row("In soft float", soft)),
        make("p", { class: "note" }, `Estimates for one call, for the core "${estimates.target}". Method: ${form}.`));
}

/** @type {(design: Design, call: (values: number[], calls: number) => Promise<Answer | null>) => HTMLElement} */
function trial({ variables, outputs, report }, call) {
    const boxes = variables.map((own) => make("input", {
        type: "number", step: "any", value: figure(valueOf(Math.round(own.codes[0] + 0.6 * (own.codes[1] - own.codes[0])), own), 4),
    }));
    const count = make("input", { type: "number", min: "1", value: "1" });
    const shown = make("output", { class: "tried" });
    let isBusy = false;
    async function update() {
        // A second question would end the worker, and the design with it.
        if (isBusy) return;
        const typed = () => [...boxes, count].map((box) => box.valueAsNumber || 0);
        const values = typed();
        isBusy = true;
        const { codes = [], results = [], calls = 1 } = (await call(values.slice(0, -1), count.valueAsNumber || 1)) ?? {};
        isBusy = false;
        const isCut = variables.some((own, i) => Math.abs(valueOf(codes[i], own) - values[i]) > Math.abs(own.step));
        fill(shown, isCut && make("p", { class: "note" }, "That is outside the input's range, so this is the nearest value within it."),
            report.state && make("p", { class: "note" }, `From the start, after ${calls} ${calls === 1 ? "call" : "calls"} with these values:`), ...results.map(({ code, truth }, i) => make("p", {},
            make("code", {}, outputs.length > 1 ? `${outputs[i].name} = ${code}` : `${report.name}(${codes.join(", ")}) = ${code}`),
            ", which is ", make("strong", {}, withUnit(figure(valueOf(code, outputs[i])), outputs[i])),
            truth === undefined ? ". No error is promised here." : `. The true value is ${withUnit(figure(valueOf(truth, outputs[i]), 8), outputs[i])}.`)));
        if (String(values) !== String(typed())) update();
    }
    update();
    return section("Try a value",
        make("div", { class: "fields", input: update },
            ...variables.map((own, i) => make("label", { class: "field" }, withUnit(`${own.name},`, own).replace(/,$/, ""), boxes[i])),
            report.state && make("label", { class: "field" }, "Calls", count)),
        shown);
}

/** @param {Design["files"]} files */
function browser(files) {
    const [tabs, text] = [make("div", { role: "tablist", "aria-label": "Generated files" }), make("div", { class: "editor" })];
    const editor = new Editor(text);
    let chosen = 0;
    /** @param {number} index */
    function choose(index) {
        chosen = index;
        fillTabs(tabs, files.map((file) => file.name), chosen, choose);
        editor.show(files[chosen].name, files[chosen].text);
    }
    choose(0);
    return section("Files",
        make("p", { class: "note" }, files.length > 1 ? `Add ${files[0].name} and ${files[1].name} to your firmware. The third file is a test for your compiler.`
            : `Add ${files[0].name} to your crate as a module. Its tests are inside.`),
        make("div", { class: "toolbar" }, tabs, make("span", {},
            button("Copy", () => copy(files[chosen].text, `${files[chosen].name} is copied.`)),
            button("Download", () => download(files[chosen].name, files[chosen].text)),
            button("Download all", () => files.forEach((file) => download(file.name, file.text))))),
        text);
}

/** @type {(parent: HTMLElement, design: Design, call: (values: number[], calls: number) => Promise<Answer | null>) => void} */
export function showDesign(parent, design, call) {
    const plot = design.files.find((file) => file.name.endsWith(".svg"));
    const assumes = [...design.report.assumes, ...(design.report.tables ?? []).map((own) =>
        `${own.file} leads from "${own.x}" to "${own.y}". The error is measured from the curve through its ${own.points} points. Between them your part may differ from that curve, which is straight lines unless the JSON has "interpolation": "smooth".`)];
    fill(parent,
        errors(design),
        assumes.length > 0 && section("Check these assumptions", make("ul", { class: "assumes" }, ...assumes.map((line) => make("li", {}, line)))),
        cost(design.report),
        trial(design, call),
        browser(design.files.filter((file) => file !== plot)),
        // As an image, it can run nothing.
        plot && section("Plot", make("img", { class: "plot", alt: "The function, and its error", src: `data:image/svg+xml,${encodeURIComponent(plot.text)}` })),
        make("details", {}, make("summary", {}, "The summary as text"), make("pre", {}, design.summary)));
}
