// The config's keys, with their titles and help, from the same schema that editors use.
import schema from "../../packaging/fpgen.schema.json";

export const CONFIG_RULE = /** @type {Rule} */ (/** @type {unknown} */ (schema));

/** @type {(rule: Rule) => Rule} */
export function resolved(rule) {
    const path = rule.$ref?.split("/").slice(1);
    return path ? resolved(path.reduce((at, key) => /** @type {any} */ (at)[key], CONFIG_RULE)) : rule;
}

/** @type {(rule: Rule) => Record<string, Rule>} */
export const rulesIn = (rule) => Object.fromEntries(Object.entries(rule.properties ?? {}).map(([key, own]) => [key, resolved(own)]));

/**
 * All the values that a key may have, if they are few.
 * @type {(rule: Rule) => string[] | undefined}
 */
export function optionsOf(rule) {
    if (rule.type === "boolean") return ["true", "false"];
    return rule.enum ?? rule.anyOf?.[0].enum ?? rule.oneOf?.map((own) => String(own.const));
}
