import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";

const SIX_FILES = [
  "cldr/common/main/cs.xml",
  "mime/freedesktop.org.xml",
  "plain/huge.xml",
  "plain/large.plist",
  "plain/gigantic.svg",
  "plain/medium.svg",
];

export function load(path) {
  const bytes = readFileSync(path);
  return { name: basename(path), path, url: pathToFileURL(path).href, bytes, text: bytes.toString("utf8") };
}

export function sixFiles(corpus) {
  return SIX_FILES.map((path) => load(join(corpus, path)));
}

export function filesIn(folder) {
  return readdirSync(folder, { recursive: true })
    .filter((name) => /\.(xml|dita)$/.test(name))
    .sort()
    .map((name) => join(folder, name));
}
