import { declaredAt, type Finding } from "../base/diagnostics/finding";
import { decode } from "../base/encoding/decode";
import { clipIdentifier, clipReason, describeError, quoteIdentifier } from "../base/messages/wording";
import { type Source, type Span, startLocationOf } from "../base/text/source";
import { detach } from "../base/text/strings";
import { contentOf, isPromise, isRefusal, type Refusal, type ResolvedContent } from "../resolver/answers";
import type { ParseTask } from "../resolver/drive";
import type { EntityRequest } from "../resolver/types";
import { resolveUrl } from "../resolver/url";
import type { Authors } from "../schema/dtd/authors";
import { type EntityDecl, type ExternalId, referenceTo } from "../schema/dtd/declarations";
import type { UnreadEntity } from "../schema/dtd/types";
import { MAX_POSITION } from "../tree/sources";
import { expansionCost, requestCost, Size } from "./budget";
import { EntityText, ReferenceContext } from "./input";
import type { DtdParser, Parser } from "./parser";
import { startExternalEntity } from "./xml-declaration";

/** Whether `entity` is external and has not been asked for yet. */
export function needsLoading(p: DtdParser, entity: EntityDecl): boolean {
  return entity.value === null && !p.dtd.texts.has(entity);
}

/**
 * Continues reading in the text of `entity`, whose reference runs from `start` to the cursor. Returns false if the
 * entity was not read.
 */
export function enterEntity(p: DtdParser, entity: EntityDecl, start: number, context: ReferenceContext): boolean {
  let entityText = p.dtd.texts.get(entity);
  if (entityText === undefined) {
    p.keep(Size.Declaration);
    p.dtd.texts.set(entity, (entityText = new EntityText(entity.value ?? "", null, 0)));
  }
  if (entityText === null) return false;
  if (entityText.isOpen) {
    p.fail(
      "recursive-entity",
      `the entity ${referenceTo(entity)} refers to itself, directly or through others`,
      start,
      p.pos,
      declaredAt(entity),
    );
  }
  if (p.input.depth >= p.limits.maxEntityDepth)
    p.exceed("maxEntityDepth", "entity references are nested too deeply", p.span(start));
  // `loadEntity` has counted the first reading of a file.
  const isCounted = entityText.source !== null && !entityText.wasRead;
  p.spend(isCounted ? 0 : (entityText.cost ??= expansionCost(entityText.text)), start);
  entityText.wasRead = true;
  p.enter(entityText, entity, start, context, p.openNames.length);
  return true;
}

/** Asks the resolver for an external entity. Returns the fault to report if it is not read. */
export function* loadEntity(p: DtdParser, entity: EntityDecl, start: number): ParseTask<Finding | null> {
  const span = p.span(start);
  const request = requestFor(p, entity, span);
  const source = yield* ask(p, request, span);
  if ("code" in source) {
    p.dtd.texts.set(entity, null);
    return { ...source, related: declaredAt(entity) };
  }
  const base = entity.kind === "general" ? p.builder.externalEntity(source) : 0;
  checkPosition(p, base + source.text.length, span);
  p.budget.addFile(source.text);
  p.dtd.texts.set(entity, extParsedEnt(p, source, base));
  return null;
}

/**
 * [78] extParsedEnt ::= TextDecl? content
 *
 * Reads the TextDecl, once for all references. The rest is read at each reference: by `content`, or as part of the DTD
 * if this is a parameter entity.
 */
function extParsedEnt(p: Parser, source: Source, base: number): EntityText {
  const entityText = new EntityText(source.text, source, base);
  // No reference is recognised in a TextDecl, so it is entered as no entity, and the context does not matter.
  p.enter(entityText, null, p.pos, ReferenceContext.InLiteral);
  startExternalEntity(p, p.minorVersion);
  entityText.start = p.pos;
  p.leave();
  return entityText;
}

/** A request for an entity or the external subset. */
type DtdRequest = EntityRequest & Pick<UnreadEntity, "kind">;

/** An external entity, the external subset, or a file of a schema. */
interface ExternalFile extends ExternalId, Pick<EntityRequest, "kind" | "name" | "baseUrl"> {
  readonly authors: Authors;
}

/**
 * Makes a request, and counts its cost. Its strings are copied, as a resolver, a cache or `unread` may outlive the
 * document, and a slice would keep the whole text alive.
 */
