import { describeError, printable } from "../../internal";
import type * as Server from "../lsp/server";
import { UsageError } from "../project/usage";
import { parseArguments } from "./arguments";
import type * as Fetch from "./fetch";
import { helpText, packageVersion } from "./help";
import { checkOnce, readSelection } from "./run";
import { ExitCode } from "./tally";
import { Output, Terminal } from "./terminal";
import type * as Watch from "./watch";

export async function main(argv: readonly string[]): Promise<ExitCode> {
  try {
    const args = parseArguments(argv);
    const { help, version, fetchDtds, watch, lsp } = args.flags;
    if (help === true || version === true) {
      new Output(1).write(help === true ? helpText() : `${packageVersion()}\n`).flush();
      return ExitCode.Valid;
    }
    /* eslint-disable @typescript-eslint/no-require-imports -- a plain check should not pay for loading these */
    if (lsp === true) return await (require("../lsp/server") as typeof Server).serve(args.flags, packageVersion());
    const [selection, terminal] = [await readSelection(args), new Terminal()];
    if (fetchDtds !== undefined)
      return await (require("./fetch") as typeof Fetch).fetchDtds(fetchDtds, args, selection, terminal);
    if (watch === true) return await (require("./watch") as typeof Watch).watch(args, selection, terminal);
    /* eslint-enable @typescript-eslint/no-require-imports */
    return await checkOnce(args, selection, terminal);
  } catch (error) {
    const hint = error instanceof UsageError ? "\nRun xmlvet --help for the options." : "";
    try {
      new Output(2).write(`xmlvet: ${printable(describeError(error))}${hint}\n`).flush();
    } catch {
      // Standard error cannot be written either, so the exit code has to do.
    }
    return ExitCode.Error;
  }
}
