/** A mistake in the command line or the configuration, which ends the run with exit code 2. */
export class UsageError extends Error {}

/** Reports a problem that does not stop the run. */
export type Warn = (warning: string) => void;

/** The arguments of the run, for advice that gives a command to run next. */
export interface CommandLine {
  readonly all: readonly string[];
  /** Only the arguments that choose the documents and supply their DTDs. */
  readonly selecting: readonly string[];
  /** The flags to add along with one that supplies DTDs, so that the documents without a DTD still pass. */
  readonly withDtds?: readonly string[];
}

export function commandOf(...args: readonly string[]): string {
  return shellQuote("xmlvet", ...args);
}

/** Joins arguments, each quoted as the platform's shell needs. */
export function shellQuote(...args: readonly string[]): string {
  const quote = (arg: string): string => {
    if (process.platform === "win32") return /^[\w.:/\\=-]+$/.test(arg) ? arg : `"${arg.replaceAll('"', '""')}"`;
    return /^[\p{L}\p{N}_.:/,@%+=-]+$/u.test(arg) ? arg : `'${arg.replaceAll("'", "'\\''")}'`;
  };
  return args.map(quote).join(" ");
}

/** How to let a configuration that xmlvet found by itself reach outside its project. */
export function trustAdvice(configPath: string): string {
  return `if you trust this configuration, add ${shellQuote("--config", configPath)}`;
}
