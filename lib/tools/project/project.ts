import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { isInside } from "../../internal";
import { forAuxiliaryFile, forSchemaFile, mentionsExtension, type Origin } from "./auxiliary";
import { BoundsFinder, CONFIG_NAME } from "./bounds";
import { getOrCreate } from "./collections";
import type * as ConfigFile from "./config";
import type { Config, Override } from "./config";
import { Exclusions } from "./exclusions";
import { ancestorsOf, displayPath } from "./files";
import type { OptionValues } from "./options";
import type { PartRules } from "./rules";
import {
  asksForValidation,
  isConfined,
  mergeLayers,
  type RunOptions,
  runOptionsOf,
  sourcePaths,
  sourcePathsIn,
} from "./run-options";
import { DOCUMENT_EXTENSIONS, extensionOf, XML_EXTENSIONS } from "./xml-files";

/** A configuration, or the lack of one, with the flags of the run on top. */
export class Project {
  readonly config: Config | null;
  /** These two leave the overrides out. */
  readonly values: OptionValues;
  readonly options: RunOptions;
  /** The extensions that the user has chosen, in lower case and without the dot. */
  readonly extensions: readonly string[] | undefined;
  /** The overrides that have matched no file so far. */
  readonly unmatched: Set<Override>;
  /** Files with the same overrides and bounds get the same object, because caches use it as a key. */
  readonly #optionsByKey = new Map<string, RunOptions>();
  readonly #isAuxiliaryByExtension = new Map<string, boolean>();
  readonly #partRules: readonly PartRules[];
  #exclusions: Exclusions | undefined;

  constructor(
    private readonly flags: OptionValues,
    configPath: string | null,
  ) {
    this.config = configPath === null ? null : loadConfig(configPath, flags);
    this.unmatched = new Set(this.config?.overrides);
    this.values = mergeLayers(this.#layersWith([]));
    this.#partRules = this.config === null ? [] : partRulesOf(this.config, flags);
    this.options = this.#optionsFrom(this.#layersWith([]), false);
    this.#optionsByKey.set("", this.options);
    const extensions = this.values.ext?.flatMap((list) => list.toLowerCase().split(","));
    this.extensions = extensions?.map((each) => each.trim().replace(/^\*?\./, ""));
  }

  get exclusions(): Exclusions {
    return (this.#exclusions ??= new Exclusions(this.config, this.flags, this.options.sources.catalogs));
  }

  /** Standard input has no `file`. `searchStart` is the folder that the user named, if a search found the file. */
  optionsFor(file: string | undefined, origin: Origin, finder: BoundsFinder, searchStart?: string): RunOptions {
    const overrides = file === undefined ? [] : this.matchOverrides(file);
    const extension = extensionOf(file ?? "");
    const isAuxiliary = this.isAuxiliary(extension);
    let key = overrides.map((override) => this.config?.overrides.indexOf(override)).join();
    if (isAuxiliary) key += overrides.length === 0 ? origin : `${origin} ${extension}`;
    const isSchema = extension === "xsd";
    if (isSchema) key += ` schema ${origin}`;
    const options = getOrCreate(this.#optionsByKey, key, () => {
      const layers = this.#layersWith(overrides);
      if (isSchema && origin !== "found")
        return this.#optionsFrom([{ dtdOptional: true }, ...layers.map(forSchemaFile)], false, true);
      return isAuxiliary
        ? this.#auxiliaryOptions(overrides, extension, origin)
        : this.#optionsFrom(layers, false, isSchema);
    });
    // A part is read through its book, so the book's bounds apply.
    return this.#withBounds(options, key, finder, dirname(options.main ?? file ?? "."), searchStart);
  }

  /**
   * For a text in the editor that lies in no folder. It may be anything, so the configuration does not choose its DTD,
   * schema or root, and it is part of no book. It may read what a file in `folder` may.
   */
  optionsForLooseText(finder: BoundsFinder, folder: string): RunOptions {
    const key = "loose";
    const options = getOrCreate(this.#optionsByKey, key, () => {
      const configured = forAuxiliaryFile(this.config?.values ?? {}, "found");
      return this.#optionsFrom([{ dtdOptional: true }, configured, { ...this.flags, main: undefined }], false);
    });
    return this.#withBounds(options, key, finder, folder);
  }

  /** A file whose extension the user has chosen, in `ext` or in `files`, is a document like any other. */
  isAuxiliary(extension: string): boolean {
    return getOrCreate(
      this.#isAuxiliaryByExtension,
      extension,
      () =>
        XML_EXTENSIONS.includes(extension) &&
        !DOCUMENT_EXTENSIONS.concat(this.extensions ?? []).includes(extension) &&
        !mentionsExtension(this.config?.files ?? [], extension),
    );
  }

