/**
 * Equilibration. PDFP has one step for all the variables and one for each term, so it crawls where
 * columns, or a constraint's rows, come in very different units, and a residual would overlook the
 * small ones. Such a problem is restated in scaled variables and rows. The scales are powers of
 * two, so bounds are still met exactly.
 */
import { kernels } from '@proxfleet/kernels/internal';
import { compose, diagonal } from '@proxfleet/operators';
import { stretched } from '@proxfleet/prox/internal';
import { isDirect } from '../../routines/direct.js';
import { fillProbe, probedNorms } from '../../routines/probe.js';
import type { Piece, Share } from '../layout/share.js';
import { Stack, windowOf, type Stacked } from '../layout/stack.js';
import type { Term } from '../problem.js';
import { isHeavy } from '../roles.js';

/** Norms within this factor of each other are left alone; the probes' noise stays below it. */
export const EVEN = 16;
const SWEEPS = 3;

export interface Balanced extends Share {
  /** x = scales∘(the scaled variables). Absent if nothing was scaled. */
  scales?: Float64Array;
}

const powerOfTwo = (value: number) => 2 ** Math.round(Math.log2(value));
const hasFreeRows = ({ f }: Term) => f.separable?.grain === 1 && f.proxDiagonal && !f.smooth;

/** Collective. */
export function balance(share: Share): Balanced {
  const { domain, terms, pieces } = share;
  const heavy = pieces.filter(({ term }) => isHeavy(terms[term]));
  if (heavy.length === 0) return share;
  const stack = new Stack(domain, heavy);
  let scales: Float64Array = domain.zeros().fill(1);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    const rows = rowScales(share, stack, scales);
    const columns = columnScales(stack, rows.scales);
    if (sweep === 0 && rows.even && columns.even) return share;
    scales = columns.even ? domain.zeros().fill(1) : columns.scales;
  }
  for (const piece of pieces) {
    if (terms[piece.term].role !== 'primal' || piece.f.proxDiagonal) continue;
    const window = windowOf(scales, piece);
    window.fill(2 ** Math.round(kernels.sum(window.map(Math.log2)) / window.length));
  }
  const indirect = new Stack(
    domain,
    pieces.filter(({ term }) => !isDirect(terms[term])),
  );
  const { parts } = rowScales(share, indirect, scales).scales;
  const found = new Map(indirect.pieces.map((piece, k) => [piece, parts[k]]));
  const restate = (piece: Piece): Piece => {
    if (piece.rows.size === 0) return piece;
    const term = terms[piece.term];
    const columns = windowOf(scales, piece);
    const free = term.role === 'primal' || (term.role === 'dual' && !!piece.f.proxDiagonal);
    if (isDirect(piece) && free) return withRows(piece, reciprocal(columns));
    const rows = hasFreeRows(term) ? found.get(piece) : undefined;
    const operator = compose(piece.operator, diagonal(columns));
    if (!rows) return { ...piece, operator };
    return { ...withRows(piece, rows), operator: compose(diagonal(rows), operator) };
  };
  return { ...share, scales, pieces: pieces.map(restate) };
}

const reciprocal = (values: Float64Array) => values.map((value) => 1 / value);

function withRows(piece: Piece, rows: Float64Array): Piece {
  const target = piece.target?.map((value, i) => value * rows[i]);
  return { ...piece, target, f: stretched(piece.f, reciprocal(rows)) };
}

/** Widens `extremes`, a largest value and the least positive one negated, to hold the norms. */
function widen(extremes: Float64Array, norms: Float64Array): void {
  for (const norm of norms) {
    extremes[0] = Math.max(extremes[0], norm);
    if (norm > 0) extremes[1] = Math.max(extremes[1], -norm);
  }
}

/** Brings each row to about unit norm; or, where a term's rows are even or tied, its longest. */
function rowScales({ terms, domain }: Share, stack: Stack, columns: Float64Array) {
  const [x, image] = [domain.zeros(), stack.vector()];
  const scales = stack.vector(
    probedNorms(stack.length, (seed) => {
      fillProbe(x, domain.map, seed);
      kernels.multiply(columns, x, x);
      stack.apply(x, image);
      return image.all;
    }),
  );
  const extremes = new Float64Array(2 * terms.length).fill(-Infinity);
  stack.pieces.forEach(({ term }, k) => widen(extremes.subarray(2 * term), scales.parts[k]));
  domain.comm.allreduce(extremes, 'max');
  const uneven = terms.map(
    (term, k) => hasFreeRows(term) && extremes[2 * k] > -EVEN * extremes[2 * k + 1],
  );
  stack.pieces.forEach(({ term }, k) =>
    scales.parts[k].forEach((norm, i, part) => {
      part[i] = powerOfTwo(1 / ((uneven[term] && norm) || extremes[2 * term] || 1));
    }),
  );
  return { scales, even: !uneven.some(Boolean) };
}

function columnScales(stack: Stack, rows: Stacked) {
  const { domain } = stack;
  const [y, back] = [stack.vector(), domain.zeros()];
  const norms = probedNorms(domain.length, (seed) => {
    stack.pieces.forEach((piece, k) => fillProbe(y.parts[k], piece.rows, seed + 99 * piece.term));
    kernels.multiply(rows.all, y.all, y.all);
    stack.applyAdjoint(y, back);
    return back;
  });
  const extremes = Float64Array.of(0, -Infinity);
  widen(extremes, norms);
  domain.complete(extremes, 'max');
  const [most, least] = [extremes[0], -extremes[1]];
  // A column that is no more than rounding beside the longest is as good as empty.
  const scales = norms.map((norm) => (norm > 1e-15 * most ? powerOfTwo(most / norm) : 1));
  return { scales, even: most <= EVEN * least };
}
