// The build runs this to make SARIF's rules from docs/diagnostics.md. It fails if that page does not describe a code.
import assert from "node:assert";
import { readFileSync, writeFileSync } from "node:fs";
import { type CodeDetails, CODES } from "../../internal";
import { levelOf } from "./reporters";

const PAGE = "docs/diagnostics.md";
/** GitHub's limit. */
const MAX_DESCRIPTION_LENGTH = 1024;

/** The page has no section for this rule, which is not a diagnostic of the library. */
const REINDENT =
  "The file is not indented as `--reindent` would indent it. Run the same command without `--diff` to change the file. Only white space between elements changes.";

const sections = readFileSync(PAGE, "utf8").replaceAll("\r\n", "\n").split(/^#+ /m);
const rules = [
  ...Object.entries<CodeDetails>(CODES).map(([code, details]) => ruleOf(code, details, helpFor(code))),
  ruleOf("reindent", ["error"], REINDENT),
];
writeFileSync("dist/bin/rules.json", JSON.stringify(Object.fromEntries(rules.map((rule) => [rule.id, rule]))));

/** A code's section, after its heading and its severity. A JavaScript example and a relative link are of no use in CI. */
function helpFor(code: string): string {
  const section = sections.find((each) => each.startsWith(`\`${code}\`\n`)) ?? "";
  return section
    .split("\n\n")
    .slice(2)
    .join("\n\n")
    .replace(/^```js\n[^]*?^> .*\n*/m, "")
    .replace(/^```/m, "For example:\n\n$&")
    .replace(/\[([^\]]+)\]\([\w.#-]+\)/g, "$1")
    .trim();
}

/** The first paragraph of `help` is the full description, and its first sentence the short one. */
function ruleOf(
  id: string,
  [severity, constraint]: CodeDetails,
  help: string,
): { id: string } & Record<string, unknown> {
  const description = toPlainText(help.split("\n\n")[0]);
  const summary = /^.*?\.(?= )/.exec(description)?.[0];
  assert(
    summary !== undefined && description.length <= MAX_DESCRIPTION_LENGTH,
    `${PAGE}: after its severity, ${id} needs a paragraph of at most ${MAX_DESCRIPTION_LENGTH} characters: a sentence on what is wrong, and then what to do`,
  );
  const markdown = constraint === undefined ? help : `${help}\n\nThe specification calls this \`${constraint}\`.`;
  return {
    id,
    shortDescription: { text: summary },
    fullDescription: { text: description },
    help: { text: toPlainText(markdown), markdown },
    defaultConfiguration: { level: levelOf(severity) },
  };
}

function toPlainText(markdown: string): string {
  return markdown.replace(/^```.*\n?|^> |`/gm, "");
}
