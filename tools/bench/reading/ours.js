// ours.js CASE PATH: as peer.py, for both of proxfleet's passes over the file.
import { scanDataset } from '@proxfleet/formats/internal';

const [name, path] = process.argv.slice(2);
const started = performance.now();
const { matrix, target } = await scanDataset({ path }, name === 'libsvm' ? {} : { target: 'y' });
const { rows, values, indices, pointers } = await matrix.load();
const seconds = (performance.now() - started) / 1000;
const bytes = [values, indices, pointers].reduce((total, it) => total + (it?.byteLength ?? 0), 0);
const sum = target.values.reduce((total, value) => total + value, 0);
const peak = 1024 * process.resourceUsage().maxRSS;
console.log(JSON.stringify({ seconds, rows, sum, bytes, peak }));
