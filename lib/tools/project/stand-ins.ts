import type { EntityRequest } from "../../index";
import { type Checks, type ResolvedContent, WEB_URL } from "../../internal";

// Some DOCTYPEs are written by habit, and nobody means a document to be valid against them. Unless validation is asked
// for, a DTD that declares no element stands in for theirs.

/** Drawing programs write the DOCTYPE of SVG over content that it does not allow. Its DTD binds this prefix. */
const FOR_SVG = {
  url: "about:svg",
  content: '<!ATTLIST svg xmlns:xlink CDATA #FIXED "http://www.w3.org/1999/xlink">',
} as const;
/** HTML has this identifier for programs that cannot write a DOCTYPE without one. It leads to no file. */
const FOR_HTML = { url: "about:legacy-compat", content: "" } as const;

const W3C_SVG_DTD = /^https?:\/\/(?:www\.)?w3\.org\/.*\/svg[^/]*\.dtd$/i;

/** Null unless the request is for one of these DTDs. */
export function standInFor({ kind, publicId, systemId }: EntityRequest): ResolvedContent | null {
  if (kind !== "subset") return null;
  if (systemId === FOR_HTML.url) return FOR_HTML;
  const isSvg = W3C_SVG_DTD.test(systemId) || (WEB_URL.test(systemId) && publicId?.startsWith("-//W3C//DTD SVG"));
  return isSvg === true ? FOR_SVG : null;
}

/** Whether any elements that a DTD declares only extend those of SVG. The external subset is read last. */
export const hasStandIn: NonNullable<Checks["acceptsDtd"]> = ({ entries }) => {
  const last = entries.at(-1);
  return last?.kind === "attlist" && last.span.source.url === FOR_SVG.url;
};
