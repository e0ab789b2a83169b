import { DEFAULT_LIMITS, flagOf, LIMIT_NAMES, type LimitName } from "../../internal";
import { EXTENSIONS } from "../project/inputs";
import { FETCH_TIMEOUT, MAX_FETCH_SIZE, MAX_GZIP_RATIO } from "../project/run-options";

export const HELP = `Usage: xmlvet [options] [FILE|FOLDER|PATTERN|- ...]

Checks that XML documents are well formed, and valid against their DTDs. Without
a path it checks the project of the nearest xmlvet.json. "-" is standard input.

Finding the DTD:
  --fetch-dtds DIR       download the DTDs that the documents name, and write
                         DIR/catalog.xml. Nothing else uses the network.
  --allow-host HOST      let that reach a loopback or private address
  --catalog FILE         use an OASIS catalog, before the system's
  --dtd-folder DIR       find DTDs by their file names in DIR
  --dtd FILE             use this DTD, whatever the DOCTYPE names
  --root DIR             let documents pull in files only from DIR. By default
                         they may use their project's files, but for dot files,
                         and DTDs elsewhere.
Choosing files:
  --config FILE          use this configuration; with --no-config, none
  --ignore PATTERN       leave out these files and folders
  --files-from FILE      also check those listed in FILE, one on each line
  --stdin-filename NAME  take standard input for this file
  --ext LIST             the extensions to look for in folders (default
      ${EXTENSIONS.join(",").padStart(73)})
  --watch                check again whatever a change concerns
  --lsp                  be a language server: check what an editor has open
What to check:
  --well-formed          skip validation
  --dtd-optional         skip it for files without a DOCTYPE
  --xinclude             expand XInclude, and validate the result
  --main FILE            check each file as a part of this book
  --root-element NAME    require this root element
  --no-internal-subset   let no document declare anything of its own
  --strict-namespaces    make faults of namespaces fatal, whatever the DTD says;
                         with --no-strict-namespaces, pass over them
  --edition 5|2          the edition of XML 1.0 (default 5)
  --warnings             also report what is legal but suspect
Changing files (with "-", the result goes to standard output):
  --fix                  apply the safe fixes
  --unsafe-fixes         also apply the likely ones, which need a review
  --reindent             indent the elements, where that changes no text
  --indent N|tab         one level for --reindent (default 2 spaces)
  --diff                 print the changes as a diff, and write nothing
Output:
  --format FORMAT        pretty (default), line, json, github, sarif or junit
  --color WHEN           auto (default), always or never
  --max-errors N         report at most N diagnostics for each document
  -q, --quiet            print diagnostics only: no summary, no progress
  -j, --jobs N           use N threads (default: all cores, once a run is long)
  -h, --help, --version  print this text, or the version
Limits, with their defaults (each takes a number, or Infinity):
${table([
  ...LIMIT_NAMES.map(
    (name: LimitName): string => `--${flagOf(name)} ${DEFAULT_LIMITS[name]}${name === "maxMemory" ? " (MB)" : ""}`,
  ),
  `--max-gzip-ratio ${MAX_GZIP_RATIO}`,
  `--max-fetch-size ${MAX_FETCH_SIZE} (MB)`,
  `--fetch-timeout ${FETCH_TIMEOUT} (s)`,
])}

Exit code: 0 if all are valid, 1 if one is invalid or not well formed, 2 for
wrong usage, or a file or output that cannot be read or written.

Examples:
  xmlvet --fetch-dtds dtds articles/
  xmlvet --catalog dtds/catalog.xml --fix articles/
  xmlvet --xinclude --main book.xml "chapters/*.xml"
  xmlvet --root uploads --format json uploads/
`;

function table(cells: readonly string[]): string {
  const rows = cells.map((cell: string, index: number) => (index % 2 === 0 ? `\n  ${cell.padEnd(36)}` : cell));
  return rows.join("").slice("\n".length).trimEnd();
}
