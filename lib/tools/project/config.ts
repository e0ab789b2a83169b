import { dirname, relative, resolve } from "node:path";
import { type Node, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import { clip, flagOf, isOnOtherShare, quote, readTextFile, Source, Speller } from "../../internal";
import type { Bounds, BoundsFinder } from "./bounds";
import { isInBounds, LIKENESS, whyForbidden, whyNotFollowed } from "./confined";
import { COMMAND_OPTIONS, FILE_OPTIONS, type Option, PROJECT_OPTIONS, SWITCH, type Values } from "./options";
import { PathSet } from "./patterns";
import { trustAdvice } from "./shell";
import { UsageError } from "./usage-error";

/** What an xmlvet.json says. Its paths are given from the current folder. */
export interface Config {
  readonly path: string;
  readonly folder: string;
  /** Paths and patterns, as they are written. */
  readonly files: readonly string[] | undefined;
  readonly values: Values;
  readonly overrides: readonly Override[];
  /** What it is held to, if it was found and so may be a stranger's. Null if the user has named it. */
  readonly bounds: Bounds | null;
}

export interface Override {
  readonly files: PathSet;
  /** Those of `files`, as they are written. */
  readonly patterns: readonly string[];
  readonly line: number;
  readonly values: Values;
}

type Property = readonly [key: Node, value: Node];

/** The format of the file. It is stored data: a later version of xmlvet has to read this one. */
const VERSION = 1;
const PATTERNS: Option = {
  type: "string",
  multiple: true,
  takes: "a path or a pattern",
  read: (text) => text || undefined,
};
const IN_OVERRIDE: Readonly<Record<string, Option | undefined>> = {
  ...FILE_OPTIONS,
  // The library's name for the opposite of `noInternalSubset`.
  internalSubset: SWITCH,
  files: PATTERNS,
};
const AT_TOP = { ...IN_OVERRIDE, ...PROJECT_OPTIONS };
const OTHER_KEYS = ["$schema", "version", "overrides"];
/** The parser goes a level deeper for each of these, on the call stack. */
const MAX_BRACKETS = 2000;

const SYNTAX_PROBLEMS: Readonly<Record<string, string | undefined>> = {
  InvalidCommentToken: "JSON has no comments; remove this one",
  InvalidSymbol: "names and strings need double quotes",
  PropertyNameExpected: "expected a key in double quotes; the last one has no comma after it",
  ValueExpected: "expected a value; the last one of a list has no comma after it",
  InvalidEscapeCharacter: 'a backslash starts an escape; write "/" in paths',
};

/** `finder` is null if the user has named the file. It may always have the paths that flags name, `byFlags`. */
export function readConfig(path: string, finder: BoundsFinder | null, byFlags: readonly string[]): Config {
  const problem = finder && whyNotFollowed(path, finder, [], LIKENESS.name);
  if (problem !== null) throw new UsageError(`${path} is a link that leads out of its project; ${trustAdvice(path)}`);
  const text = readTextFile(path);
  if (typeof text !== "string") throw new UsageError(`the configuration ${text.refused}`);
  return new ConfigReader(path, text, finder?.of(dirname(path)) ?? null, byFlags).read();
}

class ConfigReader {
  readonly #folder: string;
  readonly #source: Source;

  constructor(
    private readonly path: string,
    private readonly text: string,
    private readonly bounds: Bounds | null,
    private readonly byFlags: readonly string[],
  ) {
    this.#folder = dirname(resolve(path));
    this.#source = new Source(text, null);
  }

  read(): Config {
    const properties = this.#propertiesOf(this.#parse(), "the configuration");
    const version = properties.get("version")?.[1];
    if (version !== undefined && version.value !== VERSION)
      this.#fail(version, `this xmlvet reads "version": ${VERSION}; for a later format, install a later xmlvet`);
    const overrides = properties.get("overrides")?.[1];
    if (overrides !== undefined && overrides.type !== "array") this.#fail(overrides, '"overrides" takes a list');
    for (const key of OTHER_KEYS) properties.delete(key);
    return {
      path: this.path,
      folder: this.#folder,
      bounds: this.bounds,
      ...this.#optionsIn(properties, AT_TOP),
      overrides: overrides?.children?.map((each: Node): Override => this.#override(each)) ?? [],
    };
  }

  #parse(): Node {
    const { text } = this;
    if (text.split(/[[{]/, MAX_BRACKETS + 2).length > MAX_BRACKETS + 1)
      this.#fail({ offset: 0 }, `it has more than ${MAX_BRACKETS} lists and objects; join some of its overrides`);
    const errors: ParseError[] = [];
    const root = parseTree(text, errors, { disallowComments: true });
    if (text.trim() === "") this.#fail({ offset: 0 }, "it is empty; write {} for a configuration without options");
    if (root !== undefined && errors.length === 0) return root;
    const name = printParseErrorCode(errors[0].error);
    return this.#fail(
      errors[0],
      `this is not JSON: ${SYNTAX_PROBLEMS[name] ?? flagOf(name).replaceAll("-", " ").trim()}`,
    );
  }

  #override(node: Node): Override {
    const { files, values } = this.#optionsIn(this.#propertiesOf(node, "an override"), IN_OVERRIDE);
    if (files === undefined) this.#fail(node, 'an override needs "files", the patterns that it is for');
    return {
      files: new PathSet(files, this.#folder),
      patterns: files,
      line: this.#source.locate(node.offset).line,
      values,
    };
  }

  #propertiesOf(node: Node, what: string): Map<string, Property> {
    if (node.type !== "object") this.#fail(node, `${what} has to be an object`);
    const properties = new Map<string, Property>();
    for (const { children: [key, value] = [] } of node.children ?? []) {
      const name = String(key.value);
      if (properties.has(name)) this.#fail(key, `the key ${quote(name)} is given twice; remove one`);
      properties.set(name, [key, value]);
    }
    return properties;
  }

  #optionsIn(properties: Map<string, Property>, options: typeof IN_OVERRIDE): Pick<Config, "files" | "values"> {
    const all: Record<string, unknown> = {};
    for (const [name, [key, value]] of properties) {
      const option = Object.hasOwn(options, name) ? options[name] : undefined;
      if (option === undefined) this.#fail(key, whyUnknown(name, options));
      if (name === "internalSubset" && properties.has("noInternalSubset"))
        this.#fail(key, '"internalSubset" is the opposite of "noInternalSubset"; remove one');
      const read = (each: Node): unknown => this.#valueOf(name, option, each);
      const items = value.type === "array" ? (value.children ?? []) : [value];
      all[name] = value.type === "null" ? undefined : option.multiple === true ? items.map(read) : read(value);
    }
    const { files, internalSubset, ...values } = all;
    if ("internalSubset" in all) values.noInternalSubset = internalSubset === false;
    return { files: files as string[] | undefined, values };
  }

  #valueOf(name: string, { type, takes, read }: Option, node: Node): unknown {
    const text = String(node.value);
    // A number may also be a word, such as "Infinity".
    const isWord = type === "number" && node.type === "string" && /^[a-z]+$/i.test(text);
    const value = isWord || node.type === (type === "path" ? "string" : type) ? read(text) : undefined;
    const written = clip(this.text.slice(node.offset, node.offset + node.length).replace(/\s+/g, " "));
    if (value === undefined || text.includes("\0")) this.#fail(node, `${quote(name)} takes ${takes}, not ${written}`);
    if (type !== "path" && name !== "files") return value;
    if (/^https?:\/\//i.test(text))
      this.#fail(node, `${quote(name)} takes a local path; download a DTD with --fetch-dtds`);
    const path = resolve(this.#folder, text);
    if (isOnOtherShare(path, this.#folder))
      this.#fail(node, "a configuration may not lead to a network share; name that on the command line");
    // A DTD folder and a root are held to the bounds as they are used, and the project's files as they are listed.
    const bounds = this.byFlags.some((each: string): boolean => resolve(each) === path) ? null : this.bounds;
    if (bounds !== null && ["catalog", "dtd", "main"].includes(name) && !isInBounds(path, bounds, name === "dtd"))
      this.#fail(
        node,
        `${quote(text)} ${whyForbidden(path, bounds)}; name it with --${name}, or ${trustAdvice(this.path)}`,
      );
    return name === "files" ? value : relative(".", path) || ".";
  }

  #fail({ offset }: Pick<Node, "offset">, problem: string): never {
    const { line, column } = this.#source.locate(offset);
    throw new UsageError(`${this.path}:${line}:${column}: ${problem}`);
  }
}

function whyUnknown(name: string, options: typeof IN_OVERRIDE): string {
  const camel = name.replace(/^-+/, "").replace(/[-_](\w)/g, (_: string, letter: string) => letter.toUpperCase());
  if (camel === "noStrictNamespaces") return `there is no key ${quote(name)}; write "strictNamespaces": false`;
  if (Object.hasOwn(COMMAND_OPTIONS, camel) && camel !== "version")
    return `${quote(name)} can only be a flag, --${flagOf(camel)}; a configuration says how to check, and turns on no writing and no network`;
  if (options === IN_OVERRIDE && (Object.hasOwn(AT_TOP, name) || OTHER_KEYS.includes(name)))
    return `${quote(name)} holds for the whole project; move it out of "overrides"`;
  const keys = [...Object.keys(options), ...(options === IN_OVERRIDE ? [] : OTHER_KEYS)];
  return `there is no key ${quote(name)}${new Speller().didYouMean(camel, keys, quote) || (keys.includes(camel) ? `; did you mean ${quote(camel)}?` : "")}`;
}
