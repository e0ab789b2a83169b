import { isName } from "../../base/characters/names";
import { fail, type Finding } from "../../base/diagnostics/finding";
import { declaredEncodingOf } from "../../base/encoding/detect";
import { quote } from "../../base/messages/wording";
import { InputWriter } from "../../base/output/writer";
import { applyEdits, byPosition, replacement } from "../../base/text/edits";
import type { Source, Span } from "../../base/text/source";
import type { LoadedBook } from "../check/book";
import { isFatal } from "../check/diagnose";
import type { ParsedFile } from "./file";
import { isPartlyIncluded } from "./parts";

/** A link in a style sheet, or one that is percent-encoded. */
const OTHER_LINK = /(?<=url\(["']?#)[^\s"')]+|(?<=["']#)(?=[^\s"'%]*%)[^\s"']+|(?<=[\s>},]#)[^\s{<#]+(?=\s*\{)/g;

/** By URL, the new text of each file that is changed. */
export type ChangedTexts = ReadonlyMap<string | null, string>;

/** The places at which to write the new `name` of the ID at `offset`. `reread` parses the document with other texts. */
export function placesToRename(
  { source: own, ids, edition }: ParsedFile,
  offset: number,
  name: string,
  whole: LoadedBook,
  reread: (texts: ChangedTexts) => LoadedBook,
): Span[] {
  const id = ids.at(own, offset);
  if (id?.target === undefined || name === id.chosen.name) return [];
  const { chosen, all, target } = id;
  const { span } = chosen;
  if (!isName(name, edition)) {
    const message = `${quote(name)} cannot be an ID; start with a letter or "_", and use only letters, digits, ".", "-" and "_"`;
    fail({ code: "invalid-name", message, span });
  }
  if (ids.elements().has(name))
    fail({ code: "duplicate-id", message: `another element has the ID ${quote(name)}; choose another name`, span });

  // References lead to the first element with an ID, so a later one is renamed alone.
  const isRepeat = !chosen.isReference && chosen.element !== target.element;
  const places = isRepeat ? [chosen] : all.filter((each) => each.isReference || each === target);
  const hidden = places.find(({ isLiteral }) => !isLiteral);
  if (hidden !== undefined) {
    const message = `an entity or a character reference spells ${quote(chosen.name)} here; write it out, and rename it then`;
    fail({ code: "change-in-entity", message, span: hidden.span });
  }
  const spans = places.map((each) => each.span);
  const { mayHideIds } = whole.examination.faults;
  const gap = whole.findings.find((each) => each.code.endsWith("-not-read") || (mayHideIds && isFatal(each)));
  refuse(gap, "references may be missed, as");
  const texts = new Map<string | null, string>();
  for (const source of new Set(spans.map((each) => each.source))) {
    const edits = spans
      .filter((each) => each.source.url === source.url)
      .map(({ start, end }) => replacement(start, end, name));
    const obstacle = whatResists(source, whole, isRepeat ? null : chosen.name, name, spans);
    refuse(obstacle, `in ${source.url?.replace(/.*\//s, "") ?? "this file"},`);
    texts.set(source.url, applyEdits(source.text, edits.sort(byPosition)));
  }
  refuse(newFault(whole.findings, reread(texts).findings), "after the change,");
  return spans;
}

function refuse(finding: Finding | undefined, lead: string): void {
  if (finding !== undefined)
    fail({ ...finding, facts: undefined, message: `the ID is not renamed: ${lead} ${finding.message}` });
}

/** The reason why the name cannot be changed in one file, if any. `old` is null if references are to stay. */
function whatResists(
  source: Source,
  whole: LoadedBook,
  old: string | null,
  name: string,
  spans: readonly Span[],
): Finding | undefined {
  const span = { source, start: 0, end: 0 };
  if (isPartlyIncluded(whole.examination, source))
    return { code: "change-in-entity", message: "only a piece is included, so rename it in the file on its own", span };
  const encoding = declaredEncodingOf(source.text);
  const writer = new InputWriter({ source, hasMark: false, encoding: null, bytes: null }, encoding);
  if (writer.isSupported && !writer.canWrite(name))
    return {
      code: "unencodable-character",
      message: `${writer.encoding} cannot hold ${quote(name)}; choose another name`,
      span,
    };

  const known = new Set(spans.flatMap((each) => (each.source === source ? each.start : [])));
  for (const { 0: written, index: start } of source.text.matchAll(OTHER_LINK)) {
    if (old === null || known.has(start) || (written !== old && written !== encodeURI(old))) continue;
    const message = `line ${source.locate(start).line} has a link to it that cannot be followed; change that by hand first`;
    return { code: "dangling-idref", message, span: { source, start, end: start + written.length } };
  }
  return undefined;
}

/** A fault that the renaming causes, such as in a default or an XInclude pointer that names the ID. */
function newFault(before: readonly Finding[], after: readonly Finding[]): Finding | undefined {
  const left = new Map<string, number>();
  for (const { code } of before) left.set(code, (left.get(code) ?? 0) + 1);
  for (const { code } of after) left.set(code, (left.get(code) ?? 0) - 1);
  const known = new Set(before.map(({ message }) => message));
  return after.find(({ code, message }) => (left.get(code) ?? 0) < 0 && !known.has(message));
}
