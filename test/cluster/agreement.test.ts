import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { Fleet } from '../../tools/cluster/fleet.js';
import { writeLasso } from '../../tools/cluster/lasso.js';
import { expectCertified } from './fleet.js';

const fleet = new Fleet();
let client;

beforeAll(async () => {
  await fleet.startCoordinator();
  await Promise.all([1, 2, 1, 1, 1].map((threads) => fleet.startWorker(['--threads', threads])));
  client = await fleet.connect();
});
afterAll(() => fleet.close());

describe.each([
  ['wide', { rows: 80, columns: 900 }, 'columns'],
  ['tall', { rows: 1500, columns: 40 }, 'rows'],
  ['text', { rows: 300, columns: 5000, text: true }, 'columns'],
])('%s data', (name, shape, partition) => {
  const lasso = writeLasso(fleet.subfolder('data'), name, shape);

  it.each(['working-set', 'pbc-homotopy', 'fista-restart'])(
    'reaches one certified objective with %s on 1, 2, 3 and 5 nodes',
    async (method) => {
      const objectives = [];
      for (const nodes of [1, 2, 3, 5]) {
        const { id } = await client.submit({ ...lasso.job, method }, { nodes });
        const result = await client.result(id);
        expectCertified(lasso, result);
        expect(result).toMatchObject({ method, nodes, recoveries: 0 });
        expect(result.bytesSent > 0).toBe(nodes > 1);
        objectives.push(result.objective);
        if (nodes < 5) continue;
        expect(result).toMatchObject({ ranks: 6, partition });
        const reason = expect.stringMatching(/wide|tall|short side|columns/);
        expect((await client.status(id)).plan).toMatchObject({ partition, reason });
      }
      expect(Math.max(...objectives) / Math.min(...objectives)).toBeLessThan(1 + 1e-6);
    },
  );
});
