// Turns the fast path on for every input, with a window so small that its edges fall everywhere.
import { SIZES } from "../../lib/parser/fast-path/sizes";

Object.assign(SIZES, { shortestInput: 0, shortestRun: 0, window: 61 });
