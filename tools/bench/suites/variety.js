// Default settings on other shapes, layouts, ratios of λ and real files, beside the best peer.
import { announce, chosenCases } from '../cases.js';
import { dataFile } from '../folders.js';
import { lassoInstance } from '../lasso/instance.js';
import { isCertified, judge, solveInstance, TIGHT, walkPeers } from '../lasso/solvers.js';
import { bestOfThree, solveSeconds } from '../measure.js';
import { fastestPeer, peerSeconds } from '../peer.js';
import { digits, notMeasured, printTable, thousands } from '../tables.js';

const PATIENCE = { least: 1, most: 5 };
/** So that one case that goes wrong does not hold up the rest. */
const LIMIT = ['--time-limit', 20];

const dense = (rows, columns, ρ) => ({ design: ['autoregressive', rows, columns, ρ], planted: 50 });
const words = (rows, columns, each) => ({ design: ['text', rows, columns, each], planted: 300 });
const intercept = true;
const scaled = { intercept, standardize: true };

const RECIPES = {
  'wide-easy': { ...dense(1000, 10_000, 0), ratio: 0.3 },
  'wide-rows': { ...dense(1000, 8000, 0.5), byRows: true, intercept, ratio: 0.05 },
  'wide-float32': { ...dense(1000, 10_000, 0.9), type: 'float32', ratio: 0.03 },
  'wide-saturated': { ...dense(300, 3000, 0.3), ratio: 0.001 },
  square: { ...dense(1500, 1500, 0.7), ratio: 0.003 },
  'tall-table': { ...dense(50_000, 150, 0.8), byRows: true, units: true, ...scaled, ratio: 0.01 },
  'tall-float32': { ...dense(20_000, 600, 0.5), type: 'float32', ratio: 0.1 },
  'text-rows': { ...words(10_000, 200_000, 100), byRows: true, intercept, ratio: 0.03 },
  'text-scaled': { ...words(5000, 50_000, 100), ...scaled, ratio: 0.1 },
  'sparse-tall': { design: ['scattered', 200_000, 5000, 0.002], planted: 500, ratio: 0.001 },
  cosines: { design: ['cosines', 400, 2000], planted: 20, noise: 0.01, ratio: 0.001 },
  mushrooms: { file: 'libsvm/agaricus.txt.train', intercept, ratio: 0.001 },
  documents: { file: 'libsvm/small_train.dat', intercept, ratio: 0.01 },
  newsgroups: { file: 'mat/PCMAC.mat', ...scaled, ratio: 0.03 },
  colon: { file: 'mat/colon.mat', intercept, ratio: 0.01 },
  gasoline: { file: 'csv/gasoline.csv', target: 'octane', ...scaled, ratio: 0.001 },
  wine: { file: 'csv/winequality-red.csv', target: 'quality', intercept, ratio: 0.001 },
  survey: { file: 'mtx/illc1033.mtx.gz', ratio: 0.001 },
};

function measure(name) {
  const { file, ...recipe } = RECIPES[name];
  const instance = lassoInstance(`variety-${name}`, { ...recipe, file: file && dataFile(file) });
  const best = bestOfThree(() => solveInstance(instance, undefined, LIMIT), solveSeconds);
  const { runs, bound } = judge(instance, [best, solveInstance(instance, TIGHT, LIMIT)]);
  const peer = fastestPeer(walkPeers(instance, { bound, expected: 'glmnet', ...PATIENCE }));
  return { shape: instance.shape, ours: runs[0], peer };
}

function row(name) {
  announce(name);
  const { shape, ours, peer } = measure(name);
  if (!isCertified(ours)) process.exitCode = 1;
  const lead = { ...peer, seconds: peer.seconds / solveSeconds(ours) };
  return [
    shape.map(thousands).join(' × '),
    RECIPES[name].ratio,
    ours.nonzeros,
    ours.result.iterations,
    `${ours.gap.toExponential(0)}${isCertified(ours) ? '' : `, not certified (${ours.result.status})`}`,
    digits(solveSeconds(ours)),
    ...(peer.missing
      ? ['–', '–']
      : [`${peerSeconds(peer)} (${peer.name})`, `${peerSeconds(lead)}×`]),
  ];
}

export default function variety(cases) {
  const rows = chosenCases(cases, Object.keys(RECIPES)).map((name) => {
    try {
      return [name, ...row(name)];
    } catch (error) {
      return [name, notMeasured(error.message)];
    }
  });
  console.log(
    'Seconds for proxfleet to certify a gap of 1e-6, and for the peer to come that near:\n',
  );
  const header = [
    'Case',
    'Matrix',
    'λ ratio',
    'Nonzeros',
    'Steps',
    'Gap',
    'proxfleet',
    'Peer',
    'Lead',
  ];
  printTable(header, rows);
}
