import { MAX_INPUT_BYTES, WINDOW_SIZES } from "../../internal";
import { checkSources } from "../project/check-sources";
import { type Input, listInputs, type Selection } from "../project/inputs";
import { Projects } from "../project/project";
import type * as Overrides from "../project/unused-overrides";
import type { Arguments } from "./arguments";
import { runBatch } from "./batch";
import { printResults } from "./print-results";
import { readStandardInput } from "./read-input";
import type { ExitCode } from "./tally";
import { warn } from "./terminal";

/** An ordinary run of the command. */
export async function checkOnce(args: Arguments): Promise<ExitCode> {
  const projects = new Projects(args.flags);
  const { options, values } = projects.current;
  const inputList = listInputs(projects, args);
  const { inputs } = inputList;
  checkOptions(projects, args, inputs);
  const stdinOptions = inputs.find(({ isStdin }) => isStdin)?.options;
  const mayStream = stdinOptions?.mode === "check" && stdinOptions.main === undefined;
  const stdin = stdinOptions && (await readStandardInput(mayStream ? WINDOW_SIZES.whole : MAX_INPUT_BYTES));
  const batch = { inputs, options, stdin, commandLine: args.commandLine, jobs: values.jobs };
  const exitCode = await printResults(projects.current, inputList, (listener) => runBatch(batch, listener));
  // Unread standard input would keep the process alive.
  await stdin?.rest?.return?.();
  return exitCode;
}

/** Throws or warns about unusable options, before any document is checked. */
export function checkOptions(projects: Projects, { paths, listed }: Selection, inputs: readonly Input[]): void {
  checkSources(
    [projects.current, ...inputs].map(({ options }) => options),
    warn,
  );
  if (projects.all.every(({ unmatched }) => unmatched.size === 0)) return;
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- most runs should not pay for loading it
  const { warnOfUnusedOverrides } = require("../project/unused-overrides") as typeof Overrides;
  warnOfUnusedOverrides(projects, paths.length === 0 && listed === null, warn);
}
