import { spawnSync, type SpawnSyncOptions } from "node:child_process";
import { join } from "node:path";
import { PROJECT } from "./places";

export const BIN = join(PROJECT, "dist/bin/xmlvet.js");

/** Runs a program to its end, away from the machine's own catalog and workspace. */
export function run(program: string, args: string[], options: SpawnSyncOptions = {}) {
  const env = { ...process.env, XML_CATALOG_FILES: "", GITHUB_WORKSPACE: "", ...options.env };
  const { status, stdout, stderr, error } = spawnSync(program, args, {
    maxBuffer: 1 << 28,
    timeout: 110_000,
    ...options,
    env,
    encoding: "utf8",
  });
  if (error) throw error;
  return { status, stdout, stderr };
}

/** Runs the built command in `cwd`. */
export function xmlvet(cwd: string, args: string[], options: SpawnSyncOptions = {}) {
  return run(process.execPath, [BIN, ...args], { cwd, ...options });
}
