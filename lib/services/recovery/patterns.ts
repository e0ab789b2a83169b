// What broken markup looks like. These only guide a guess: what is right is for the productions to say.

export const NAME = String.raw`[\p{L}_:][\p{L}\p{M}\p{N}_:.\-]*`;
/** What word processors, and other keyboards, put in the place of a straight quote. */
export const CURLY = "“”„‘’‚«»″′`´";
/** A character that XML does not allow. */
export const ILLEGAL = String.raw`[\0-\x08\v\f\x0e-\x1f\p{Cs}\ufffe\uffff]`;
/** The elements that HTML writes without an end tag, and those of them that have content in other vocabularies. */
export const VOID_IN_HTML = /^(area|base|br|col|embed|hr|img|input|link|meta|param|source|track|wbr)$/i;
export const VOID_ONLY_IN_HTML = /^(?!br$|hr$|img$|wbr$)/i;

/** Outside the root, a single stray key or what is left of markup. */
export const NO_TEXT = /^(?:[^\s\d]|[!\]-]*>|<\/[^<>]*>)$/u;

/** A pattern that matches only where it is asked to. Its text is taken raw. */
export function sticky(parts: TemplateStringsArray, ...values: string[]): RegExp {
  return new RegExp(String.raw(parts, ...values), "uy");
}

/** The same, for one that searches from there on. */
export function searching(parts: TemplateStringsArray, ...values: string[]): RegExp {
  return new RegExp(String.raw(parts, ...values), "ug");
}
