// Prints xmlvet.schema.json, made from the table of options. `npm run schema` saves it.
import { CONFIG_VERSION, configKeys, type Option } from "../project/options";

function schemaOf({ type, multiple, help = "", description }: Option): object {
  const list = multiple === true ? [{ type: "array", items: { anyOf: type.schemas } }] : [];
  const text = description ?? `${help[0].toUpperCase()}${help.slice(1)}.`;
  return { description: text, anyOf: [...type.schemas, ...list, { type: "null" }] };
}

const options = Object.fromEntries([...configKeys("top")].map(([key, option]) => [key, schemaOf(option)]));
const references = [...configKeys("override").keys()].map((key) => [key, { $ref: `#/properties/${key}` }] as const);

const override = {
  type: "object",
  required: ["files"],
  additionalProperties: false,
  properties: {
    ...Object.fromEntries(references),
    files: { ...options.files, description: "Patterns for the files that this is for." },
  },
};

const schema = {
  $schema: "http://json-schema.org/draft-07/schema#",
  title: "xmlvet.json",
  description: "The paths and options of a project that xmlvet checks. null takes an option back.",
  type: "object",
  additionalProperties: false,
  properties: {
    $schema: { type: "string" },
    version: { description: "The version of this format.", const: CONFIG_VERSION },
    ...options,
    overrides: { description: "Options for groups of files. A later one wins.", type: "array", items: override },
  },
};

console.log(JSON.stringify(schema));
