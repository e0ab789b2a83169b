import { declaredAt } from "../base/diagnostics/finding";
import { didYouMean, type NearMiss } from "../base/messages/spelling";
import { quote, tag } from "../base/messages/wording";
import { localNameOf } from "../tree/namespaces";
import type { Report } from "./report";

/** VC: Root Element Type, and the option `rootElement` */
export function checkRoot(report: Report, row: number): void {
  const { rootElement, isOwnDtd } = report.setup;
  const name = report.table.name(row);
  const isOtherRequired = rootElement !== undefined && rootElement !== name;
  const doctype = isOwnDtd && !isOtherRequired ? report.tree.doctype : null;
  const required = doctype?.name ?? rootElement ?? name;
  // To XML Schema a prefix is the writer's choice, and the declaration of the root decides its namespace.
  if (required === name || (report.binding !== null && localNameOf(required) === localNameOf(name))) return;
  const miss = misspelledRoot(report, name);
  const rule =
    doctype === null
      ? `it has to be ${tag(required)}`
      : `the DOCTYPE names ${quote(required)}${didYouMean(miss, tag) || "; change one of them"}`;
  report.add(row, {
    code: "wrong-root-element",
    message: `the root element is ${tag(name)}, but ${rule}`,
    span: report.tagName(row),
    related: declaredAt(doctype),
    expected: [required],
    fixes: report.advisor.elementFixes(row, miss),
  });
}

/**
 * Set if the root's name is not declared, and is close to the name that it must have. Those are reported as one fault.
 */
export function misspelledRoot({ tree, schema, speller, setup }: Report, name: string): NearMiss | null {
  const required = setup.rootElement ?? (setup.isOwnDtd ? tree.doctype?.name : undefined);
  if (required === undefined || schema.typeOf(required).content === "undeclared" || !schema.lacks(name)) return null;
  return speller.nearMiss(name, [required]);
}
