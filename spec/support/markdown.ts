import { readFileSync } from "node:fs";
import { join } from "node:path";
import { PROJECT } from "./places";

export function readDoc(path: string) {
  return readFileSync(join(PROJECT, path), "utf8");
}

/** The fenced blocks of a Markdown text. `name` is what follows the language on the opening fence. */
export function codeBlocks(markdown: string) {
  return Array.from(markdown.matchAll(/^```(\w+) ?(.*)\n([^]*?)\n```$/gm), ([, language, name, code]) => ({
    language,
    name,
    code,
  }));
}
