import type { EntityRequest } from "../../index";
import { type Checks, type ResolvedContent, WEB_URL } from "../../internal";

// Drawing programs write the DOCTYPE of SVG, and then content that its DTD does not allow. No browser reads that DTD.

/** Takes the place of that DTD. It declares no element, but binds the prefix that the real one binds. */
export const SVG_STAND_IN = {
  url: "about:svg",
  content: '<!ATTLIST svg xmlns:xlink CDATA #FIXED "http://www.w3.org/1999/xlink">',
} as const satisfies ResolvedContent;

const W3C_SVG_DTD = /^https?:\/\/(?:www\.)?w3\.org\/.*\/svg[^/]*\.dtd$/i;

/** Whether a request is for the W3C's copy of the DTD of SVG, in any version. */
export function isForSvgDtd({ kind, publicId, systemId }: EntityRequest): boolean {
  if (kind !== "subset") return false;
  return W3C_SVG_DTD.test(systemId) || (WEB_URL.test(systemId) && publicId?.startsWith("-//W3C//DTD SVG") === true);
}

/** The external subset is read last. */
export const hasSvgStandIn: NonNullable<Checks["acceptsDtd"]> = ({ entries }) => {
  const last = entries.at(-1);
  return last?.kind === "attlist" && last.span.source.url === SVG_STAND_IN.url;
};
