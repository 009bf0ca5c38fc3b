// `npm start`: sets up, then runs the command with the arguments given, or else on an example.
import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import './bootstrap.js';

// npm runs scripts from the root, and the user's paths start where they typed.
process.chdir(process.env.INIT_CWD ?? '.');
const [first] = process.argv.slice(2);
if (first === undefined || (first.startsWith('-') && !/^(-h|--help|-V|--version)$/.test(first))) {
  const example = relative('.', fileURLToPath(new URL('../examples/houses.csv', import.meta.url)));
  process.argv.splice(2, 0, 'fit', example, '--target', 'price', '--standardize');
  console.error(`proxfleet ${process.argv.slice(2).join(' ')}`);
}
await import('../dist/cli.cjs');
