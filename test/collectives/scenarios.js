// What the ranks do in the conformance suite. A worker module, so it runs the built packages.
import { rankTask, Space } from '@proxfleet/collectives/internal';
import { IndexMap, Random, sharedArray } from '@proxfleet/core/internal';

export function contribution(rank, length) {
  const random = new Random(1000 + rank);
  return Float64Array.from({ length }, () => (random.uniform() - 0.5) * 10 ** random.integer(6));
}

/** Words that pair up as signalling and quiet NaNs of both signs, each with a payload of its own. */
export function oddWords(rank, length) {
  const high = [0x7ff00000, 0xfff00000, 0x7ff80000, 0xfff7ffff];
  return Uint32Array.from({ length: 2 * length }, (_, k) =>
    k % 2 ? high[(k >> 1) % 4] : 1 + k + 1e6 * rank,
  );
}

const scenarios = {
  bits: (comm, { lengths }) =>
    lengths.map((length) => {
      const numbers = () => new Float64Array(oddWords(comm.rank, length).buffer);
      const gathered = comm.allgather(numbers()).map((part) => part.slice());
      const [forward, backward] = [numbers(), numbers()];
      comm.exchange(forward, backward);
      return [...gathered, forward, backward];
    }),

  allreduce: (comm, { lengths, reduction }) =>
    lengths.map((length) => {
      const values = contribution(comm.rank, length);
      comm.allreduce(values, reduction);
      return values;
    }),

  allgather: (comm, { rounds }) =>
    rounds.map((lengths) =>
      comm.allgather(contribution(comm.rank, lengths[comm.rank])).map((part) => part.slice()),
    ),

  exchange: (comm, { lengths }) =>
    lengths.map((length) => {
      const forward = contribution(comm.rank, length);
      const backward = contribution(comm.size + comm.rank, length);
      comm.exchange(forward, backward);
      return { forward, backward };
    }),

  /** Short collectives back to back, where a buffer reused too early would show. */
  burst(comm, { count }) {
    let wrong = 0;
    for (let k = 0; k < count; k++) {
      const values = Float64Array.of(k + comm.rank, 1);
      comm.allreduce(values);
      if (values[0] !== k * comm.size + (comm.size * (comm.size - 1)) / 2) wrong++;
      const [forward, backward] = [Float64Array.of(k), Float64Array.of(-k)];
      comm.exchange(forward, backward);
      if (forward[0] !== k || backward[0] !== -k) wrong++;
      if (k % 3 > 0) continue;
      const parts = comm.allgather(Float64Array.of(k - comm.rank));
      if (parts.some((part, rank) => part[0] !== k - rank)) wrong++;
    }
    return { wrong, rounds: comm.rounds };
  },

  verdict(comm) {
    const seen = [];
    for (const [verdict, length] of [
      [3, 1],
      [0, 1],
      [5, 40000],
      [1, 0],
    ]) {
      comm.judge = () => (comm.rank === 0 ? verdict : 99);
      comm.allreduce(new Float64Array(length));
      seen.push(comm.verdict);
      comm.judge = () => (comm.rank === 0 ? verdict + 1 : 99);
      comm.allgather(new Float64Array(length));
      seen.push(comm.verdict);
    }
    return seen;
  },

  share(comm) {
    const { node } = comm;
    const board = node.share(() => sharedArray(Float64Array, node.size));
    board[node.rank] = comm.rank;
    node.barrier();
    return { board: [...board], rounds: comm.rounds };
  },

  ends: (comm, { parts }) =>
    [...parts, comm.node.share(() => parts[0])].map((part) => [part.length, part.at(-1)]),

  space(comm, { whole }) {
    const mine = [...whole.keys()].filter((index) => index % comm.size === comm.rank);
    const shard = new IndexMap(
      whole.length,
      mine.map((index) => [index, index + 1]),
    );
    const space = new Space(whole.length, { comm, shard });
    const x = space.part(whole);
    const saved = space.save(x);
    return { norm: space.norm(x), saved, restored: space.restore(saved), x };
  },

  fault(comm, { kind }) {
    const last = comm.rank === comm.size - 1;
    comm.allreduce(new Float64Array(1));
    if (last && (kind === 'throw' || kind === 'throw-while-busy'))
      throw new Error('The last rank broke.');
    if (last && kind === 'exit') process.exit(7);
    if (last && kind === 'leave') return;
    while (kind === 'throw-while-busy' && comm.rank === 0);
    if (comm.rank === comm.size >> 1 && kind === 'exchange')
      comm.exchange(new Float64Array(1), new Float64Array(1));
    else if (last && kind === 'operation') comm.allgather(new Float64Array(1));
    else comm.allreduce(new Float64Array(last && kind === 'length' ? 50000 : 1));
  },
};

export default rankTask((comm, { scenario, ...details }) => scenarios[scenario](comm, details));
