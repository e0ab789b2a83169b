import { mapResolver } from "xmlvet";
import { analyze } from "xmlvet/editor";

/** The analysis of a text in which "‸" marks an offset, with `dtd` as its external subset. */
export function at(marked: string, dtd: string, options = {}) {
  const root = /<(\w+)/.exec(marked)?.[1] ?? "r";
  const whole = marked.startsWith("<!DOCTYPE") ? marked : `<!DOCTYPE ${root} SYSTEM "a.dtd">${marked}`;
  const analysis = analyze(whole.replace("‸", ""), {
    url: "a.xml",
    resolver: mapResolver({ "a.dtd": dtd }),
    ...options,
  });
  return { analysis, offset: whole.indexOf("‸") };
}

export function applied(text: string, edits: readonly { start: number; end: number; text: string }[]) {
  return edits.reduceRight((all, edit) => all.slice(0, edit.start) + edit.text + all.slice(edit.end), text);
}

export const withoutDoctype = (text: string) => text.replace(/^<!DOCTYPE[^>]*>/, "");
