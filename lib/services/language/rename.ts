import { isName } from "../../base/characters/names";
import { fail, type Finding, severityOf } from "../../base/diagnostics/finding";
import { declaredEncodingOf } from "../../base/encoding/detect";
import { quote } from "../../base/messages/wording";
import { InputWriter } from "../../base/output/writer";
import { applyEdits, byPosition, type Edit, replacement } from "../../base/text/edits";
import type { Source, Span } from "../../base/text/source";
import type { LoadedBook } from "../check/book";
import type { ParsedFile } from "./file";
import type { IdIndex } from "./ids";
import { isPartlyIncluded } from "./parts";

/** A link in a style sheet, or one that is percent-encoded. */
const OTHER_LINK = /(?<=url\(["']?#)[^\s"')]+|(?<=["']#)(?=[^\s"'%]*%)[^\s"']+|(?<=[\s>},]#)[^\s{<#]+(?=\s*\{)/g;

/** By URL, the new text of each file that is changed. */
export type ChangedTexts = ReadonlyMap<string | null, string>;

/** The places at which to write the new `name` of the ID at `offset`. `reread` parses the document with other texts. */
export function placesToRename(
  file: ParsedFile,
  ids: IdIndex,
  { offset, name }: { readonly offset: number; readonly name: string },
  whole: LoadedBook,
  reread: (texts: ChangedTexts) => LoadedBook,
): Span[] {
  const chosen = ids.at(offset);
  const all = chosen === null ? [] : ids.named(chosen.name);
  const id = all.find(({ isReference }) => !isReference);
  if (chosen === null || id === undefined || name === chosen.name) return [];
  const { span } = chosen;
  if (!isName(name, file.edition)) {
    const message = `${quote(name)} cannot be an ID; start with a letter or "_", and use only letters, digits, ".", "-" and "_"`;
    fail({ code: "invalid-name", message, span });
  }
  if (ids.elements().has(name))
    fail({ code: "duplicate-id", message: `another element has the ID ${quote(name)}; choose another name`, span });

  // References lead to the first element with an ID, so a later one is renamed alone.
  const isRepeat = !chosen.isReference && chosen.element !== id.element;
  const places = isRepeat ? [chosen] : all.filter((each) => each.isReference || each === id);
  const hidden = places.find(({ isLiteral }) => !isLiteral);
  if (hidden !== undefined) {
    const message = `an entity or a character reference spells ${quote(chosen.name)} here; write it out, and rename it then`;
    fail({ code: "change-in-entity", message, span: hidden.span });
  }
  const spans = places.map((each): Span => each.span);
  refuse(whatHidesReferences(whole), "references may be missed, as");
  for (const source of new Set(spans.map((each): Source => each.source)))
    refuse(
      whatResists(source, whole, isRepeat ? null : chosen.name, name, spans),
      `in ${source.url?.replace(/.*\//s, "") ?? "this file"},`,
    );
  refuse(newFault(whole, reread(textsAfter(spans, name))), "after the change,");
  return spans;
}

function refuse(finding: Finding | undefined, lead: string): void {
  if (finding !== undefined)
    fail({ ...finding, facts: undefined, message: `the ID is not renamed: ${lead} ${finding.message}` });
}

function whatHidesReferences({ examination, findings }: LoadedBook): Finding | undefined {
  return findings.find(
    (finding) =>
      finding.code.endsWith("-not-read") || (examination.faults.mayHideIds && severityOf(finding) === "fatal"),
  );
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
function newFault(before: LoadedBook, after: LoadedBook): Finding | undefined {
  const left = new Map<string, number>();
  for (const { code } of before.findings) left.set(code, (left.get(code) ?? 0) + 1);
  const known = new Set(before.findings.map(({ message }) => message));
  for (const { code } of after.findings) left.set(code, (left.get(code) ?? 0) - 1);
  return after.findings.find(({ code, message }) => (left.get(code) ?? 0) < 0 && !known.has(message));
}

function textsAfter(spans: readonly Span[], name: string): ChangedTexts {
  const files = new Map<string | null, { text: string; edits: Edit[] }>();
  for (const { source, start, end } of spans) {
    const changed = files.get(source.url) ?? { text: source.text, edits: [] };
    files.set(source.url, changed);
    changed.edits.push(replacement(start, end, name));
  }
  return new Map(Array.from(files, ([url, { text, edits }]) => [url, applyEdits(text, edits.sort(byPosition))]));
}
