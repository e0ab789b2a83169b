import { completeAttribute } from "./complete-attributes";
import { completeEndTag, completeInText, completeStartTag } from "./complete-elements";
import { completeEntity } from "./complete-entities";
import { completeValue } from "./complete-values";
import type { ParsedFile } from "./file";
import { tokenAt } from "./token";
import type { Completion } from "./types";

export function complete(file: ParsedFile, offset: number): Completion[] {
  const token = tokenAt(file, offset);
  switch (token?.kind) {
    case "start-tag":
      return completeStartTag(file, token, offset);
    case "text":
      return completeInText(file, token, offset);
    case "end-tag":
      return completeEndTag(file, token, offset);
    case "attribute":
      return completeAttribute(token, offset);
    case "value":
      return completeValue(file, token, offset);
    case "entity":
    case "parameter-entity":
      return completeEntity(file, token, offset);
    default:
      return [];
  }
}
