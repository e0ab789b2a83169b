// How a patch names its files, so that `git apply -p0` and `patch -p0` find them from the current folder.
import { relative } from "node:path";
import { printable } from "../../internal";
import { addNew } from "../project/collections";
import { followLinks, withSlashes } from "../project/files";
import { STDIN } from "../project/inputs";
import { displayName } from "./display-names";
import type { Results } from "./result";

/** Uses the real path from the current folder, since git refuses absolute paths, `.`, `..` and links. */
export function nameInPatch(file: string): string {
  if (file === STDIN) return displayName(file);
  const name = withSlashes(relative(followLinks("."), followLinks(file)));
  const escaped = name.replace(/["\\]/g, "\\$&").replace(/[^ -~]/gu, toOctalIfUnprintable);
  // Both tools read a name in quotes as a C string. Without quotes, patch drops the spaces at either end.
  if (escaped !== name || name !== name.trim()) return `"${escaped}"`;
  // As in git, a tab ends a name that has spaces.
  return name.includes(" ") ? `${name}\t` : name;
}

/** A run may reach one file by several names, and a patch that repeats its changes does not apply. */
export async function* withOneDiffPerFile(results: Results): Results {
  const seen = new Set<string>();
  for await (const result of results) {
    const isRepeat = result.output !== undefined && !addNew(seen, nameInPatch(result.file));
    yield isRepeat ? { ...result, output: undefined } : result;
  }
}

function toOctalIfUnprintable(character: string): string {
  if (printable(character) === character) return character;
  return Array.from(Buffer.from(character), (byte) => `\\${byte.toString(8).padStart(3, "0")}`).join("");
}
