import { clip, printable } from "../messages/wording";
import type { Excerpt, Location } from "../text/source";
import { changedText } from "./changed-text";
import type { Severity } from "./codes";
import type { Diagnostic } from "./diagnostic";
import type { Fix } from "./fix";

/** Options of `formatDiagnostic`. */
export interface FormatOptions {
  /** Whether to colour the text with ANSI escapes. Default false. */
  readonly color?: boolean;
}

/** Returns the name to show for the URL of a file. */
export type FileNamer = (url: string | null) => string;

type Paint = (style: string, text: string) => string;

const BOLD = "1";
const DIM = "2";
const NEW = "1;32";
const SEVERITY_STYLES: Record<Severity, string> = { fatal: "1;31", error: "1;31", warning: "1;33" };
const MAX_EXPECTED = 24;
const TAB = "    ";

const ZERO_WIDTH = /[\p{Mn}\p{Me}\p{Cf}\u1160-\u11ff]/u;
const DOUBLE_WIDTH =
  /[\p{Emoji_Presentation}\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff01-\uff60\uffe0-\uffe6\u{20000}-\u{3fffd}]/u;

/** Writes a diagnostic for a person: place, message, the line with the fault marked, fixes, and related places. */
export function formatDiagnostic(diagnostic: Diagnostic, options: FormatOptions = {}): string {
  return render(diagnostic, options.color === true, fileName);
}

export function render(diagnostic: Diagnostic, color: boolean, nameOf: FileNamer): string {
  const {
    severity,
    message,
    code,
    location,
    excerpt,
    expected = [],
    expectedOmitted = 0,
    related,
    fixes = [],
  } = diagnostic;
  const paint: Paint = (style, text) => (color ? `\x1b[${style}m${text}\x1b[0m` : text);
  const heading = `${paint(BOLD, `${place(location, nameOf)}:`)} ${paint(SEVERITY_STYLES[severity], `${severity}:`)}`;

  const lines = [`${heading} ${printable(message)} ${paint(DIM, `[${code}]`)}`];
  if (excerpt !== null) lines.push(...markedLine(diagnostic, excerpt, paint));
  for (const [index, fix] of fixes.entries())
    lines.push(`  ${index === 0 ? "" : "or "}${describeFix(fix, diagnostic, paint)}`);
  if (expected.length > 1) lines.push(`  expected one of: ${list(expected, expectedOmitted)}`);
  for (const other of related) lines.push(`  ${printable(other.message)} at ${place(other.location, nameOf)}`);
  return lines.join("\n");
}

export function place({ url, line, column }: Location, nameOf: FileNamer): string {
  return `${printable(nameOf(url))}:${line}:${column}`;
}

/** A local file goes by its path, which terminals and editors can open. */
function fileName(url: string | null): string {
  if (url === null) return "<input>";
  if (!url.startsWith("file:///")) return url;
  try {
    return decodeURIComponent(url.replace(/^file:\/\/(\/(?=[a-z]:\/))?/i, ""));
  } catch {
    return url;
  }
}

function describeFix(fix: Fix, { location, excerpt }: Diagnostic, paint: Paint): string {
  const label = fix.safe ? "fix" : (fix.lossy ?? fix.ambiguous) === true ? "fix by hand" : "unsafe fix";
  const pieces = excerpt && changedText(fix, location, excerpt);
  const shown = pieces?.map(({ text, isNew }) => (isNew ? paint(NEW, visible(text)) : visible(text)));
  return `${label}: ${shown?.join("").trimEnd() ?? printable(fix.title)}`;
}

function list(names: readonly string[], omitted: number): string {
  const shown = names.slice(0, MAX_EXPECTED).map((name) => printable(clip(name)));
  const more = names.length - shown.length + omitted;
  return shown.join(", ") + (more > 0 ? ` and ${more} more` : "");
}

function markedLine({ location, endLocation, severity }: Diagnostic, excerpt: Excerpt, paint: Paint): string[] {
  const { text, startColumn } = excerpt;
  const start = location.column - startColumn;
  const end = endLocation.line === location.line ? endLocation.column - startColumn : text.length;
  const lead = startColumn > 1 ? "…" : "";
  const indent = " ".repeat(width(lead + visible(text.slice(0, start))));
  const carets = "^".repeat(Math.max(1, width(visible(text.slice(start, end)))));
  const number = String(location.line);
  return [
    `  ${paint(DIM, `${number} |`)} ${lead}${visible(text)}`,
    `  ${paint(DIM, `${" ".repeat(number.length)} |`)} ${indent}${paint(SEVERITY_STYLES[severity], carets)}`,
  ];
}

function visible(text: string): string {
  return printable(text.replaceAll("\t", TAB));
}

/** The number of terminal cells that `text` fills. */
function width(text: string): number {
  let cells = 0;
  for (const character of text) {
    if (character < "\x7f") cells += 1;
    else if (!ZERO_WIDTH.test(character)) cells += DOUBLE_WIDTH.test(character) ? 2 : 1;
  }
  return cells;
}
