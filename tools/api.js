// `npm run api` records in api/ what each package exports, with every type that those exports name,
// and the command's flags and methods. With --check it only fails if a record is out of date.
// Members tagged @internal are left out, as nothing is promised of them.
// API Extractor would stop at the types that one package takes from another's internal entry.
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describeMethods } from '@proxfleet/solvers';
import ts from 'typescript';
import { keepCurrent } from './generated.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const entries = Object.fromEntries([
  ...readdirSync(join(root, 'packages')).map((name) => [name, `packages/${name}/dist/index.d.ts`]),
  ['proxfleet', 'apps/cli/dist/library.d.ts'],
]);

const program = ts.createProgram(
  Object.values(entries).map((path) => join(root, path)),
  { module: ts.ModuleKind.NodeNext, types: [], noLib: true },
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });

const resolved = (symbol) =>
  symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;

function exportsOf(name) {
  const module = checker.getSymbolAtLocation(program.getSourceFile(join(root, entries[name])));
  return checker.getExportsOfModule(module);
}

/** A symbol's declarations at the top of this project's files. */
function declarationsOf({ declarations = [] }) {
  return declarations
    .map((node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node))
    .filter((node) => node.parent && ts.isSourceFile(node.parent))
    .filter((node) => !node.parent.fileName.includes('/node_modules/', root.length - 1));
}

function withoutInternals(node) {
  if (!ts.isInterfaceDeclaration(node)) return node;
  const { modifiers, name, typeParameters, heritageClauses } = node;
  const members = node.members.filter(
    (member) => !ts.getJSDocTags(member).some(({ tagName }) => tagName.text === 'internal'),
  );
  const head = [modifiers, name, typeParameters, heritageClauses];
  return ts.factory.updateInterfaceDeclaration(node, ...head, members);
}

/** tsc lists inferred choices as it first met them, which differs in an incremental build. */
function withChoicesSorted(text) {
  const sorted = (separator) => (choices) => choices.split(separator).sort().join(separator);
  return text
    .replace(/(?<=ZodEnum<\{\n)[^}]*;/g, sorted('\n'))
    .replace(/"[^"\n]*"( \| "[^"\n]*")+/g, sorted(' | '));
}

function print(node) {
  const text = printer
    .printNode(ts.EmitHint.Unspecified, withoutInternals(node), node.getSourceFile())
    .replace(/^(export )?(declare )?/, '')
    .replace(/^ +private .*\n/gm, '')
    .replace(/import\("[^"]+"\)\./g, '');
  return withChoicesSorted(text);
}

const recordedIn = new Map();
for (const name of Object.keys(entries).reverse())
  for (const symbol of exportsOf(name)) recordedIn.set(resolved(symbol), name);

function recordOf(name) {
  const reached = new Set();
  function reach(symbol) {
    if (reached.has(symbol) || (recordedIn.get(symbol) ?? name) !== name) return;
    reached.add(symbol);
    declarationsOf(symbol).map(withoutInternals).forEach(visit);
  }
  function visit(node) {
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    if (symbol) reach(resolved(symbol));
    ts.forEachChild(node, visit);
  }
  const exported = exportsOf(name).sort((a, b) => (a.name < b.name ? -1 : 1));
  exported.map(resolved).forEach(reach);
  const list = exported.map(
    (symbol) => `export ${symbol.name} (${recordedIn.get(resolved(symbol))})`,
  );
  const texts = [...reached].flatMap(declarationsOf).map(print).sort();
  return `${[list.join('\n'), ...texts].join('\n\n')}\n`;
}

/** The usage and flags of a command, and of those under it. */
function usageOf(...words) {
  const command = [join(root, 'apps/cli/bin/proxfleet.js'), ...words, '--help'];
  const help = execFileSync(process.execPath, command, { encoding: 'utf8' });
  const flags = [...help.matchAll(/^ {2}(-\S+(?: \S+)*)/gm)].map(([, flag]) => `  ${flag}`);
  const inner = [...(help.split('\nCommands:')[1] ?? '').matchAll(/^ {2}(?!help)([a-z]+)/gm)];
  return [
    /^Usage: (.*)/.exec(help)[1],
    ...flags.sort(),
    ...inner.flatMap(([, name]) => usageOf(...words, name)),
  ];
}

const methods = describeMethods().flatMap(({ id, kinds, options }) => [
  `method ${id} (${kinds.join(', ')})`,
  ...options.map((it) => `  ${it.name}${it.default === undefined ? '' : ` = ${it.default}`}`),
]);

for (const name of Object.keys(entries)) keepCurrent(`api/${name}.txt`, recordOf(name), 'api');
keepCurrent('api/command.txt', `${[...usageOf(), '', ...methods].join('\n')}\n`, 'api');
