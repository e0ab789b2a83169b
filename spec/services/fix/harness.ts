import { check, type CheckOptions, type Diagnostic, type Fix, repair } from "xmlvet";
import { BEST_FIXES } from "../../../lib/base/diagnostics/safety";

const count = (diagnostics: Diagnostic[], ...severities: string[]) =>
  diagnostics.filter(({ severity }) => severities.includes(severity)).length;

export const withFix = (text: string, { edits }: Fix) =>
  edits.reduceRight((result, edit) => result.slice(0, edit.start) + edit.text + result.slice(edit.end), text);

/** Checks that each fix is declared for its code, that a safe fix removes its fault, and that fixing ends. */
export function expectSoundFixes(input: string, options: CheckOptions = {}) {
  const before = check(input, options);
  for (const { code, severity, location, fixes = [] } of before) {
    if (fixes.length > 0) expect(Object.keys(BEST_FIXES)).toContain(code);
    expect(fixes.slice(1).filter(({ safe }) => safe)).toEqual([]);
    if (location.url !== (options.url ?? null)) continue;
    for (const fix of fixes) {
      expect([fix.safe, fix.lossy, fix.ambiguous].filter(Boolean).length).toBeLessThan(2);
      if (!fix.safe) continue;
      // Fixing the syntax may reveal validity errors. No other safe fix may add a fault.
      const after = check(withFix(input, fix), options);
      expect(count(after, "fatal")).toBeLessThanOrEqual(count(before, "fatal") - Number(severity === "fatal"));
      if (severity === "error") expect(count(after, "error")).toBeLessThan(count(before, "error"));
    }
  }
  for (const unsafe of [false, true])
    expect(repair(repair(input, { ...options, unsafe }).output, { ...options, unsafe }).fixed).toEqual([]);
}
