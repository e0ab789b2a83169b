import type { Declarations } from "./declarations";
import type { Dtd } from "./types";
import { DtdView } from "./view";

export class CompiledDtd {
  #view: Dtd | null = null;

  constructor(readonly declarations: Declarations) {}

  get view(): Dtd {
    return (this.#view ??= Object.freeze(new PublicDtd(this)));
  }
}

export let compiledDtdOf: (dtd: Dtd) => CompiledDtd;

class PublicDtd extends DtdView {
  readonly #compiled: CompiledDtd;

  constructor(compiled: CompiledDtd) {
    super(compiled.declarations);
    this.#compiled = compiled;
  }

  static {
    compiledDtdOf = (dtd: Dtd): CompiledDtd => {
      if (dtd instanceof PublicDtd) return dtd.#compiled;
      throw new TypeError("dtd must be the result of parseDtd, or the dtd of a doctype");
    };
  }
}
