import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { ancestorsOf, pathFromHere } from "../platform/paths";
import type * as ConfigFile from "./config";
import type { Config, Override } from "./config";
import { merge, type Values } from "./options";
import { type RunOptions, runOptionsOf } from "./run-options";

export const CONFIG_NAME = "xmlvet.json";

/** The flags of a run, over its configuration if it has one. */
export class Project {
  readonly config: Config | null;
  /** Without the overrides. */
  readonly values: Values;
  readonly options: RunOptions;
  /** By the overrides that apply. Files with the same ones share their options. */
  readonly #overridden = new Map<string, RunOptions>();

  constructor(readonly flags: Values) {
    const path = configPath(flags);
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- a run without one should not pay for loading it
    this.config = path === null ? null : (require("./config") as typeof ConfigFile).readConfig(path);
    const layers = [this.config?.values ?? {}, flags];
    this.values = merge(layers);
    this.options = runOptionsOf(layers);
    this.#overridden.set("", this.options);
  }

  optionsFor(file: string): RunOptions {
    if (this.config === null) return this.options;
    const { values, overrides } = this.config;
    const applying = overrides.filter(({ files }: Override): boolean => files.has(file));
    const key = applying.map((each: Override): number => overrides.indexOf(each)).join();
    let options = this.#overridden.get(key);
    if (options === undefined) {
      const layers = [values, ...applying.map((each: Override): Values => each.values), this.flags];
      this.#overridden.set(key, (options = runOptionsOf(layers)));
    }
    return options;
  }
}

/** With `--root` the files are a stranger's, and so might a configuration among them be. */
function configPath({ config, noConfig, root }: Values): string | null {
  if (config !== undefined || noConfig === true || root !== undefined) return config ?? null;
  const path = ancestorsOf(resolve("."))
    .map((folder: string): string => join(folder, CONFIG_NAME))
    .find((each: string): boolean => existsSync(each));
  return path === undefined ? null : pathFromHere(path);
}
