// Numbers in the user's own units.

/** @type {(value: number, digits?: number) => string} */
export const figure = (value, digits = 6) => String(Number(value.toPrecision(digits)));

/**
 * Rounded up, since it is a bound.
 * @type {(value: number, digits?: number) => string}
 */
export function bound(value, digits = 3) {
    const nearest = Number(value.toPrecision(digits));
    return figure(nearest >= value ? nearest : nearest + 10 ** (Math.floor(Math.log10(value)) + 1 - digits), digits);
}

/** @type {(text: string, format: Format) => string} */
export const withUnit = (text, format) => (format.unit ? `${text} ${format.unit}` : format.period ? `${text} rad` : text);

/** @type {(code: number, format: Format) => number} */
export const valueOf = (code, format) => format.zero + code * format.step;

/** @type {(codes: [number, number], format: Format) => string} */
export const span = (codes, format) => withUnit(codes.map((code) => figure(valueOf(code, format))).join(" to "), format);

/** @param {Format} format */
export const meaning = (format) =>
    `Codes ${format.codes.join(" to ")} stand for ${span(format.codes, format)}, in steps of ${withUnit(figure(Math.abs(format.step), 4), format)}.`;
