import { escapeValue } from "../../base/characters/escape";
import { restoreAmpersands } from "../../base/characters/normalize";
import { bareName, clip } from "../../base/messages/wording";
import type { AttributeUse } from "../../schema/schema";
import { declarationFor } from "./tags";
import type { TokenOf } from "./token";
import type { Completion } from "./types";

/** Required attributes come first, and fixed ones last. */
export function completeAttribute(token: TokenOf<"attribute">, offset: number): Completion[] {
  const { tag, declared, hasValue, start } = token;
  // If the cursor is right before another attribute, the writer wants to add one, not to rename that one.
  const rest = token.text.slice(offset - start);
  const isBefore = hasValue && (offset === start || (declared.has(rest) && !declared.has(token.text)));
  const isRenaming = hasValue && !isBefore;
  const given = new Set(
    tag.attributes.flatMap(({ name, value }) =>
      value === null || (isRenaming && name.start === start) ? [] : name.start === start ? rest : name.text,
    ),
  );
  const rank = ({ isRequired, isFixed }: AttributeUse): number => (isRequired ? 0 : isFixed ? 2 : 1);
  return [...declared.values()]
    .filter(({ name, isRare }) => !given.has(bareName(name)) && isRare !== true)
    .sort((a, b) => rank(a) - rank(b))
    .map((attribute) => {
      const { isFixed, defaultValue } = attribute;
      const [name, declaration] = [bareName(attribute.name), declarationFor(tag, attribute.name)];
      // The value of an attribute that is renamed follows the name, so a declaration goes in front.
      const renamed = declaration === "" ? name : `${declaration.trimStart()} ${name}`;
      const { summary, comment } = attribute.describe();
      const value = isFixed ? escapeValue(restoreAmpersands(defaultValue ?? "")) : "";
      return {
        kind: "attribute",
        label: name,
        detail: clip(summary),
        comment,
        start,
        end: isRenaming ? token.end : offset,
        text: isRenaming ? renamed : `${name}="${value}"${declaration}${isBefore ? " " : ""}`,
        stops: isRenaming || isFixed ? [] : [`${name}="`.length],
      };
    });
}
