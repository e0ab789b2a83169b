/** The arguments of a run, for advice that gives a command. Null where they cannot be given again, as for a pipe. */
export interface CommandLine {
  readonly all: readonly string[] | null;
  /** Those that choose the documents, and the files that those may read. */
  readonly selecting: readonly string[] | null;
}

export function commandOf(...args: readonly string[]): string {
  return quoted("xmlvet", ...args);
}

/** Arguments as the platform's shell takes them. */
export function quoted(...args: readonly string[]): string {
  const quote = (arg: string): string => {
    if (process.platform === "win32") return /^[\w.:/\\=-]+$/.test(arg) ? arg : `"${arg.replaceAll('"', '""')}"`;
    return /^[\p{L}\p{N}_.:/,@%+=-]+$/u.test(arg) ? arg : `'${arg.replaceAll("'", "'\\''")}'`;
  };
  return args.map(quote).join(" ");
}

/** How to let the configuration at `path`, which was found, reach out of its project. */
export function trustAdvice(path: string): string {
  return `if you trust this configuration, add ${quoted("--config", path)}`;
}
