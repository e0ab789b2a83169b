import { escapeValue } from "../../../base/characters/escape";
import { type Confidence, type DraftFix, evidentIf, fix } from "../../../base/diagnostics/fix";
import { bareName, clip, clipIdentifier, quote, tag } from "../../../base/messages/wording";
import { type Edit, replacement } from "../../../base/text/edits";
import { declarationIn } from "../../../schema/schema";
import { Row } from "../../../tree/rows";
import type { NodeTable } from "../../../tree/table";
import { addAttributeEdits, attributeRemoval, renameEdits, tagsOf } from "../../../tree/written";

/** How to put a name in the namespace that was meant. */
export interface Remedy {
  /** A clause to end the message with. */
  readonly hint: string;
  readonly fixes: readonly DraftFix[];
  /** The row of an attribute that is a misspelled declaration, and so is no fault of its own. */
  readonly explains?: number;
}

/**
 * The words and the edits for each change to a name or a declaration. A change of a declaration reaches other names
 * too, so it is never a safe fix.
 */
export class Remedies {
  constructor(
    private readonly table: NodeTable,
    /** The element or attribute that is at fault. */
    private readonly row: number,
  ) {}

  rename(name: string, isCertain: boolean): Remedy {
    const { table, row } = this;
    const shown = table.isElement(row) ? tag(name) : quote(name);
    const remedy = this.#remedy(row, `rename it to ${shown}`, renameEdits(table, row, name), evidentIf(isCertain));
    return { ...remedy, hint: `; write ${shown}` };
  }

  /** `spelled` may end with a declaration. `obsolete` is a declaration of the default namespace to remove. */
  addPrefix(element: number, spelled: string, obsolete: number = Row.None): Remedy {
    const { table } = this;
    const edits = renameEdits(table, element, bareName(spelled), declarationIn(spelled));
    if (obsolete !== Row.None) edits?.push(attributeRemoval(table, obsolete));
    const instead = obsolete === Row.None ? "" : " in place of the default namespace";
    const title = `give ${tag(table.name(element))} a prefix${instead}: <${clipIdentifier(spelled)}>`;
    return this.#remedy(element, title, edits);
  }

  declare(element: number, name: string, namespace: string, confidence?: Confidence): Remedy {
    const { table } = this;
    const edits = addAttributeEdits(table, element, `${name}="${escapeValue(namespace)}"`);
    const shown = showDeclaration(name, namespace);
    const title = name === "xmlns" ? `write ${shown}` : `add ${shown} to ${tag(table.name(element))}`;
    return this.#remedy(element, title, edits, confidence);
  }

  respell(attribute: number, name: string, confidence?: Confidence): Remedy {
    const title = `rename ${quote(this.table.name(attribute))} to ${quote(name)}`;
    return {
      ...this.#remedy(attribute, title, renameEdits(this.table, attribute, name), confidence),
      explains: attribute,
    };
  }

  rebind(declaration: number, namespace: string, confidence?: Confidence): Remedy {
    const { table } = this;
    const { source, start, end } = table.span(declaration);
    const mark = source.text[end - 1];
    const isQuoted = (mark === '"' || mark === "'") && tagsOf(table, table.parent(declaration)) !== null;
    const edit = isQuoted && replacement(source.text.indexOf(mark, start) + 1, end - 1, escapeValue(namespace, mark));
    const title = `write ${showDeclaration(table.name(declaration), namespace)}`;
    return this.#remedy(declaration, title, edit && edit.start <= edit.end ? [edit] : null, confidence);
  }

  remove(declaration: number): Remedy {
    const { table } = this;
    const owner = table.parent(declaration);
    const title = `remove the attribute ${quote(table.name(declaration))} from ${tag(table.name(owner))}`;
    return this.#remedy(declaration, title, tagsOf(table, owner) && [attributeRemoval(table, declaration)]);
  }

  /** A fix is in the file of its fault, so there is none if the `changed` row is in another. */
  #remedy(changed: number, title: string, edits: Edit[] | null, confidence: Confidence = "likely"): Remedy {
    const isHere = this.table.startPoint(changed).source === this.table.startPoint(this.row).source;
    return { hint: `; ${title}`, fixes: edits !== null && isHere ? [fix(confidence, title, ...edits)] : [] };
  }
}

function showDeclaration(name: string, namespace: string): string {
  return `${clip(name)}="${clipIdentifier(namespace)}"`;
}
