import type { Finding } from "../../base/diagnostics/finding";
import type { CompiledDtd } from "../../schema/dtd/compiled";
import { document } from "../../parser/document";
import type { Input } from "../../parser/input";
import type { Parser } from "../../parser/parser";
import { findingOf, type FileReference, type RecoveryHooks } from "../../parser/recovery";
import type { Reading } from "../../resolver/drive";
import type { Source, Span } from "../../base/text/source";
import { decodeWithRecovery } from "./bytes";
import type { Faults } from "./faults";
import type * as Dispatch from "./dispatch";

/** Lets a parser go on after its faults. Until the first, it costs nothing. */
export class Recoverer implements RecoveryHooks {
  isBusy: boolean = false;
  #dispatcher: Dispatch.Dispatcher | null = null;

  private constructor(
    private readonly p: Parser,
    private readonly faults: Faults,
    private readonly dtd: CompiledDtd | null,
  ) {}

  /** `dtd` is the one that is checked against, if it is not the document's own. */
  static attach(p: Parser, faults: Faults, dtd: CompiledDtd | null): Recoverer {
    return (p.recovery = new Recoverer(p, faults, dtd));
  }

  get hasFaults(): boolean {
    return this.faults.hasAny || this.faults.extraErrors.length > 0;
  }

  /** Whether it has plans for markup ahead, which count on the window staying as it is. */
  get isWaiting(): boolean {
    return this.#dispatcher?.isWaiting === true;
  }

  /** Reads a document as the production does, and after each fault starts that again. */
  *document(): Reading<void> {
    for (let isOver = false; !isOver;) {
      try {
        yield* document(this.p);
        isOver = true;
      } catch (error) {
        const fault = findingOf(error);
        isOver = fault.code === "missing-root";
        this.isBusy = true;
        yield* this.#load().inDocument(fault);
        this.isBusy = false;
      }
    }
    this.settle();
  }

  /** Finishes with the rows so far, and forgets what it knows of them. */
  settle(): void {
    this.#dispatcher?.finish();
    this.#dispatcher = null;
  }

  decode(content: string | Uint8Array, url: string, encoding: string | undefined, reference: FileReference): Source {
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
