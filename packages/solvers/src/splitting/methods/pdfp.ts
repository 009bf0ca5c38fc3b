/**
 * The primal-dual fixed point method of Chen, Huang and Zhang (2016), for
 * f₁(x) + Σ θ_i(B_i·x − b_i) + f₃(x). The paper's schemes differ only in which terms they put into f₁
 * and f₃, so they share one engine.
 */
import { ProxfleetError } from '@proxfleet/core';
import * as z from 'zod';
import { EXTENT } from '../../routines/line.js';
import { divide } from '../layout/division.js';
import { piecesOf, shareOf } from '../layout/share.js';
import type { SplitMethod } from '../method.js';
import { Pdfp, pdfpOptions, type PdfpOptions } from '../pdfp/engine.js';
import { cast, isHeavy, type CastTerm, type Scheme } from '../roles.js';

/** Rows of an implicit block: the default, and the most, as each is factored densely. */
export const BLOCK_ROWS = 512;
const MOST_BLOCK_ROWS = 4096;

export interface PdfpMethod extends SplitMethod<z.ZodObject<typeof pdfpOptions.shape>> {
  scheme: Scheme;
  /** A last word on each term, once it has its role. */
  refine(term: CastTerm, options: PdfpOptions & { blocks?: number }): CastTerm;
}

function variant(
  id: string,
  scheme: Scheme,
  summary: string,
  refine: PdfpMethod['refine'] = (term) => term,
): PdfpMethod {
  return {
    id,
    scheme,
    refine,
    summary,
    kinds: ['composite', 'multi-block', ...(id.includes('constrain') ? [] : ['regression'])],
    paper: 'Chen, Huang and Zhang (2016), with the restarts of Applegate et al. (2021)',
    partitions: {
      rows: 'one allreduce of a vector like x; two if both smooth and other terms have matrices',
      terms: 'as for rows',
      blocks: "one allreduce of the coupling constraint's rows",
      columns: "one allreduce of the matrices' rows",
      strips: "one allreduce of the matrices' rows and the strips' edges",
    },
    serial: 'By rows or terms, the steps on x; otherwise, those on the multipliers that are sent.',
    tolerance: 1e-6,
    options: pdfpOptions,
    refuses({ terms }) {
      const hard = terms.find(({ f }) => f.set?.nonconvex);
      return hard && `needs convex sets, and that of ${hard.name} is not`;
    },
    plan(problem, options, asked) {
      const terms = cast(problem.terms, scheme).map((term) => refine(term, options));
      const division = divide(problem, terms, asked);
      return {
        partition: division.partition,
        reason: division.reason,
        extent: EXTENT,
        visit: (run) => void piecesOf(problem, terms, division, run),
        begin: (comm, run, beginning) =>
          new Pdfp(shareOf(problem, terms, division, run, comm), options, beginning),
      };
    },
  };
}

function implicit(term: CastTerm, { blocks }: { blocks?: number }): CastTerm {
  const { form } = term.f;
  if (form?.type !== 'squared-l2' || form.weight === 0 || !isHeavy(term)) return term;
  const { rows } = term.operator;
  const each = Math.ceil(rows / (blocks ?? Math.ceil(rows / BLOCK_ROWS)));
  if (each <= MOST_BLOCK_ROWS)
    return { ...term, implicit: { rows: each, blocks: Math.ceil(rows / each) } };
  const least = Math.ceil(rows / MOST_BLOCK_ROWS);
  throw new ProxfleetError('input', `Option blocks: ${term.name} needs at least ${least}.`);
}

export const pdfp = variant(
  'pdfp',
  { gradients: 'alone', primal: 'anything' },
  'Primal-dual splitting of any sum of terms, arranged so that a pass takes one round.',
);

export const pdfpGradient = variant(
  'pdfp-gradient',
  { gradients: true, primal: 'anything' },
  'PDFP with gradient steps on the smooth terms; good where they are well conditioned.',
);

export const pdfpDualConstraint = variant(
  'pdfp-dual-constraint',
  { gradients: true, primal: 'nothing' },
  'PDFP with a multiplier for every set, which x therefore meets only in the limit.',
);

export const pdfpDualData = variant(
  'pdfp-dual-data',
  { gradients: false, primal: 'anything' },
  'PDFP with a multiplier for the data term; good for tomography and correlated columns.',
);

export const pdfpBlockImplicit: PdfpMethod = {
  ...variant(
    'pdfp-block-implicit',
    { gradients: false, primal: 'anything' },
    'PDFP that solves each block of rows of a least-squares term exactly.',
    implicit,
  ),
  options: pdfpOptions.extend({
    blocks: z
      .int()
      .min(1)
      .optional()
      .describe(`Blocks of rows. Default: enough for at most ${BLOCK_ROWS} rows each.`),
  }),
};

export const pdfpConstrained = variant(
  'pdfp-constrained',
  { gradients: true, primal: 'sets' },
  'PDFP for coupled blocks, with a multiplier for each nonsmooth function.',
);

export const pdfpConstrainedProx = variant(
  'pdfp-constrained-prox',
  { gradients: false, primal: 'anything' },
  "PDFP for coupled blocks, with each block's function and set in one proximal step.",
);
