// Reading 200 MB of text into a matrix, beside scikit-learn and pandas. Imports are not timed.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { bestOfThree, cacheFolder, digits, megabytes, printTable, python } from '../measure.js';

const CASES = {
  libsvm: 'LIBSVM, a million columns',
  'csv-short': 'CSV, 100 columns with 4 decimals',
  'csv-exact': 'CSV, 100 columns with 17 digits',
  'csv-text': 'CSV, 5 numeric columns and 3 of text',
};
const script = (name) => new URL(`../reading/${name}`, import.meta.url);

function measure(name) {
  if (!CASES[name]) throw new Error(`the cases are ${Object.keys(CASES).join(', ')}.`);
  console.error(`Measuring ${name}…`);
  const path = python(script('files.py'), [name, cacheFolder('reading')]);
  const parameters = [fileURLToPath(script('ours.js')), name, path];
  const [ours, peer] = [
    () => JSON.parse(execFileSync(process.execPath, parameters, { encoding: 'utf8' })),
    () => python(script('peer.py'), [name, path]),
  ].map((run) => bestOfThree(run, ({ seconds }) => seconds));
  if (ours.rows !== peer.rows || Math.abs(ours.sum - peer.sum) > 1e-9 * peer.rows)
    throw new Error(`proxfleet and its peer disagree on ${path}.`);
  const [reader, target] = name === 'libsvm' ? ['load_svmlight_file', 3] : ['pandas.read_csv', 1];
  const lead = peer.seconds / ours.seconds;
  return [
    CASES[name],
    digits(ours.seconds),
    `${digits(peer.seconds)} (${reader})`,
    `${digits(lead)}×`,
    `${target}×, ${lead >= target ? 'met' : 'missed'}`,
    megabytes(ours.bytes),
    megabytes(ours.peak),
  ];
}

export default function reading(cases) {
  const rows = (cases.length > 0 ? cases : Object.keys(CASES)).map(measure);
  printTable(
    ['200 MB of', 'proxfleet (s)', 'Peer (s)', 'Lead', 'Target', 'Matrix', 'Peak memory'],
    rows,
  );
}
