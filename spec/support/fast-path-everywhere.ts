// Puts the fast path on every input however short, and the edges of its window all through it.
import { SIZES } from "../../lib/parser/fast-path/sizes";

Object.assign(SIZES, { shortestInput: 0, shortestRun: 0, window: 61 });
