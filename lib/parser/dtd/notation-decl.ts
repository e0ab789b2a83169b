import type { ParseTask } from "../../resolver/drive";
import { ncName } from "../names";
import type { DtdParser } from "../parser";
import { endDeclaration, type Opening } from "./declaration";
import { externalId } from "./external-id";
import { requiredSpace, space } from "./separators";

/** [82] NotationDecl ::= '<!NOTATION' S Name S (ExternalID | PublicID) S? '>' */
export function* notationDecl(p: DtdParser, opening: Opening): ParseTask<void> {
  yield* requiredSpace(p, "after <!NOTATION");
  const name = ncName(p, "the name of a notation");
  yield* requiredSpace(p, "after the notation's name");
  const { publicId, systemId } = yield* externalId(p, "SYSTEM or PUBLIC", true);
  yield* space(p);
  const { span, external } = endDeclaration(p, opening);
  p.dtd.declarations.add({ kind: "notation", name, publicId, systemId, span, external });
}
