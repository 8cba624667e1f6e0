// Holds recorded exchanges against GitHub's OpenAPI description. A request must be whole. A reply has only
// the fields that the client reads, and each must be one that GitHub describes, with a value that it allows.
const fs = require("node:fs");
const path = require("node:path");
const Ajv = require("ajv");
const api = require("./package/generated/api.github.com.json");

const ajv = new Ajv({ strict: false, validateFormats: false, validateSchema: false, coerceTypes: false });
const resolve = (node) => (node.$ref ? resolve(node.$ref.split("/").slice(1).reduce((at, key) => at[key], api)) : node);
// GitHub's guide gives these for every operation, and the description for few.
const EVERYWHERE = [401, 403, 429, 503];

// As JSON Schema, with no unknown field allowed. A partial value may fit several branches of a oneOf.
function strict(node, partial) {
  const { nullable, required, oneOf, anyOf, allOf, properties, items, additionalProperties, ...schema } = resolve(node);
  if (allOf) {
    const parts = allOf.map(resolve);
    return strict({ nullable, type: "object", properties: Object.assign({}, ...parts.map((part) => part.properties)) }, partial);
  }
  if (oneOf || anyOf) schema.anyOf = (oneOf || anyOf).map((part) => strict(part, partial));
  if (items) schema.items = strict(items, partial);
  if (properties) {
    schema.properties = Object.fromEntries(Object.entries(properties).map(([name, part]) => [name, strict(part, partial)]));
    schema.additionalProperties = false;
  }
  if (required && !partial) schema.required = required;
  return nullable ? { anyOf: [schema, { type: "null" }] } : schema;
}

const validators = new Map();
function problemsIn(value, holder, partial) {
  const schema = resolve(holder).content["application/json"].schema;
  if (!validators.has(schema)) validators.set(schema, ajv.compile(strict(schema, partial)));
  const validate = validators.get(schema);
  return validate(value) ? [] : validate.errors.map((error) => `${error.instancePath} ${error.message} ${JSON.stringify(error.params)}`);
}

// A literal part of a path wins over a parameter.
const templates = Object.keys(api.paths)
  .sort((one, other) => one.split("{").length - other.split("{").length)
  .map((name) => ({ name, form: new RegExp(`^${name.replace(/{[^}]+}/g, "[^/]+")}$`) }));

function problems({ request, status, reply }) {
  const operation = api.paths[templates.find(({ form }) => form.test(request.path))?.name]?.[request.method.toLowerCase()];
  if (!operation) return ["no such operation"];
  const parameters = operation.parameters.map(resolve).filter((parameter) => parameter.in === "query");
  const response = operation.responses[status];
  return [
    ...Object.entries(request.query)
      .filter(([name, value]) => !parameters.some((known) => known.name === name && (known.schema.enum ?? [value]).includes(value)))
      .map(([name, value]) => `no such parameter: ${name}=${value}`),
    ...(operation.requestBody ? problemsIn(request.body, operation.requestBody, false) : []),
    ...(response ? problemsIn(reply, response, true) : EVERYWHERE.includes(status) ? [] : ["no such status"]),
  ];
}

const folder = process.argv[2];
const lines = new Set(fs.readdirSync(folder).flatMap((file) => fs.readFileSync(path.join(folder, file), "utf8").trim().split("\n")));
const found = new Set(
  [...lines].map((line) => JSON.parse(line)).flatMap((exchange) =>
    problems(exchange).map((problem) => `${exchange.request.method} ${exchange.request.path} ${exchange.status}: ${problem}`)),
);
found.forEach((problem) => console.error(problem));
console.log(`${lines.size} different exchanges, ${found.size} problems.`);
fs.rmSync(folder, { recursive: true });
process.exitCode = lines.size === 0 || found.size > 0 ? 1 : 0;
