// Compares the built types with the checked-in reports, or rewrites the reports: node api-report.mjs [--update]
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Extractor, ExtractorConfig } from "@microsoft/api-extractor";

const project = fileURLToPath(new URL("../..", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "xmlvet-"));
const SILENT = { logLevel: "none" };

for (const [report, entry] of Object.entries({ xmlvet: "index", node: "node", editor: "editor", xsd: "xsd" })) {
  const types = join(project, `dist/${entry}.d.ts`);
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: join(project, "package.json"),
    configObject: {
      projectFolder: project,
      mainEntryPointFilePath: types,
      newlineKind: "lf",
      compiler: {
        overrideTsconfig: {
          files: [types],
          compilerOptions: { lib: ["ES2023", "DOM"], types: [], skipDefaultLibCheck: true },
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: report,
        reportFolder: join(project, "spec/package"),
        reportTempFolder: scratch,
        // The types that the other entry points refer to are in the main report.
        includeForgottenExports: entry === "index",
      },
      messages: { extractorMessageReporting: { "ae-missing-release-tag": SILENT, "ae-forgotten-export": SILENT } },
    },
  });
  if (!Extractor.invoke(config, { localBuild: process.argv.includes("--update") }).succeeded) process.exitCode = 1;
}
rmSync(scratch, { recursive: true });
if (process.exitCode) console.error("The public API has changed. If that is meant, run: npm run api");
