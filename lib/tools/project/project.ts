import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { ancestorsOf, pathFromHere } from "../../internal";
import { type Bounds, BoundsFinder, CONFIG_NAME } from "./bounds";
import type * as ConfigFile from "./config";
import type { Config, Override } from "./config";
import { merge, type Values } from "./options";
import { isConfined, type RunOptions, runOptionsOf, sourcePathsIn } from "./run-options";

/** The flags of a run, over a configuration if there is one. */
export class Project {
  readonly config: Config | null;
  /** Without the overrides. */
  readonly values: Values;
  readonly options: RunOptions;
  /** The overrides that have matched no file so far. */
  readonly unmatched: Set<Override>;
  /** By the overrides that apply, and then by bounds. Files with the same ones share their options. */
  readonly #overridden = new Map<string, RunOptions>();
  readonly #bounded = new Map<string, RunOptions>();

  constructor(
    readonly flags: Values,
    path: string | null = configPath(flags, "."),
  ) {
    const isFound = flags.config === undefined;
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- a run without one should not pay for loading it
    const load = (): typeof ConfigFile => require("./config") as typeof ConfigFile;
    const byFlags = sourcePathsIn(flags).concat(flags.main ?? []);
    this.config = path === null ? null : load().readConfig(path, isFound ? boundsFinderFor(flags) : null, byFlags);
    this.unmatched = new Set(this.config?.overrides);
    this.values = merge(this.#layersWith([]));
    this.options = this.#optionsWith([]);
    this.#overridden.set("", this.options);
  }

  /** `searched` is the folder that the user has named, if the file was found in one. Null is standard input. */
  optionsFor(file: string | null, finder: BoundsFinder, searched?: string): RunOptions {
    const applying = file === null ? [] : this.overridesFor(file);
    const key = applying.map((each: Override): number => this.config?.overrides.indexOf(each) ?? 0).join();
    const options = this.#overridden.get(key) ?? this.#optionsWith(applying);
    this.#overridden.set(key, options);
    if (!isConfined(options.sources)) return options;
    const { catalogs, dtdFolders, dtd } = options.sources;
    if (this.flags.config !== undefined)
      finder.addNamed([catalogs, ...dtdFolders, dtd ?? [], options.main ?? []].flat());
    // A part is read by its book.
    return this.#within(finder.of(dirname(options.main ?? file ?? "."), searched), options, key);
  }

  /** Those that are given for a file, without the defaults. */
  valuesFor(file: string): Values {
    return merge(this.#layersWith(this.overridesFor(file)));
  }

  overridesFor(file: string): Override[] {
    const applying = this.config?.overrides.filter(({ files }: Override): boolean => files.has(file)) ?? [];
    for (const each of applying) this.unmatched.delete(each);
    return applying;
  }

  #within(bounds: Bounds, options: RunOptions, overrides: string): RunOptions {
    const key = overrides + JSON.stringify(bounds);
    const bounded = this.#bounded.get(key) ?? { ...options, bounds };
    this.#bounded.set(key, bounded);
    return bounded;
  }

  #optionsWith(overrides: readonly Override[]): RunOptions {
    return runOptionsOf(this.#layersWith(overrides), this.config?.bounds ?? null);
  }

  #layersWith(overrides: readonly Override[]): Values[] {
    return [this.config?.values ?? {}, ...overrides.map((each: Override): Values => each.values), this.flags];
  }
}

/** `paths` are those that the user has named besides the flags. */
export function boundsFinderFor(flags: Values, paths: readonly string[] = []): BoundsFinder {
  return new BoundsFinder([sourcePathsIn(flags), flags.main ?? [], flags.stdinFilename ?? [], paths].flat());
}

/** The nearest from `start`. With `--root` the files are a stranger's, and so might a configuration among them be. */
export function configPath({ config, noConfig, root }: Values, start: string): string | null {
  if (config !== undefined || noConfig === true || root !== undefined) return config ?? null;
  const path = ancestorsOf(resolve(start))
    .map((folder: string): string => join(folder, CONFIG_NAME))
    .find((each: string): boolean => existsSync(each));
  return path === undefined ? null : pathFromHere(path);
}
