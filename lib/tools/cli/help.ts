import { readFileSync } from "node:fs";
import { join } from "node:path";
import { flagOf, LIMITS, type Option, OPTIONS, SECTIONS } from "../project/options";

const SCREEN_WIDTH = 80;
const TEXT_COLUMN = 25;
const LIMIT_WIDTH = 36;

const USAGE = "Usage: xmlvet [options] [FILE|FOLDER|PATTERN|- ...]";

/** Fits a screen of 24 lines. */
export function shortHelp(): string {
  const lines = Object.entries(OPTIONS).flatMap(([name, { brief, ...option }]) =>
    brief === undefined ? [] : optionLines(name, brief === true ? option : { ...option, help: brief }),
  );
  return `${USAGE}

Checks that XML files are well formed, and valid if they name a DTD or an XSD.
Without a path it checks the project of the nearest xmlvet.json, or this folder.

${lines.join("\n")}

Exit code: 0 if all pass, 1 if one has a fault, 2 if they could not be checked.
`;
}

export function fullHelp(): string {
  const sections = Object.entries(SECTIONS).flatMap(([heading, options]) => [
    `${heading}:`,
    ...Object.entries(options).flatMap(([name, option]) => optionLines(name, option)),
  ]);
  return `${USAGE}

"-" is standard input. Most options are also keys of xmlvet.json, in camel case.

${sections.join("\n")}
Limits, with their defaults (each takes a number, or Infinity):${limitsInTwoColumns()}

Exit code: 0 if all pass, 1 if one is invalid or not well formed, 2 for wrong
usage, a faulty --schema, or a file or output that cannot be read or written.

Examples:
  xmlvet --fetch-dtds dtds articles/
  xmlvet --catalog dtds/catalog.xml --fix articles/
  xmlvet --schema invoice.xsd invoices/
  xmlvet --xinclude --main book.xml "chapters/*.xml"
  xmlvet --root uploads --format json uploads/
`;
}

export function packageVersion(): string {
  return (JSON.parse(readFileSync(join(__dirname, "../../package.json"), "utf8")) as { version: string }).version;
}

/** A line that is too long for the text column starts further left. */
function optionLines(name: string, { short, alongside, argument, help }: Option): string[] {
  if (help === undefined) return [];
  const flags = [short && `-${short}`, flagOf(name), alongside && flagOf(alongside)].filter(Boolean).join(", ");
  const [first, ...rest] = help.split("\n");
  return [
    `  ${flags} ${argument ?? ""}`.padEnd(TEXT_COLUMN) + first,
    ...rest.map((line) => line.padStart(Math.min(TEXT_COLUMN + line.length, SCREEN_WIDTH))),
  ];
}

function limitsInTwoColumns(): string {
  const cells = Object.entries<Option>(LIMITS).map(([name, { default: value, unit }], index) => {
    const cell = `${flagOf(name)} ${String(value)}${unit === undefined ? "" : ` (${unit})`}`;
    return index % 2 === 0 ? `\n  ${cell.padEnd(LIMIT_WIDTH)}` : cell;
  });
  return cells.join("").trimEnd();
}
