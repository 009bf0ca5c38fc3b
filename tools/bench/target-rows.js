// The rows of the table of targets.
import { bytes, digits, duration, notMeasured, verdict } from './tables.js';

export const HEADER = ['Work', 'proxfleet', 'Peer or baseline', 'Ratio', 'Target', 'Verdict'];

/**
 * `other` is `{ name, value }`, or has `stopped` or `missing` as a peer does. A stopped peer bounds
 * the ratio on the side that `bound` shows. `beside` is a remark on our figure.
 */
function row({ work, ours, beside, other, show, target, ratioOf, holds, bound }) {
  const { name, value, stopped, missing } = other;
  const figure = beside ? `${show(ours)} (${beside})` : show(ours);
  if (missing) return [work, figure, name, '', target, notMeasured(missing)];
  const ratio = ratioOf(value);
  const theirs = `${stopped ? '> ' : ''}${show(value)} (${name})`;
  const outcome = stopped && !holds(ratio) ? 'undecided' : verdict(holds(ratio));
  return [work, figure, theirs, `${stopped ? bound : ''}${digits(ratio, 3)}×`, target, outcome];
}

export const wholeCommand = ({ seconds, peak }) => `command ${duration(seconds)}, ${bytes(peak)}`;

/** The ratio is the other's seconds over ours. */
export function speedTarget(work, { ours, beside, other, least }) {
  return row({
    work,
    ours,
    beside,
    other: { ...other, value: other.seconds },
    show: duration,
    target: `speed ≥ ${least}×`,
    ratioOf: (value) => value / ours,
    holds: (ratio) => ratio >= least,
    bound: '> ',
  });
}

/** The ratio is our cost over the other's. */
export function costTarget(work, { ours, beside, other, most = 1, show = String }) {
  return row({
    work,
    ours,
    beside,
    other,
    show,
    target: `cost ≤ ${most}×`,
    ratioOf: (value) => ours / value,
    holds: (ratio) => ratio <= most,
    bound: '< ',
  });
}

/** The bytes that a process may take. `matrix` is its share of the matrix. */
export function allowance({ matrix, threads, transposed = false }) {
  const copies = transposed ? 2.2 : 1.3;
  const besides = 200e6 + 30e6 * threads;
  const name = `${copies} × ${bytes(matrix)} + ${bytes(besides)}`;
  return { name, value: copies * matrix + besides };
}

export function memoryTarget(work, { peak, ...held }) {
  return costTarget(work, { ours: peak, other: allowance(held), show: bytes });
}

export const unmeasuredTarget = (work, reason) => [work, '', '', '', '', notMeasured(reason)];
