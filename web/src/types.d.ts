// What the page and gen/page/page.c say to each other.

/** web/build.js defines these two. */
declare const PACKED_WASM: string;
declare const WORKER_SOURCE: string;

/** All that the user has typed or dropped. */
interface Work {
    config: string;
    files: Record<string, string>;
}

type Question =
    | { action: "examples" }
    | ({ action: "read" | "generate" | "explore" } & Work)
    | { action: "from"; file: string; set: string[]; files: Work["files"] }
    | { action: "call"; values: number[]; calls: number };

/** A warning, or with a fix an error. Without a file it is about the config. Line 0 is all of it. */
interface Remark {
    cause: string;
    fix?: string;
    file?: string;
    line: number;
    column: number;
}

/** value = zero + code x step */
interface Format {
    name: string;
    unit: string;
    period: number;
    step: number;
    zero: number;
    codes: [number, number];
}

interface Price {
    time: number;
    flash: number;
}

/** The keys of --json that the page shows. */
interface Summary {
    name: string;
    form: string;
    error_is_bound?: boolean;
    inputs_checked: number;
    outputs: { name: string; max_error: number; max_error_in_units: number; range: [number, number]; max_relative_error?: number }[];
    estimates: Price & { target: string; time_unit: string };
    soft_float?: Price;
    state?: { name: string; kind: string; range: [number, number]; max_error: number; bits: number }[];
    holds_after_configure?: boolean;
    assumes: string[];
    tables?: { file: string; x: string; y: string; points: number }[];
}

interface TradeOff extends Price {
    max_error: number;
    max_error_in_units: number;
    max_relative_error?: number;
    set: string[];
}

interface Exploration {
    time_unit: string;
    errors_measured: boolean;
    trade_offs: TradeOff[];
}

interface Choice {
    label: string;
    set: string[];
}

interface Answer {
    problem?: Remark;
    warnings?: Remark[];
    /** The inputs, and then the settings. */
    variables?: Format[];
    outputs?: Format[];
    report?: Summary;
    summary?: string;
    files?: { name: string; text: string }[];
    exploration?: Exploration;
    config?: string;
    choices?: Choice[];
    codes?: number[];
    calls?: number;
    results?: { code: number; truth?: number }[];
    examples?: Record<string, string>;
    version?: string;
}

type Path = (string | number)[];

/** The parts of JSON Schema that fpgen's schema uses. */
interface Rule {
    $ref?: string;
    title?: string;
    description?: string;
    type?: string | string[];
    enum?: string[];
    const?: number;
    oneOf?: Rule[];
    anyOf?: Rule[];
    examples?: string[];
    default?: unknown;
    properties?: Record<string, Rule>;
    required?: string[];
    items?: Rule;
    not?: Rule;
}
