// Operators made of others. Each divides along an axis where its parts do, and is complex if
// any part is.
import { ProxfleetError, type Axis } from '@proxfleet/core/internal';
import { kernels } from '@proxfleet/kernels/internal';
import { block, blocks, dividesBy } from './block.js';
import { complexified } from './complex.js';
import { workOf, type Operator } from './operator.js';

type Product = 'apply' | 'applyAdjoint';

const lengthOf = (operator: Operator, axis: Axis) => operator[axis] * (operator.complex ? 2 : 1);
const total = (values: number[]) => values.reduce((sum, value) => sum + value, 0);
const product = (values: number[]) => values.reduce((result, value) => result * value, 1);

function promoted(parts: Operator[]): Operator[] {
  return parts.some(({ complex }) => complex) ? parts.map(complexified) : parts;
}

/** The parts' values of `key` joined, if every part has one. */
function joined(
  parts: Operator[],
  key: 'normBound' | 'rowGram',
  join: (values: number[]) => number,
): number | undefined {
  const values = parts.flatMap((part) => part[key] ?? []);
  return values.length === parts.length ? join(values) : undefined;
}

/** What every combination shares. `fit` says whether a part may follow the one before it. */
function combined(
  verb: string,
  parts: Operator[],
  fit: (before: Operator, part: Operator) => boolean,
  bound: (bounds: number[]) => number,
): Pick<Operator, 'rows' | 'columns' | 'complex' | 'normBound' | 'work'> {
  if (parts.length === 0) throw new ProxfleetError('input', `There is no operator to ${verb}.`);
  parts.reduce((before, part) => {
    if (fit(before, part)) return part;
    const shapes = [before, part].map(({ rows, columns }) => `${rows} × ${columns}`);
    throw new ProxfleetError('input', `Cannot ${verb} operators of ${shapes.join(' and ')}.`);
  });
  const { rows, columns, complex } = parts[0];
  const normBound = joined(parts, 'normBound', bound);
  return { rows, columns, complex, normBound, work: total(parts.map(workOf)) };
}

export function scaled(factor: number, operator: Operator): Operator {
  const scaling = (name: Product) => (x: Float64Array, out: Float64Array) => {
    operator[name](x, out);
    kernels.combine(factor, out, 0, out, out);
  };
  return {
    ...combined('scale', [operator], Boolean, ([bound]) => Math.abs(factor) * bound),
    rowGram: operator.rowGram && factor ? factor ** 2 * operator.rowGram : undefined,
    apply: scaling('apply'),
    applyAdjoint: scaling('applyAdjoint'),
    ...blocks(
      (axis) => dividesBy(operator, axis),
      (...window) => scaled(factor, block(operator, ...window)),
    ),
  };
}

/** Aᵀ, or the conjugate transpose of a complex A. */
export function adjoint(operator: Operator): Operator {
  const { rows, columns, complex, normBound, rowGram, work } = operator;
  const other = (axis: Axis) => (axis === 'rows' ? 'columns' : 'rows');
  return {
    rows: columns,
    columns: rows,
    complex,
    normBound,
    rowGram: rows === columns ? rowGram : undefined,
    work,
    apply: (x, out) => operator.applyAdjoint(x, out),
    applyAdjoint: (y, out) => operator.apply(y, out),
    ...blocks(
      (axis) => dividesBy(operator, other(axis)),
      (axis, from, to) => adjoint(block(operator, other(axis), from, to)),
    ),
  };
}

/** Adds up the parts' products, each taken of its own input. */
function adding(parts: Operator[], name: Product) {
  let more: Float64Array | undefined;
  return (inputOf: (k: number) => Float64Array, out: Float64Array) => {
    parts[0][name](inputOf(0), out);
    for (let k = 1; k < parts.length; k++) {
      parts[k][name](inputOf(k), (more ??= new Float64Array(out.length)));
      kernels.axpy(1, more, out);
    }
  };
}

