import { basename, dirname, relative, resolve } from "node:path";
import { type Node, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import { clip, isOnOtherShare, quote, Source, Speller } from "../../internal";
import type { Bounds, BoundsFinder } from "./bounds";
import { isInBounds, whyLinkIsRefused, whyOutOfBounds } from "./confined";
import { isAmong, readTextFile } from "./files";
import {
  CONFIG_VERSION,
  configKeys,
  flagOf,
  kebabCase,
  type Option,
  OPTION_NAMES,
  OPTIONS,
  type OptionValues,
} from "./options";
import { coverageTest } from "./patterns";
import { parseRule, type Rule } from "./rules";
import type { PathTest } from "./search";
import { trustAdvice, UsageError } from "./usage";

export interface Override {
  readonly covers: PathTest;
  /** The patterns of "files", as written. */
  readonly patterns: readonly string[];
  readonly line: number;
  readonly values: OptionValues;
}

type Properties = Map<string, readonly [key: Node, value: Node]>;
type Level = keyof typeof KEYS;

const KEYS = { top: configKeys("top"), override: configKeys("override") };
/** The keys at the top level that are not options. */
const STRUCTURAL_KEYS = ["$schema", "version", "overrides"];
/** The JSON parser is recursive, so deep nesting would overflow the call stack. */
const MAX_BRACKETS = 2000;

const SYNTAX_PROBLEMS: Readonly<Record<string, string | undefined>> = {
  InvalidCommentToken: "JSON has no comments; remove this one",
  InvalidSymbol: "names and strings need double quotes",
  PropertyNameExpected: "expected a key in double quotes; the last one has no comma after it",
  ValueExpected: "expected a value; the last one of a list has no comma after it",
  InvalidEscapeCharacter: 'a backslash starts an escape; write "/" in paths',
};

/** The content of an xmlvet.json. The paths in `values` are relative to the current folder. */
export class Config {
  readonly folder: string;
  /** Paths and patterns, as written. */
  readonly files?: readonly string[];
  readonly values: OptionValues;
  readonly overrides: readonly Override[];
  /**
   * Undefined if `--config` names the file. A configuration that xmlvet found by itself is untrusted, and has bounds.
   */
  readonly bounds?: Bounds;
  readonly #source: Source;

  /** `finder` is null if `--config` names the file. `flagPaths` are allowed in any case, since flags name them too. */
  constructor(
    readonly path: string,
    finder: BoundsFinder | null,
    private readonly flagPaths: readonly string[],
  ) {
    if (finder !== null && whyLinkIsRefused(path, finder, [], basename) !== null)
      throw new UsageError(`${path} is a link that leads out of its project; ${trustAdvice(path)}`);
    const text = readTextFile(path);
    if (typeof text !== "string") throw new UsageError(`the configuration ${text.refused}`);
    this.#source = new Source(text, null);
    this.folder = dirname(resolve(path));
    this.bounds = finder?.of(dirname(path));

    const properties = this.#readProperties(this.#parseJson(text), "the configuration");
    const version = properties.get("version")?.[1];
    if (version !== undefined && version.value !== CONFIG_VERSION)
      this.#fail(version, `this xmlvet reads "version": ${CONFIG_VERSION}; for a later format, install a later xmlvet`);
    const overrides = properties.get("overrides")?.[1];
    if (overrides !== undefined && overrides.type !== "array") this.#fail(overrides, '"overrides" takes a list');
    for (const key of STRUCTURAL_KEYS) properties.delete(key);
    ({ files: this.files, values: this.values } = this.#readOptions(properties, "top"));
    this.overrides = overrides?.children?.map((node) => this.#readOverride(node)) ?? [];
  }

  #parseJson(text: string): Node {
    if (text.split(/[[{]/, MAX_BRACKETS + 2).length > MAX_BRACKETS + 1)
      this.#fail({ offset: 0 }, `it has more than ${MAX_BRACKETS} lists and objects; join some of its overrides`);
    if (text.trim() === "") this.#fail({ offset: 0 }, "it is empty; write {} for a configuration without options");
    const errors: ParseError[] = [];
    const root = parseTree(text, errors, { disallowComments: true });
    if (root !== undefined && errors.length === 0) return root;
    const name = printParseErrorCode(errors[0].error);
    const problem = SYNTAX_PROBLEMS[name] ?? kebabCase(name).replaceAll("-", " ").trim();
    return this.#fail(errors[0], `this is not JSON: ${problem}`);
  }

  #readOverride(node: Node): Override {
    const { files, values } = this.#readOptions(this.#readProperties(node, "an override"), "override");
    if (files === undefined) this.#fail(node, 'an override needs "files", the patterns that it is for');
    const { line } = this.#source.locate(node.offset);
    return { covers: coverageTest(files, this.folder), patterns: files, line, values };
  }

  #readProperties(node: Node, subject: string): Properties {
    if (node.type !== "object") this.#fail(node, `${subject} has to be an object`);
    const properties: Properties = new Map();
    for (const { children: [key, value] = [] } of node.children ?? []) {
      const name = String(key.value);
      if (properties.has(name)) this.#fail(key, `the key ${quote(name)} is given twice; remove one`);
      properties.set(name, [key, value]);
    }
    return properties;
  }

  #readOptions(properties: Properties, level: Level): Pick<Config, "files" | "values"> {
    const all: Record<string, unknown> = {};
    for (const [name, [key, value]] of properties) {
      const option = KEYS[level].get(name) ?? this.#fail(key, whyUnknown(name, level));
      if (name === "internalSubset" && properties.has("noInternalSubset"))
        this.#fail(key, '"internalSubset" is the opposite of "noInternalSubset"; remove one');
      const read = (node: Node): unknown => this.#readValue(name, option, node);
      const items = value.type === "array" ? (value.children ?? []) : [value];
      if (name === "rules") all.rule = value.type === "null" ? undefined : this.#readRules(value);
      else all[name] = value.type === "null" ? undefined : option.multiple === true ? items.map(read) : read(value);
    }
    const [schemaKey] = properties.get("schema") ?? [];
    if (schemaKey !== undefined && all.schema !== undefined && all.dtd !== undefined)
      this.#fail(schemaKey, '"schema" does not go with "dtd"; move one into an override for its files');
    const { files, internalSubset, ...values } = all;
    if ("internalSubset" in all) values.noInternalSubset = internalSubset === false;
    return { files: files as string[] | undefined, values };
  }

  #readRules(node: Node): Rule[] {
    return Array.from(this.#readProperties(node, '"rules"'), ([code, [key, level]]) => {
      const rule = parseRule(code, level.type === "string" ? String(level.value) : this.#textOf(level));
      return typeof rule === "string" ? this.#fail(key, rule) : rule;
    });
  }

  #textOf({ offset, length }: Node): string {
    return clip(this.#source.slice(offset, offset + length).replace(/\s+/g, " "));
  }

  #readValue(name: string, { type: { json, takes, parse } }: Option, node: Node): unknown {
    const text = String(node.value);
    // In place of a number, an option may take a word such as "Infinity" or "tab".
    const isWord = json === "number" && node.type === "string" && /^[a-z]+$/i.test(text);
    const value = isWord || node.type === (json === "path" ? "string" : json) ? parse(text) : undefined;
    if (value === undefined || text.includes("\0"))
      this.#fail(node, `${quote(name)} takes ${takes}, not ${this.#textOf(node)}`);
    if (json === "path" || name === "files") this.#checkPath(name, text, node);
    return json === "path" ? relative(".", resolve(this.folder, text)) || "." : value;
  }

  #checkPath(name: string, text: string, node: Node): void {
    const { bounds } = this;
    const download = name === "schema" ? "download the schema with --fetch-dtds" : "download a DTD with --fetch-dtds";
    if (/^https?:\/\//i.test(text)) this.#fail(node, `${quote(name)} takes a local path; ${download}`);
    const path = resolve(this.folder, text);
    if (isOnOtherShare(path, this.folder))
      this.#fail(node, "a configuration may not lead to a network share; name that on the command line");
    // DTD folders and roots are checked against the bounds when they are used, and "files" when they are listed.
    if (bounds === undefined || !["catalog", "dtd", "schema", "main"].includes(name)) return;
    if (
      isAmong(path, this.flagPaths) ||
      isInBounds(path, bounds, name === "dtd" || name === "schema" ? name : "document")
    )
      return;
    const advice = `name it with ${flagOf(name)}, or ${trustAdvice(this.path)}`;
    this.#fail(node, `${quote(text)} ${whyOutOfBounds(path, bounds)}; ${advice}`);
  }

  #fail({ offset }: Pick<Node, "offset">, problem: string): never {
    const { line, column } = this.#source.locate(offset);
    throw new UsageError(`${this.path}:${line}:${column}: ${problem}`);
  }
}

function whyUnknown(name: string, level: Level): string {
  const camel = name.replace(/^-+/, "").replace(/[-_](\w)/g, (_, letter: string) => letter.toUpperCase());
  if (camel === "noStrictNamespaces") return `there is no key ${quote(name)}; write "strictNamespaces": false`;
  if (camel === "rule") return `there is no key ${quote(name)}; write "rules": { "CODE": "LEVEL" }`;
  if (camel !== "version" && OPTION_NAMES.some((each) => each === camel && OPTIONS[each].scope === undefined))
    return `${quote(name)} can only be a flag, ${flagOf(camel)}; a configuration says how to check, and turns on no writing and no network`;
  const topKeys = [...KEYS.top.keys(), ...STRUCTURAL_KEYS];
  if (topKeys.includes(name)) return `${quote(name)} holds for the whole project; move it out of "overrides"`;
  const keys = level === "top" ? topKeys : [...KEYS.override.keys()];
  const inCamelCase = keys.includes(camel) ? `; did you mean ${quote(camel)}?` : "";
  return `there is no key ${quote(name)}${new Speller().didYouMean(camel, keys, quote) || inCamelCase}`;
}
