import type { Finding } from "../../diagnostics/finding";
import type { CompiledDtd } from "../../dtd/compiled";
import { element, openElements } from "../../parser/content";
import { prolog, trailingMisc } from "../../parser/document";
import type { Input } from "../../parser/input";
import type { Parser } from "../../parser/parser";
import { findingOf, type RecoveryHooks } from "../../parser/recovery";
import type { Reading } from "../../resolve/drive";
import type { Source, Span } from "../../text/source";
import { Row } from "../../tree/rows";
import { decodeWithRecovery } from "./bytes";
import type { Faults } from "./faults";
import type * as Dispatch from "./dispatch";

/** Lets a parser go on after its faults. Until the first, it costs nothing. */
export class Recoverer implements RecoveryHooks {
  #dispatcher: Dispatch.Dispatcher | null = null;

  constructor(
    private readonly p: Parser,
    private readonly faults: Faults,
    /** The DTD that is checked against, if it is not the document's own. */
    private readonly dtd: CompiledDtd | null,
  ) {
    p.recovery = this;
  }

  get hasFaults(): boolean {
    return this.faults.findings.length > 0;
  }

  /** Reads a document as the production does, and after each fault starts again the part that it was in. */
  *document(): Reading<void> {
    const { p } = this;
    for (let isOver = false; !isOver;) {
      try {
        if (p.openNames.length > 0) {
          yield* openElements(p);
        } else if (p.builder.root !== Row.None) {
          trailingMisc(p);
          isOver = true;
        } else {
          yield* prolog(p);
          yield* element(p);
        }
      } catch (error) {
        const fault = findingOf(error);
        isOver = fault.code === "missing-root";
        yield* this.#load().inDocument(fault);
      }
    }
    this.#dispatcher?.finish();
  }

  decode(content: string | Uint8Array, url: string, encoding: string | undefined, reference: Span): Source {
    const { source } = decodeWithRecovery(this.faults, content, url, encoding, false);
    this.faults.references.set(source, reference);
    return source;
  }

  inTextDecl(fault: Finding): void {
    this.#load().inTextDecl(fault);
  }

  inSubset(fault: Finding, input: Input, start: number): Reading<boolean> {
    return this.#load().inSubset(fault, input, start);
  }

  #load(): Dispatch.Dispatcher {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- its patterns take longer to load than a small check
    const load = (): typeof Dispatch => require("./dispatch") as typeof Dispatch;
    return (this.#dispatcher ??= new (load().Dispatcher)(this.p, this.faults, this.dtd));
  }
}
