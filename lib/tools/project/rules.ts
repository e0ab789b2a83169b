import type { DiagnosticCode } from "../../index";
import { canBeLowered, CODES, type Level, quote, Speller } from "../../internal";

/** One setting of `--rule` or `rules`. */
export type Rule = readonly [code: DiagnosticCode, level: Level];

export type Rules = Readonly<Partial<Record<DiagnosticCode, Level>>>;

/** The rules of an override, as plain data. `patterns` count from `folder`. */
export interface PartRules {
  readonly folder: string;
  readonly patterns: readonly string[];
  readonly rules: Rules;
}

export const LEVELS: readonly Level[] = ["off", "warning", "error"];
export const ALL_CODES = Object.keys(CODES) as readonly DiagnosticCode[];

/** Returns the rule, or else why there is no such rule. */
export function parseRule(name: string, text: string): Rule | string {
  const code = ALL_CODES.find((each) => each === name);
  const level = LEVELS.find((each) => each === text);
  if (code === undefined) return `there is no code ${quote(name)}${new Speller().didYouMean(name, ALL_CODES, quote)}`;
  if (level === undefined) return `the level of ${code} has to be off, warning or error, not ${quote(text)}`;
  if (level === "error" || canBeLowered(code)) return [code, level];
  const reason = /limit|too-large|resolver/.test(code) ? "the check ends there" : "no parser reads such a file";
  return `${code} cannot be lowered, as ${reason}; leave the file out with --ignore, or record its faults with --write-baseline`;
}

/** Whether `--warnings` is what turns a code on. */
export function isOptionalWarning(code: DiagnosticCode): boolean {
  return CODES[code][0] === "warning" && code !== "schema-not-applied";
}