  /** The options that are set for a file, without defaults. */
  valuesFor(file: string): OptionValues {
    return mergeLayers(this.#layersWith(this.matchOverrides(file)));
  }

  /** Returns the overrides that apply to a file, and takes them out of `unmatched`. */
  matchOverrides(file: string): Override[] {
    const overrides = this.config?.overrides.filter(({ covers }) => covers(file, false)) ?? [];
    for (const override of overrides) this.unmatched.delete(override);
    return overrides;
  }

  #withBounds(
    options: RunOptions,
    key: string,
    finder: BoundsFinder,
    folder: string,
    searchStart?: string,
  ): RunOptions {
    if (!isConfined(options.sources)) return options;
    if (this.flags.config !== undefined) finder.addNamed(sourcePaths(options.sources).concat(options.main ?? []));
    const bounds = finder.of(folder, searchStart);
    return getOrCreate(this.#optionsByKey, key + JSON.stringify(bounds), () => ({ ...options, bounds }));
  }

  /** An override that is written for the file's extension applies in full. */
  #auxiliaryOptions(overrides: readonly Override[], extension: string, origin: Origin): RunOptions {
    const own = overrides.filter(({ patterns }) => mentionsExtension(patterns, extension)).map(({ values }) => values);
    const layers = this.#layersWith(overrides).map((each) =>
      own.includes(each) ? each : forAuxiliaryFile(each, origin),
    );
    const isIncidental =
      origin === "found" && !own.some((each) => asksForValidation(each) || each.dtdOptional === false);
    return this.#optionsFrom([{ dtdOptional: true }, ...layers], isIncidental, extension === "xsd");
  }

  #optionsFrom(layers: readonly OptionValues[], isIncidental: boolean, isSchema: boolean = false): RunOptions {
    const configBounds = this.config?.bounds;
    return runOptionsOf(layers, { configBounds, partRules: this.#partRules, isIncidental, isSchema });
  }

  #layersWith(overrides: readonly Override[]): OptionValues[] {
    return [this.config?.values ?? {}, ...overrides.map(({ values }) => values), this.flags];
  }
}

/** The projects of one run of the command. Each file belongs to its nearest configuration. */
export class Projects {
  /** The project of the current folder. It supplies the options of the whole run, such as the format. */
  readonly current: Project;
  readonly #byConfigPath = new Map<string | null, Project>();
  readonly #configPaths = new Map<string, string | null>();
  readonly #hasConfig = new Map<string, boolean>();

  constructor(readonly flags: OptionValues) {
    this.current = this.ofFolder(".");
  }

  get all(): Project[] {
    return [...this.#byConfigPath.values()];
  }

  ofFile(file: string): Project {
    return this.ofFolder(dirname(file));
  }

  ofFolder(folder: string): Project {
    const path = this.configPathOf(folder);
    return getOrCreate(this.#byConfigPath, path, () => new Project(this.flags, path));
  }

  /** Unlike `ofFolder`, this reads no configuration. */
  configPathOf(folder: string): string | null {
    return getOrCreate(this.#configPaths, folder, () => findConfig(this.flags, folder, this.#hasConfig));
  }

  /** For a path that the user names. The current project may ignore a whole project nested in it. */
  isIgnored(path: string, isFolder: boolean): boolean {
    const { current } = this;
    const folder = isFolder ? path : dirname(path);
    const nearest = this.configPathOf(folder);
    const isOther = nearest !== null && current.config !== null && nearest !== current.config.path;
    if (isOther && isInside(nearest, current.config.folder) && current.exclusions.isIgnored(dirname(nearest), true))
      return true;
    return this.ofFolder(folder).exclusions.isIgnored(path, isFolder);
  }
}

/** `paths` are those that the user has named apart from the flags. */
export function boundsFinderFor(flags: OptionValues, paths: readonly string[] = []): BoundsFinder {
  return new BoundsFinder(sourcePathsIn(flags).concat(flags.main ?? [], flags.stdinFilename ?? [], paths));
}

/**
 * The configuration for a folder. `--root` stops the search, because the untrusted files could include one. `hasConfig`
 * remembers the folders that were looked at.
 */
export function findConfig(
  { config, noConfig, root }: OptionValues,
  folder: string,
  hasConfig: Map<string, boolean> = new Map(),
): string | null {
  if (config !== undefined || noConfig === true || root !== undefined) return config ?? null;
  const nearest = ancestorsOf(resolve(folder)).find((each) =>
    getOrCreate(hasConfig, each, () => existsSync(join(each, CONFIG_NAME))),
  );
  return nearest === undefined ? null : displayPath(join(nearest, CONFIG_NAME));
}

/** Whether a document needs a DTD is not up to its parts, and a flag wins over any override. */
function partRulesOf({ folder, overrides }: Config, flags: OptionValues): PartRules[] {
  const settled = ["no-dtd", ...(flags.rule ?? []).map(([code]) => code)];
  return overrides.flatMap(({ patterns, values: { rule = [] } }) => {
    const rules = rule.filter(([code]) => !settled.includes(code));
    return rules.length === 0 ? [] : { folder, patterns, rules: Object.fromEntries(rules) };
  });
}

function loadConfig(path: string, flags: OptionValues): Config {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- most runs should not pay for loading it
  const { Config } = require("./config") as typeof ConfigFile;
  const finder = flags.config === undefined ? boundsFinderFor(flags) : null;
  return new Config(path, finder, sourcePathsIn(flags).concat(flags.main ?? []));
}
