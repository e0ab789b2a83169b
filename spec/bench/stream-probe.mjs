// node stream-probe.mjs CONTENDER FILE: reads the file once, and prints the milliseconds and what it found.
import { createReadStream } from "node:fs";
import { SaxesParser } from "saxes";
import { checkAsync, parseStream } from "../../dist/index.js";
import { DTD } from "../support/bibliography.js";

/** saxes reads no DTD and does not validate, so it is given the entities. */
async function withSaxes(file, listen) {
  const parser = new SaxesParser();
  for (const [, name, code] of DTD.matchAll(/<!ENTITY (\w+) "&#(\d+);">/g))
    parser.ENTITIES[name] = String.fromCodePoint(code);
  listen?.(parser);
  for await (const chunk of createReadStream(file, "utf8")) parser.write(chunk);
  parser.close();
}

async function titles(file, options) {
  let length = 0;
  for await (const record of parseStream(createReadStream(file), options))
    length += record.getElementsByTagName("title")[0].textContent.length;
  return length;
}

const CONTENDERS = {
  checkAsync: async (file) => (await checkAsync(createReadStream(file))).length,
  saxes: (file) => withSaxes(file).then(() => 0),
  parseStream: (file) => titles(file),
  parseStreamValidating: (file) => titles(file, { onDiagnostic: console.error }),
  async saxesTitles(file) {
    let [length, title] = [0, null];
    await withSaxes(file, (parser) => {
      parser.on("opentag", ({ name }) => {
        if (name === "title") title = "";
      });
      parser.on("text", (text) => {
        if (title !== null) title += text;
      });
      parser.on("closetag", ({ name }) => {
        if (name === "title") [length, title] = [length + title.length, null];
      });
    });
    return length;
  },
};

const [name, file] = process.argv.slice(2);
const start = performance.now();
const found = await CONTENDERS[name](file);
console.log(JSON.stringify({ time: performance.now() - start, found, peak: 1024 * process.resourceUsage().maxRSS }));
