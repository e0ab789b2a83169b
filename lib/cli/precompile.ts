// Run by the build. Compiling the command would take longer than checking a small file.
import { writeFileSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import { bundleScript, COMPILED } from "./bundle";

setFlagsFromString("--no-lazy");
const script = bundleScript();
// V8 takes back only code that was saved under the flags that it runs with.
setFlagsFromString("--lazy");
writeFileSync(COMPILED, script.createCachedData());
