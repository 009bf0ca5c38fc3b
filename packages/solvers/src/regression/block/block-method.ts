import type { RegressionMethod } from '../method.js';

/** What the block methods have in common in their listings. */
export const blockMethod = {
  kinds: ['regression'],
  paper: 'Wang, Wei, Yu and Xu (2020), proximal block coordinate homotopy',
  partitions: {
    columns: 'one allgather of candidates, and between nodes the columns that are new to the block',
    rows: 'one allreduce of the gradient and one of the new Gram entries',
  },
  serial: "The solve on the block, which each node's first thread repeats.",
  tolerance: 1e-6,
  needsColumns: true,
  penalties: ['l1', 'elastic-net'],
  refuses({ storage, complex }) {
    if (storage === 'operator') return 'needs a stored matrix';
    return complex ? 'needs real data' : undefined;
  },
  partition: ({ rows, columns, storage }) =>
    rows > columns && (storage === 'dense' || columns <= 4096)
      ? {
          axis: 'rows',
          reason: 'the matrix is tall, so Gram entries are less to send than columns',
        }
      : {
          axis: 'columns',
          reason: 'the matrix is wide or sparse, so only chosen columns need travel',
        },
} satisfies Partial<RegressionMethod>;
