import type { Diagnostic } from "../../index";
import { printable } from "../../internal";
import type { RunOptions } from "../project/run-options";
import type { Result } from "./result";

export const NEEDS_REINDENT = "--reindent would change this file";

/** Writes results in one format. */
export interface Reporter {
  report(result: Result): void;
  /** Some diagnostics of the next result, which then has only the others. */
  reportEarly?(file: string, diagnostics: readonly Diagnostic[]): void;
  finish?(): void;
}

/** What a reporter knows of its run. */
export interface Display {
  readonly run: RunOptions;
  readonly quiet: boolean;
  readonly hasColor: boolean;
  /** How many results will come. */
  readonly count: number;
}

/** JSON leaves some controls raw, and this may go to a terminal. */
export function json(value: unknown): string {
  return printable(JSON.stringify(value));
}
