import { printable } from "../../internal";
import type { RunOptions } from "../project/run-options";
import type { FileResult, PartialResult } from "./result";

export const NEEDS_REINDENT = "--reindent would change this file";

/** Writes results in one output format. */
export interface Reporter {
  report(result: FileResult): void;
  /** Writes diagnostics of a streamed document as they are found. Its final result does not repeat them. */
  reportPartial?(result: PartialResult): void;
  finish?(): void;
}

export interface ReporterOptions {
  readonly run: RunOptions;
  readonly quiet: boolean;
  readonly hasColor: boolean;
  readonly inputCount: number;
}

/** `JSON.stringify` leaves some control characters raw, and the output may go to a terminal. */
export function toJson(value: unknown): string {
  return printable(JSON.stringify(value));
}
