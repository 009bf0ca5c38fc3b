/**
 * The files in targets/ and their cases, in the table's order. A file's default export measures one
 * case. It gives `{ rows }` of the table of targets, and may add `tables` of details by name, whose
 * rows are objects, and a `panel` of the convergence plot.
 */
export const TARGETS = {
  lasso: ['wide', 'tall', 'text', 'coherent'],
  path: ['wide'],
  streaming: ['product', 'threads'],
  memory: ['wide', 'tall', 'text', 'coherent', 'wide-by-rows', 'text-by-rows'],
  reading: ['libsvm', 'csv-short', 'csv-exact', 'csv-text'],
  'small-fit': ['alpha', 'cross-validation'],
  nodes: ['wide', 'text', 'tall'],
  brain: ['bart'],
  growth: ['words'],
  scale: ['words'],
};

export const ALL_TARGETS = Object.entries(TARGETS).flatMap(([suite, cases]) =>
  cases.map((name) => ({ suite, name })),
);
