// Validates SARIF logs against the published JSON schema: node check-sarif.mjs LOG…
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import Ajv from "ajv";

const require = createRequire(import.meta.url);
const schema = require("@microsoft/sarif-matcher-utils/lib/schemas/sarif-2.1.0-rtm.5.json");
const ajv = new Ajv({ schemaId: "auto", allErrors: true, format: "full" });
ajv.addMetaSchema(require("ajv/lib/refs/json-schema-draft-04.json"));
const isValid = ajv.compile(schema);

for (const file of process.argv.slice(2)) {
  const log = JSON.parse(readFileSync(file, "utf8"));
  if (!isValid(log) || log.runs[0].results.length === 0) {
    console.error(`${file}:`, isValid.errors ?? "it has no result, so it shows nothing");
    process.exitCode = 1;
  }
}
