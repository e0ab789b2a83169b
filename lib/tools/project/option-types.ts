import { anyOf, canBeLowered, isName, WIDEST_INDENT } from "../../internal";
import { ALL_CODES, LEVELS, parseRule, type Rule } from "./rules";

/** The kind of value that an option takes. */
export interface OptionType<T = unknown> {
  /** How xmlvet.json writes the value. A path is a string that counts from the folder of that file. */
  readonly json: "boolean" | "string" | "number" | "path";
  /** Completes the message "--flag takes ...". */
  readonly takes: string;
  /** Returns undefined for text that is not a valid value. */
  readonly parse: (text: string) => T | undefined;
  /** Why `parse` refuses a text, where more can be said than `takes`. */
  readonly explain?: (text: string) => string | undefined;
  /** The JSON Schemas of the valid values. A value has to match one of them. */
  readonly schemas: readonly object[];
}

const NON_EMPTY_STRING = [{ type: "string", minLength: 1 }];

export const SWITCH: OptionType<boolean> = {
  json: "boolean",
  takes: "true or false",
  parse: (text) => text === "true",
  schemas: [{ type: "boolean" }],
};

export const PATH: OptionType<string> = {
  json: "path",
  takes: "a path",
  parse: (text) => text || undefined,
  schemas: NON_EMPTY_STRING,
};

export const PATH_OR_PATTERN: OptionType<string> = { ...PATH, json: "string", takes: "a path or a pattern" };

export const IGNORE_PATTERN: OptionType<string> = {
  json: "string",
  takes: "a pattern",
  parse: (text) => (/^!?$/.test(text) ? undefined : text),
  schemas: NON_EMPTY_STRING,
};

export const EXTENSION_LIST: OptionType<string> = {
  json: "string",
  takes: "extensions",
  parse: String,
  schemas: [{ type: "string" }],
};

export const ELEMENT_NAME: OptionType<string> = {
  json: "string",
  takes: "the name of an element",
  parse: (text) => (isName(text, 5) ? text : undefined),
  schemas: [{ type: "string", pattern: "^[^\\s<>]+$" }],
};

/** Parses to the white space of one level. */
export const INDENT: OptionType<string> = {
  json: "number",
  takes: `a number of spaces up to ${WIDEST_INDENT}, or tab`,
  parse(text) {
    if (text === "tab") return "\t";
    return /^\d+$/.test(text) && Number(text) <= WIDEST_INDENT ? " ".repeat(Number(text)) : undefined;
  },
  schemas: [{ type: "integer", minimum: 0, maximum: WIDEST_INDENT }, { const: "tab" }],
};

/** Parses to the host as a URL spells it, with the port if one is given. */
export const HOST: OptionType<string> = {
  json: "string",
  takes: "the name or address of a host",
  parse(text) {
    const [, name, port = ""] = /^(\[.*\]|[^:]*|.*:.*:.*)(:\d+)?$/.exec(text) ?? [text, "/"];
    const host = name.includes(":") && !name.startsWith("[") ? `[${name}]` : name;
    if (/[/\\?#@]/.test(host) || !URL.canParse(`http://${host}`)) return undefined;
    return new URL(`http://${host}`).hostname + port;
  },
  schemas: NON_EMPTY_STRING,
};

/** As a flag, it is CODE=LEVEL. In xmlvet.json, an object holds a level for each code. */
export const RULE: OptionType<Rule> = {
  json: "string",
  takes: "CODE=LEVEL",
  parse(text) {
    const rule = splitRule(text);
    return typeof rule === "string" ? undefined : rule;
  },
  explain: (text) => splitRule(text)?.toString(),
  get schemas() {
    const levels = ALL_CODES.map((code) => [code, { enum: canBeLowered(code) ? LEVELS : ["error"] }] as const);
    return [{ type: "object", additionalProperties: false, properties: Object.fromEntries(levels) }];
  },
};

function splitRule(text: string): Rule | string | undefined {
  const match = /^([^=]+)=(.*)$/.exec(text);
  return match === null ? undefined : parseRule(match[1], match[2]);
}

export const COUNT = numberFrom(0, "integer");
export const POSITIVE_COUNT = numberFrom(1, "integer");
export const AMOUNT = numberFrom(0, "number");

export function choice<const T extends string | number>(...allowed: readonly T[]): OptionType<T> {
  return {
    json: typeof allowed[0] === "number" ? "number" : "string",
    takes: anyOf(allowed.map(String), String),
    parse: (text) => allowed.find((value) => String(value) === text),
    schemas: [{ enum: allowed }],
  };
}

/** Any number from `minimum` up, or Infinity. */
function numberFrom(minimum: number, type: "integer" | "number"): OptionType<number> {
  return {
    json: "number",
    takes: `a ${type === "integer" ? "whole " : ""}number, ${minimum} or more`,
    parse(text) {
      const value = text.trim() === "" ? NaN : Number(text);
      return value >= minimum && (type === "number" || Math.floor(value) === value) ? value : undefined;
    },
    schemas: [{ type, minimum }, { const: "Infinity" }],
  };
}
