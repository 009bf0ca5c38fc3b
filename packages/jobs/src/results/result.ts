import type { Backend } from '@proxfleet/kernels';
import type { Certificate, Status } from '@proxfleet/solvers';
import type { Details, Pictures } from '../kind.js';
import type { History } from '../run/history/history.js';

/** The content of `result.json`. */
export interface ResultSummary extends Details {
  version: 1;
  kind: string;
  status: Status;
  method: string;
  iterations: number;
  /** That of the stated problem, at x. */
  objective: number | null;
  /** `converged` always means value ≤ tolerance, at x. */
  certificate: Certificate | null;
  /** `solve` is everything after the matrix is in memory as the file stored it. */
  seconds: { load: number; solve: number; total: number };
  ranks: number;
  nodes: number;
  partition: string;
  partitionReason: string;
  backend: Backend;
  /** Collectives, bytes between nodes, and restarts after a lost node. */
  rounds: number;
  bytesSent: number;
  recoveries: number;
  /** What was read and assumed. */
  notes: string[];
  /** The shape of x, and whether its entries are interleaved complex numbers. */
  shape: number[];
  complex: boolean;
  /** The rows and columns of an image that a flat x holds, row by row. */
  imageShape?: number[];
}

export interface Result extends ResultSummary {
  x: Float64Array;
  pictures?: Pictures;
  history?: History;
}

/** The text of `result.json`. */
export function resultJson(result: ResultSummary): string {
  const summary = { ...result, x: undefined, pictures: undefined, history: undefined };
  return `${JSON.stringify(summary, null, 2)}\n`;
}