export function sum(...terms: Operator[]): Operator {
  const parts = promoted(terms);
  const [forward, backward] = [adding(parts, 'apply'), adding(parts, 'applyAdjoint')];
  return {
    ...combined('add', parts, (a, b) => a.rows === b.rows && a.columns === b.columns, total),
    apply: (x, out) => forward(() => x, out),
    applyAdjoint: (y, out) => backward(() => y, out),
    ...blocks(
      (axis) => parts.some((part) => dividesBy(part, axis)),
      (...window) => sum(...parts.map((part) => block(part, ...window))),
    ),
  };
}

/** The product of the factors as written: the last acts first. */
export function compose(...parts: Operator[]): Operator {
  const factors = promoted(parts);
  const shape = combined('compose', factors, (a, b) => a.columns === b.rows, product);
  const last = factors.length - 1;
  const between = factors.slice(1).map((factor) => new Float64Array(lengthOf(factor, 'rows')));
  const outer = (axis: Axis) => (axis === 'rows' ? 0 : last);
  return {
    ...shape,
    columns: factors[last].columns,
    rowGram: joined(factors, 'rowGram', product),
    apply(x, out) {
      for (let k = last; k >= 0; k--)
        factors[k].apply(k === last ? x : between[k], k === 0 ? out : between[k - 1]);
    },
    applyAdjoint(y, out) {
      for (let k = 0; k <= last; k++)
        factors[k].applyAdjoint(k === 0 ? y : between[k - 1], k === last ? out : between[k]);
    },
    ...blocks(
      (axis) => dividesBy(factors[outer(axis)], axis),
      (axis, from, to) =>
        compose(...factors.with(outer(axis), block(factors[outer(axis)], axis, from, to))),
    ),
  };
}

function stack(along: Axis, parts: Operator[]): Operator {
  const across = along === 'rows' ? 'columns' : 'rows';
  const length = (bounds: number[]) => Math.sqrt(total(bounds.map((bound) => bound ** 2)));
  const shape = combined('stack', parts, (a, b) => a[across] === b[across], length);
  const starts = [0];
  for (const part of parts) starts.push(starts[starts.length - 1] + part[along]);
  const width = shape.complex ? 2 : 1;
  const share = (x: Float64Array, k: number) =>
    x.subarray(width * starts[k], width * starts[k + 1]);
  const [spreading, joining]: Product[] =
    along === 'rows' ? ['apply', 'applyAdjoint'] : ['applyAdjoint', 'apply'];
  const add = adding(parts, joining);
  const spread = (x: Float64Array, out: Float64Array) =>
    parts.forEach((part, k) => part[spreading](x, share(out, k)));
  const join = (x: Float64Array, out: Float64Array) => add((k) => share(x, k), out);
  return {
    ...shape,
    [along]: starts[parts.length],
    rowGram: along === 'columns' ? joined(parts, 'rowGram', total) : undefined,
    apply: along === 'rows' ? spread : join,
    applyAdjoint: along === 'rows' ? join : spread,
    ...blocks(
      (axis) => axis === along || parts.some((part) => dividesBy(part, axis)),
      (axis, from, to) => {
        const inPart = (at: number, k: number) =>
          axis === along ? Math.min(Math.max(at - starts[k], 0), parts[k][along]) : at;
        // Parts outside the window are asked for an empty block, which tells a loader to skip them.
        const cut = parts.map((part, k) => block(part, axis, inPart(from, k), inPart(to, k)));
        const kept = cut.filter((part) => part[along] > 0);
        return kept.length > 1 ? stack(along, kept) : (kept[0] ?? cut[0]);
      },
    ),
  };
}

/** [A₁ … A_N], side by side. */
export const hstack = (...parts: Operator[]): Operator => stack('columns', promoted(parts));

/** The parts one above another. */
export const vstack = (...parts: Operator[]): Operator => stack('rows', promoted(parts));
