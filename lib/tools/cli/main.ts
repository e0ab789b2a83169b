import { describeError } from "../../internal";
import type * as Server from "../lsp/server";
import { UsageError } from "../project/usage";
import { parseArguments, readFileList } from "./arguments";
import type * as Fetch from "./fetch";
import { fullHelp, packageVersion, shortHelp } from "./help";
import { checkOnce } from "./run";
import { FaultySchema } from "./schema-faults";
import { ExitCode } from "./tally";
import { printError, stderr, stdout } from "./terminal";
import type * as Watch from "./watch";

export async function main(argv: string[]): Promise<ExitCode> {
  try {
    const parsed = parseArguments(argv);
    const { help, helpAll, version, fetchDtds, watch, lsp, filesFrom } = parsed.flags;
    if (help || helpAll || version) {
      stdout.print(helpAll ? fullHelp() : help ? shortHelp() : `${packageVersion()}\n`);
      return ExitCode.Valid;
    }
    const args = { ...parsed, listed: filesFrom === undefined ? null : await readFileList(filesFrom) };
    /* eslint-disable @typescript-eslint/no-require-imports -- a plain check should not pay for loading these */
    if (lsp) return await (require("../lsp/server") as typeof Server).serve(args.flags, packageVersion());
    if (watch) return await (require("./watch") as typeof Watch).watch(args);
    if (fetchDtds === undefined) return await checkOnce(args);
    await (require("./fetch") as typeof Fetch).fetchDtds(fetchDtds, args);
    /* eslint-enable @typescript-eslint/no-require-imports */
    return ExitCode.Valid;
  } catch (error) {
    try {
      if (error instanceof FaultySchema) stderr.print(error.details);
      printError(describeError(error));
      if (error instanceof UsageError && !(error instanceof FaultySchema))
        stderr.print("Run xmlvet --help for the options.\n");
    } catch {
      // Standard error cannot be written either, so the exit code has to do.
    }
    return ExitCode.Error;
  }
}
