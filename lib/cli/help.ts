import { DEFAULT_LIMITS } from "../input/limits";
import { EXTENSIONS, MAX_GZIP_RATIO } from "./arguments";

export const HELP = `Usage: xmlvet [options] FILE|FOLDER|- ...

Checks that XML documents are well formed, and valid against their DTDs.
"-" is standard input. Folders are searched in depth, except for hidden ones
and node_modules. A file that ends in .dtd is checked as a DTD, and one that
ends in .gz is unpacked. Large inputs are read as streams, in little memory.

Finding the DTD:
  --catalog FILE         use an OASIS catalog; may be repeated. Those in
                         XML_CATALOG_FILES, or else the system's, come after.
  --dtd FILE             use this DTD, whatever the DOCTYPE names
  --root DIR             let documents pull in files only from DIR; may be
                         repeated. Without it, xmlvet reads any local regular
                         file that a document names, so use it for files from
                         strangers. The network is never used.

What to check:
  --well-formed          skip validation
  --strict-namespaces    also enforce Namespaces in XML
  --edition 5|2          the edition of XML 1.0 (default 5)
  --warnings             also report what is legal but suspect
  --ext LIST             the extensions to look for in folders (default
                         ${EXTENSIONS.join(",")})

Changing files (with "-", the result goes to standard output):
  --fix                  apply the safe fixes
  --unsafe-fixes         also apply the likely ones, which need a review
  --reindent             give each element a line, where that changes no text
  --indent N|tab         one level for --reindent (default 2 spaces)
  --diff                 print the changes as a diff, and write nothing

Output:
  --format FORMAT        pretty (default), line, json or github
  --max-errors N         report at most N diagnostics for each document
  -q, --quiet            print diagnostics only: no summary, no progress
  -j, --jobs N           use N threads (default: all cores, once a run is long)
  -h, --help             print this text
  --version              print the version

Limits (each takes a number, or Infinity):
  --max-depth N              nesting of elements (${DEFAULT_LIMITS.maxDepth})
  --max-expansion-ratio N    characters from entities per character read (${DEFAULT_LIMITS.maxExpansionRatio})
  --max-entity-depth N       nesting of entities (${DEFAULT_LIMITS.maxEntityDepth})
  --max-external-entities N  external entities per document (${DEFAULT_LIMITS.maxExternalEntities})
  --max-model-depth N        nesting of groups in a content model (${DEFAULT_LIMITS.maxModelDepth})
  --max-transitions N        work on content models per document (${DEFAULT_LIMITS.maxTransitions})
  --max-name-length N        characters in a name (${DEFAULT_LIMITS.maxNameLength})
  --max-identifier-length N  characters in an identifier or URL (${DEFAULT_LIMITS.maxIdentifierLength})
  --max-syntax-errors N      syntax errors before checking stops (${DEFAULT_LIMITS.maxSyntaxErrors})
  --max-memory N             megabytes for a DTD, names and entities (${DEFAULT_LIMITS.maxMemory})
  --max-buffer-length N      characters in a tag or comment of a large input
                             (${DEFAULT_LIMITS.maxBufferLength} in a .gz file, else what can be held)
  --max-gzip-ratio N         bytes that a byte of a .gz file unpacks to (${MAX_GZIP_RATIO})

Exit code: 0 if all are valid, 1 if one is invalid or not well formed, 2 for
wrong usage, or a file or output that cannot be read or written.

Examples:
  xmlvet book.xml
  xmlvet dump.xml.gz
  xmlvet --fix chapters/
  xmlvet --reindent --diff data/
  xmlvet --catalog dtd/catalog.xml articles/
  xmlvet --dtd note.dtd --format line notes/*.xml
  xmlvet --root uploads --format json uploads/
  cat page.xhtml | xmlvet --well-formed -
`;
