import { join } from 'node:path';
import { writeResult } from '@proxfleet/jobs';
import { expect, it } from 'vitest';
import { root, run, scratch } from '../support/command.js';
import { solveOn } from '../support/nodes.js';
import { dataFile, python } from '../support/requirements.js';

it.for([
  ['libsvm/heart_scale'],
  ['libsvm/housing_scale'],
  ['libsvm/agaricus.txt.train'],
  ['libsvm/small_train.dat'],
  ['csv/diabetes.tab.txt', 'Y'],
  ['csv/winequality-red.csv', 'quality'],
  ['csv/gasoline.csv', 'octane'],
])(
  "%s reaches scikit-learn's objective, with the gap that NumPy finds",
  async ([name, target], context) => {
    const [file, interpreter, folder] = [
      dataFile(context, name),
      python(context, 'sklearn, pandas'),
      scratch(),
    ];
    const cases = [0.1, 0.01, 1e-4].flatMap((lambdaRatio) =>
      [1, 2, 5].map((threads) => ({
        lambdaRatio,
        threads,
        out: join(folder, `${lambdaRatio}-${threads}`),
      })),
    );
    const results = [];
    for (const { lambdaRatio, threads, out } of cases) {
      results.push(
        await solveOn([threads], {
          kind: 'regression',
          data: { file, target },
          intercept: true,
          lambdaRatio,
        }),
      );
      await writeResult(out, results.at(-1));
    }
    const script = join(root, 'test/regression/scikit-learn.py');
    const { stdout, stderr } = await run(
      interpreter,
      [script, file, target ?? '', ...cases.map(({ out }) => out)],
      { env: { OPENBLAS_NUM_THREADS: '1' } },
    );
    expect(stderr).toBe('');
    const audits = JSON.parse(stdout);
    results.forEach(({ status, objective, certificate }, k) => {
      expect(status).toBe('converged');
      expect(audits[k].ratio / cases[k].lambdaRatio).toBeCloseTo(1, 9);
      expect(audits[k].objective / objective).toBeCloseTo(1, 9);
      expect(Math.abs(audits[k].gap - certificate.value)).toBeLessThan(1e-8);
      expect(Math.abs(audits[k].reference / objective - 1)).toBeLessThan(1e-6);
    });
  },
);
