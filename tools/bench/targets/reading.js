// Reading 200 MB of text into a matrix, beside scikit-learn and pandas. Imports are not timed.
import { cacheFolder } from '../folders.js';
import { bestOfThree, node, python, wholeSeconds } from '../measure.js';
import { measurePeer } from '../peer.js';
import { bytes } from '../tables.js';
import { speedTarget } from '../target-rows.js';

const CASES = {
  libsvm: 'LIBSVM',
  'csv-short': 'CSV, 4 decimals',
  'csv-exact': 'CSV, 17 digits',
  'csv-text': 'CSV, 3 of 8 columns text',
};
const script = (name) => new URL(`../reading/${name}`, import.meta.url);

export default function reading(name) {
  const parameters = [name, python(script('files.py'), [name, cacheFolder('reading')])];
  const ours = bestOfThree(() => node(script('ours.js'), parameters), wholeSeconds);
  const [reader, least] = name === 'libsvm' ? ['load_svmlight_file', 3] : ['pandas.read_csv', 1];
  const other = measurePeer(`\`${reader}\``, () =>
    bestOfThree(() => python(script('peer.py'), parameters), wholeSeconds),
  );
  const agree = ours.rows === other.rows && Math.abs(ours.sum - other.sum) <= 1e-9 * other.rows;
  if (!other.missing && !agree) throw new Error(`proxfleet and ${reader} disagree on the file.`);
  const beside = `${bytes(ours.peak)} for a matrix of ${bytes(ours.bytes)}`;
  const work = `Reading 200 MB of ${CASES[name]}`;
  return { rows: [speedTarget(work, { ours: ours.seconds, beside, other, least })] };
}
