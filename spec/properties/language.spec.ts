import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { check, DtdCache, mapResolver, repair, XmlError } from "xmlvet";
import { analyze, decodeFile, editFile, type OutlineItem } from "xmlvet/editor";
import { applied } from "../services/language/cursor";
import { FIXTURES } from "../support/places";
import { choices, instance, modelsOver, type Particle, written } from "./models";
import { edits, mutate } from "./mutations";
import { RUNS } from "./runs";

const LETTERS = ["a", "b", "c", "d"];
const tags = (names: string[]) => names.map((name) => `<${name}/>`).join("");
/** Among the children of the plain matcher, this stands for any number of any. */
const ANY = "*";

/** Where in `children` a match can end that starts at one of `starts`. It has no automaton. */
function ends(particle: Particle, children: string[], starts: number[]): number[] {
  const once = (from: number[]): number[] => {
    if ("parts" in particle) {
      if (particle.separator === "|") return particle.parts.flatMap((part) => ends(part, children, from));
      return particle.parts.reduce((reached, part) => ends(part, children, reached), from);
    }
    const skipping = from.flatMap((at) => (children[at] === ANY ? [at, at + 1] : at));
    return skipping.flatMap((at) => (children[at] === ANY ? at : children[at] === particle.name ? at + 1 : []));
  };
  const found = new Set(once(starts));
  if (/[*+]/.test(particle.count)) for (const end of found) once([end]).forEach((next) => found.add(next));
  if (/[*?]/.test(particle.count)) starts.forEach((start) => found.add(start));
  return [...found];
}

/** Whether more children, after `before` and at the end, can make the content valid. */
function canBeValid(model: Particle, before: string[], after: string[]) {
  const children = [...before, ANY, ...after, ...(after.length > 0 ? [ANY] : [])];
  return ends(model, children, [0]).some((end) => end >= children.length - 1);
}

test("an element is offered just where the validator accepts it", () => {
  const property = fc.property(modelsOver(LETTERS), choices, (model, below) => {
    const children = instance(model, below);
    const cut = below(children.length + 1);
    const [before, after] = [children.slice(0, cut), children.slice(cut + below(3))];
    const start = `<!DOCTYPE r [<!ELEMENT r ${written(model)}>${LETTERS.map((name) => `<!ELEMENT ${name} EMPTY>`).join("")}]><r>${tags(before)}`;
    const typed = ["<", "<a", "", " "][below(4)];
    const analysis = analyze(`${start}${typed}${tags(after)}</r>`);
    const offered = analysis.complete(start.length + typed.length);
    expect(offered.map(({ label }) => label).sort()).toEqual(
      LETTERS.filter((name) => canBeValid(model, [...before, name], after)),
    );

    for (const item of offered) {
      const text = applied(analysis.text, [item]);
      expect(text.replace(`${start} `, start)).toBe(`${start}<${item.label}/>${tags(after)}</r>`);
      // Up to there, all that the validator can miss is what is yet to come.
      const upToThere = check(`${start}<${item.label}/></r>`).map(({ code }) => code);
      const isStart = ends(model, [...before, item.label], [0]).includes(before.length + 1);
      expect(upToThere.length === 0).toBe(isStart);
    }
    // Whatever makes the whole valid is offered, and first.
    const valid = LETTERS.filter((name) => check(`${start}<${name}/>${tags(after)}</r>`).length === 0);
    expect(
      offered
        .slice(0, valid.length)
        .map(({ label }) => label)
        .sort(),
    ).toEqual(valid);
  });
  fc.assert(property, RUNS);
});

const read = (name: string) => readFileSync(join(FIXTURES, "everything", name));
const FILES = { "doc.xml": read("doc.xml"), "doc.dtd": read("doc.dtd") };
const damaged = (bytes: Buffer) => fc.array(edits, { maxLength: 4 }).map((all) => mutate(bytes, all.flat()));

function orRefusal(work: () => unknown) {
  try {
    work();
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
  }
}

function isNested({ location, endLocation, head, children }: OutlineItem): boolean {
  const isInside = location.offset <= head.location.offset && head.endLocation.offset <= endLocation.offset;
  return isInside && children.every(isNested);
}

test.each(Object.keys(FILES))("no question fails at any offset of a broken %s", (url) => {
  const options = { url, resolver: mapResolver(FILES), cache: new DtdCache() };
  const property = fc.property(damaged(FILES[url]), (bytes) => {
    const analysis = analyze(bytes, options);
    const { text } = analysis;
    const strays: unknown[] = [];
    for (let offset = 0; offset <= text.length; offset++) {
      const isStray = ({ start, end }) => start > offset || end < offset || /[\r\n]/.test(text.slice(start, end));
      strays.push(...analysis.complete(offset).filter(isStray));
      for (const question of ["hover", "definition", "references"] as const) analysis[question](offset);
      orRefusal(() => analysis.rename(offset, "other"));
    }
    expect(strays).toEqual([]);
  });
  fc.assert(property, { ...RUNS, numRuns: Math.ceil(RUNS.numRuns / 40) });
});

test("an analysis agrees with check and repair", () => {
  const options = { url: "doc.xml", resolver: mapResolver(FILES) };
  const property = fc.property(damaged(FILES["doc.xml"]), (bytes) => {
    const analysis = analyze(bytes, options);
    expect([analysis.diagnostics, analysis.text]).toEqual([check(bytes, options), decodeFile(bytes)]);
    expect(applied(analysis.text, analysis.fixAll())).toBe(decodeFile(repair(bytes, options).output));
    expect(analysis.outline().every(isNested)).toBe(true);
    orRefusal(() => analysis.reindent());
  });
  fc.assert(property, RUNS);
});

test("edited bytes read back as the edited text", () => {
  const inserts = fc.constantFrom("", " ", "é", "😀", "\r\n", "latin1", "UTF-16");
  const property = fc.property(damaged(FILES["doc.xml"]), choices, inserts, (bytes, below, text) => {
    const characters = [...decodeFile(bytes)];
    const first = below(Math.min(characters.length + 1, below(2) ? 60 : Infinity));
    const [start, end] = [first, first + below(6)].map((count) => characters.slice(0, count).join("").length);
    const edit = { start, end, text };
    expect(decodeFile(editFile(bytes, [edit]).bytes)).toBe(applied(characters.join(""), [edit]));
  });
  fc.assert(property, RUNS);
});
