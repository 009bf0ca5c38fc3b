// `npm run docs` writes what the job schema says into docs/: the JSON Schema for editors, and each
// kind's table of fields in jobs.md. With --check it only fails if either is out of date.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { jobJsonSchema } from '@proxfleet/jobs/internal';
import { format, resolveConfig } from 'prettier';
import { keepCurrent } from './generated.js';

const schema = jobJsonSchema();
const kinds = schema.oneOf ?? schema.anyOf;
const SHARED = ['version', '$schema', 'method', 'options', 'tol', 'maxIter', 'timeLimit', 'start'];

function table(fields) {
  const rows = fields.map(([name, field]) => {
    const fallback =
      field.default === undefined ? '' : ` Default: \`${JSON.stringify(field.default)}\`.`;
    return `| \`${name}\` | ${field.description ?? ''}${fallback} |`;
  });
  return ['| Field | Meaning |', '| --- | --- |', ...rows].join('\n');
}

const own = ({ properties }) =>
  Object.entries(properties).filter(([name]) => name !== 'kind' && !SHARED.includes(name));
const tables = [
  `### Every kind\n\n${table(SHARED.map((name) => [name, kinds[0].properties[name]]))}`,
  ...kinds.map((kind) => `### \`kind: ${kind.properties.kind.const}\`\n\n${table(own(kind))}`),
];

const MARK = '<!-- The rest is written by `npm run docs`. -->';
const writers = {
  'job.schema.json': () => JSON.stringify(schema),
  'jobs.md': (old) => [old.slice(0, old.indexOf(MARK)) + MARK, ...tables].join('\n\n'),
};
for (const [name, write] of Object.entries(writers)) {
  const filepath = fileURLToPath(new URL(`../docs/${name}`, import.meta.url));
  const old = readFileSync(filepath, 'utf8');
  const text = await format(write(old), { ...(await resolveConfig(filepath)), filepath });
  keepCurrent(`docs/${name}`, text, 'docs');
}
