import { spawn, spawnSync, type SpawnSyncOptions } from "node:child_process";
import { join } from "node:path";
import { PROJECT } from "./places";

export const BIN = join(PROJECT, "dist/bin/xmlvet.js");

export const WITHOUT_PROXY = {
  http_proxy: "",
  HTTP_PROXY: "",
  https_proxy: "",
  HTTPS_PROXY: "",
  no_proxy: "",
  NO_PROXY: "",
};
/** Keeps the machine's catalog, workspace, colour and proxy settings out of the tests. */
const ENV = { XML_CATALOG_FILES: "", GITHUB_WORKSPACE: "", FORCE_COLOR: undefined, ...WITHOUT_PROXY };

/** Runs a program and waits for it to exit. */
export function run(program: string, args: string[], options: SpawnSyncOptions = {}) {
  const env = { ...process.env, ...ENV, ...options.env };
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

/** Starts the command without waiting, so that the test can answer its requests or change its files. */
export function start(cwd: string, args: string[], env: NodeJS.ProcessEnv = {}) {
  const child = spawn(process.execPath, [BIN, ...args], { cwd, env: { ...process.env, ...ENV, ...env } });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const)
    child[name].setEncoding("utf8").on("data", (text) => (output[name] += text));
  const ended = new Promise<{ status: number | null; stdout: string; stderr: string }>((resolve) =>
    child.on("close", (status) => resolve({ status, ...output })),
  );
  return { child, output, ended };
}

/** Returns the arguments of the command that a message recommends, split as a shell would split them. */
export function asAdvised(cwd: string, message: string) {
  const [, args] = /run: xmlvet (.*?)( \[[a-z-]+\])?$/m.exec(message)!;
  const { stdout } = run("sh", ["-c", `printf '%s\\0' ${args}`], { cwd });
  return stdout.split("\0").slice(0, -1);
}