export function requestFor<File extends ExternalFile>(
  p: Parser,
  wanted: File,
  span: Span,
): EntityRequest & Pick<File, "kind"> {
  const { maxExternalEntities, maxIdentifierLength } = p.limits;
  if (++p.budget.requests > maxExternalEntities)
    p.exceed("maxExternalEntities", "the document asks for too many external entities", span);
  const checked = (text: string, what: string): string => {
    if (text.length > maxIdentifierLength)
      p.exceed("maxIdentifierLength", `the ${what} of this entity is too long`, span);
    return detach(text);
  };

  const { kind, name, baseUrl } = wanted;
  const publicId = wanted.publicId === null ? null : checked(wanted.publicId, "public identifier");
  const systemId = checked(wanted.systemId ?? "", "system identifier");
  const resolved = resolveUrl(systemId, baseUrl);
  const url = resolved === null ? null : checked(resolved, "URL");
  const authors = [...new Set(wanted.authors.map((author): string | null => author?.url ?? null))];
  const request = { kind, name: detach(name), publicId, systemId, baseUrl, url, authors };

  p.budget.expanded += requestCost(request, maxIdentifierLength);
  if (p.budget.expanded > p.budget.allowance)
    p.exceed("maxExpansionRatio", "the identifiers of the external entities take too long to resolve", span);
  return request;
}

/** The decoded answer to `request`, or the fault to report if there is none. */
export function* ask(p: Parser, request: DtdRequest, span: Span): ParseTask<Source | Finding> {
  const answer = yield* answerTo(p, request, describe(request), span);
  if ("refused" in answer) return notRead(p, request, answer, span);
  const { content, url, encoding } = answer;
  const source =
    p.recovery?.decode(content, url, encoding, { ...span, kind: request.kind }) ?? decode(content, url, encoding);
  // An identifier such as "" or "#dtd" resolves to the document, which would make a baffling DTD.
  if (request.kind !== "subset" || !isOwnText(p, source)) return source;
  return notRead(p, request, { refused: "that is the document itself; correct the system identifier" }, span);
}

/** The content that a resolver has returned, and its URL. */
export type LoadedContent = ResolvedContent & { readonly url: string };

/** Yields a request to the driver, and checks the resolver's answer. `subject` names the entity in messages. */
export function* answerTo(
  p: Parser,
  request: EntityRequest,
  subject: string,
  span: Span,
): ParseTask<LoadedContent | Refusal> {
  let answer: unknown;
  try {
    answer = yield { ...request };
  } catch (cause) {
    const message = `the resolver failed on ${subject}: ${clipReason(describeError(cause))}`;
    p.report({ code: "resolver-failed", message, span }, { cause });
  }

  const found = contentOf(answer);
  if (found !== null) return { ...found, url: found.url ?? request.url ?? request.systemId };
  if (isRefusal(answer)) return { ...answer, refused: answer.refused };
  if (answer === null || answer === undefined) return { refused: whyUnanswered(p, request) };
  if (isPromise(answer)) {
    // Nobody else will wait for it, and a rejection that nobody handles ends the process.
    answer.then(undefined, (): void => undefined);
    const message = `the resolver gave a promise for ${subject}; call parseAsync or parseDtdAsync to wait for it`;
    return p.report({ code: "resolver-is-async", message, span });
  }
  const message = `the resolver's answer for ${subject} must be a string, a Uint8Array, { content }, { refused } or null`;
  return p.report({ code: "resolver-failed", message, span });
}

/** Fails if `last` is too large to be stored as a position in a row. */
export function checkPosition(p: Parser, last: number, span: Span): void {
  if (last <= MAX_POSITION) return;
  const message = `the document and its entities have more than ${MAX_POSITION} characters; split them into separate documents`;
  p.report({ code: "input-too-large", message, span });
}

function isOwnText(p: Parser, { text }: Source): boolean {
  return p.isPartial ? text.startsWith(p.text) : text === p.text;
}

function whyUnanswered(p: Parser, { url }: EntityRequest): string {
  if (p.settings.resolver === undefined)
    return "there is no resolver; pass one, such as mapResolver or fileResolver, as the resolver option";
  const asked = url === null ? "it, and without an absolute url option it has no URL" : clipIdentifier(url);
  return `the resolver has nothing for ${asked}; add it to the resolver or to a catalog`;
}

function notRead(p: Parser, request: DtdRequest, refusal: Refusal, span: Span): Finding {
  const reason = refusal.refused;
  const head = `${describe(request)} was not read: `;
  const { kind, name, publicId, systemId, url } = request;
  p.builder.unreadEntity({ kind, name, publicId, systemId, url, reason, location: startLocationOf(span) });
  return {
    code: kind === "subset" ? "dtd-not-read" : "entity-not-read",
    message: head + clipReason(reason),
    facts: { head, refusal },
    span,
  };
}

function describe({ kind, name, publicId, systemId }: DtdRequest): string {
  const subject = kind === "subset" ? "the DTD" : `the entity ${referenceTo({ kind, name })} in`;
  return `${subject} ${quoteIdentifier(systemId)}${publicId === null ? "" : ` (PUBLIC ${quoteIdentifier(publicId)})`}`;
}
