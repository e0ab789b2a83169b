import { readHead } from "../project/files";
import type { Input } from "../project/inputs";
import type { OptionValues } from "../project/options";
import { asksForValidation } from "../project/run-options";
import type { CommandLine } from "../project/usage";

const PROLOG_SIZE = 4096;
/** In a larger run, it is assumed that some document has no DTD. */
const MAX_EXAMINED = 200;
/** The DOCTYPE of SVG does not count, as it is not read by default. */
const NAMES_DTD = /<!DOCTYPE\s+(?!svg\s)\S+\s+(?:PUBLIC|SYSTEM)/;

/** Advice to supply a DTD must not make the other documents fail for having none. */
export function withDtdFlags(
  commandLine: CommandLine | undefined,
  values: OptionValues,
  inputs: readonly Input[],
): CommandLine | undefined {
  const isSettled = values.dtdOptional !== undefined || asksForValidation({ ...values, fetchDtds: undefined });
  if (commandLine === undefined || isSettled || inputs.length < 2) return commandLine;
  const lacksDtd = ({ file, origin, options }: Input): boolean =>
    origin !== "named" && !options.sources.isIncidental && !NAMES_DTD.test(readHead(file, PROLOG_SIZE) ?? "");
  const isNeeded = inputs.length > MAX_EXAMINED || inputs.some(lacksDtd);
  return isNeeded ? { ...commandLine, withDtds: ["--dtd-optional"] } : commandLine;
}
