import type { Finding } from "../../base/diagnostics/finding";
import type { Source } from "../../base/text/source";
import { document } from "../../parser/document";
import type { Input } from "../../parser/input";
import type { Parser } from "../../parser/parser";
import { type FileReference, findingOf, type RecoveryHooks } from "../../parser/recovery";
import type { ParseTask } from "../../resolver/drive";
import type * as Dispatch from "./dispatch";
import { decodeWithRecovery } from "./encoding/decode";
import type { SchemaFinder } from "./evidence/models";
import type { Faults } from "./faults";

/**
 * Lets a parser go on after a syntax fault. Start here, and go on to dispatch.ts.
 *
 * Recovery is outside the grammar. A production throws at a fault, as it does for `parse`. This class catches the
 * fault, has the broken construct read again leniently, tells the builder what was meant, and restarts the productions
 * after it. Their state is the parser's own stack, so nothing else is parsed twice, and a well-formed document pays
 * nothing. Whatever recovery had to guess is noted in `Faults`, so that the validator reports nothing about it.
 */
export class Recoverer implements RecoveryHooks {
  isBusy: boolean = false;
  #recovery: Dispatch.Recovery | null = null;

  private constructor(
    private readonly p: Parser,
    private readonly faults: Faults,
    private readonly schemaFor: SchemaFinder,
  ) {}

  static attach(p: Parser, faults: Faults, schemaFor: SchemaFinder): Recoverer {
    return (p.recovery = new Recoverer(p, faults, schemaFor));
  }

  get hasFaults(): boolean {
    return this.faults.hasAny || this.faults.extraErrors.length > 0;
  }

  /** Whether recovery has planned actions at offsets ahead, so that a stream must not cut its window yet. */
  get hasPlansAhead(): boolean {
    return this.#recovery?.hasPlansAhead === true;
  }

  /** Runs the production for a document, and restarts it after each fault. */
  *document(): ParseTask<void> {
    for (let isOver = false; !isOver;) {
      try {
        yield* document(this.p);
        isOver = true;
      } catch (error) {
        const fault = findingOf(error);
        isOver = fault.code === "missing-root";
        this.isBusy = true;
        yield* dispatch().inDocument(this.#begin(fault), fault);
        this.isBusy = false;
      }
    }
    this.settle();
  }

  /** Finishes the rows so far, and drops all state that refers to them. */
  settle(): void {
    if (this.#recovery !== null) dispatch().markTextOfMarkersUncertain(this.#recovery);
    this.#recovery = null;
  }

  decode(content: string | Uint8Array, url: string, encoding: string | undefined, reference: FileReference): Source {
    const { source } = decodeWithRecovery(this.faults, content, url, encoding, false);
    this.faults.references.set(source, reference);
    return source;
  }

  inTextDecl(fault: Finding): void {
    dispatch().inTextDecl(this.#begin(fault));
  }

  inSubset(fault: Finding, input: Input, start: number): ParseTask<boolean> {
    return dispatch().inSubset(this.#begin(fault), fault, input, start);
  }

  #begin(fault: Finding): Dispatch.Recovery {
    this.#recovery ??= new (dispatch().Recovery)(this.p, this.faults, this.schemaFor);
    this.#recovery.beginFault(fault);
    return this.#recovery;
  }
}

let loaded: typeof Dispatch | undefined;

/** The rest of recovery is loaded at the first fault, since loading it takes longer than checking a small file. */
function dispatch(): typeof Dispatch {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded on need, and synchronously
  return (loaded ??= require("./dispatch") as typeof Dispatch);
}
