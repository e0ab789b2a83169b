import { dirname, resolve } from "node:path";
import type { EntityRequest, Resolver } from "../../index";
import {
  clipIdentifier,
  isInside,
  isOnOtherShare,
  MarkupScanner,
  readEntityFile,
  realPathIfAny,
  realPathToBe,
  requestedFile,
  skipMisc,
  startsLikeDtd,
  XSD_NAMESPACE,
} from "../../internal";
import { AdvisedRefusal } from "./advice";
import {
  type Bounds,
  type BoundsFinder,
  hasExtensionOf,
  hasHiddenName,
  isAllowedOutside,
  isHidden,
  isHomeOrRoot,
  type Role,
  roleOf,
  violationOf,
} from "./bounds";
import { decodeMarkup, leadsInto } from "./files";

/** The refusal of a file that is out of bounds. */
export class OutOfBounds extends AdvisedRefusal {}

const ALLOW_WITH_ROOT = "to allow it, give --root a folder that holds both the document and that file";

/**
 * A resolver for untrusted input: it reads the files of the project, and DTDs and schemas anywhere. `onProjectSpecific`
 * is called whenever the answer for a part of a DTD could differ in another project.
 */
export function confinedResolver(bounds: Bounds, onProjectSpecific?: () => void): Resolver {
  return (request) => {
    // Only requests from a catalog have no base URL, and a catalog may name a network share.
    const file = requestedFile(request, request.baseUrl === null);
    if ("refused" in file) return file;
    const real = isOnOtherShare(file.path, bounds.project) ? null : realPathToBe(file.path);
    const role = roleOf(request);
    const isInProject = real !== null && violationOf(real, bounds) === null;
    const mayRead = real !== null && (isInProject || isAllowedOutside(real, role, bounds));
    const refuse = (detail: string = ""): OutOfBounds => {
      const advice = isForCatalog(request) ? "name it with --catalog" : ALLOW_WITH_ROOT;
      return new OutOfBounds(`${clipIdentifier(file.path)} ${whyOutOfBounds(file.path, bounds)}${detail}`, advice);
    };
    const answer = mayRead ? readEntityFile(real, file.url) : refuse();
    if (role === "document" || (isInProject && onProjectSpecific === undefined)) return answer;

    // A file such as go.mod has the extension of a DTD module, and a syntax error would show its first line.
    const [startsRight, noun] = role === "dtd" ? [startsLikeDtd, "DTD"] : [startsLikeSchema, "schema"];
    const isOfKind = "refused" in answer || startsRight(decodeMarkup(answer.content));
    if (real === null || !isOfKind || !hasExtensionOf(role, real) || hasHiddenName(real)) onProjectSpecific?.();
    return isOfKind || isInProject ? answer : refuse(`, and does not start like a ${noun}`);
  };
}

/** Whether, after its prolog, a text starts with `<schema>`, and has the namespace of XML Schema. */
export function startsLikeSchema(text: string): boolean {
  const start = skipMisc(text);
  const root = text.startsWith("<!DOCTYPE", start)
    ? new MarkupScanner(["comment", "instruction", "declaration"]).findOutside(text, /<[^\s!?/<>]/g)?.index
    : start;
  return root !== undefined && /^<(?:[^\s:<>]+:)?schema[\s/>]/.test(text.slice(root)) && text.includes(XSD_NAMESPACE);
}

/** Whether a request asks for a catalog file. */
export function isForCatalog({ name, baseUrl }: EntityRequest): boolean {
  return name === "catalog" && baseUrl === null;
}

/** Whether untrusted input may name the file or folder at `path`, which need not exist. */
export function isInBounds(path: string, bounds: Bounds, role: Role = "document"): boolean {
  const real = realPathToBe(path);
  return real !== null && (violationOf(real, bounds) === null || isAllowedOutside(real, role, bounds));
}

/** Completes a sentence that starts with the path. It looks at no file, so that it cannot reveal what exists. */
export function whyOutOfBounds(path: string, bounds: Bounds): string {
  const { project } = bounds;
  const violation = violationOf(resolve(path), bounds);
  if (violation === null) return `leads through a link to nothing, to a dot file, or outside the project ${project}`;
  if (violation === "hidden") return "is a dot file, or lies in a dot folder";
  if (isHomeOrRoot(project)) return `is not right in ${project}, which holds too much to be a project`;
  return `is outside the project ${project}`;
}

/**
 * A path on the command line may come from a shell pattern or from git, and so be an untrusted link. Returns null if
 * the path stays in its project, or in `roots` if there are any. Otherwise completes a sentence that starts with it.
 *
 * With `kindOf`, a link may leave its project if its target is evidently the kind of file that its own name promises.
 */
export function whyLinkIsRefused(
  path: string,
  finder: BoundsFinder,
  roots: readonly string[],
  kindOf?: (path: string) => string,
): string | null {
  const real = realPathIfAny(path);
  if (real === null || real === resolve(path)) return null;
  const around = roots.length > 0 ? roots.find((root) => isInside(path, root)) : finder.projectAround(dirname(path));
  if (around === undefined) return null;
  const bounds = finder.of(around);
  const staysInside = roots.length > 0 ? leadsInto(real, roots) : violationOf(real, bounds) === null;
  const isSameKind = kindOf !== undefined && kindOf(path) === kindOf(real);
  if (staysInside || (isSameKind && !isHidden(real, bounds))) return null;
  const target = roots.length > 0 ? "outside --root" : `to a dot file, or outside the project ${bounds.project}`;
  return `leads through a link ${target}; name its target, or allow it with --root`;
}
