import { expect } from 'vitest';
import { phantom } from '../../tools/bench/tomography/phantom.js';
import { composite, fn, hasCvxopt, optima } from '../splitting/families.js';
import { relativeError } from '../support/lasso.js';
import { need } from '../support/requirements.js';

const near = (values) => values.map((value) => (value === 0 ? 0 : expect.closeTo(value, 3)));

export default {
  'lasso.yaml': ({ x }) => expect([...x]).toEqual(near([1.5, 1])),
  'fused-lasso.yaml': ({ x }) => expect([...x]).toEqual(near([0, 0, 0, 2.65, 2.65, 2.65, 0, 0, 0])),
  'group-lasso.yaml': ({ x, objective }, { matrix, target, penalty, lambda }, context) => {
    expect([...x].map((value) => value !== 0)).toEqual([true, true, false, false, false, false]);
    need(context, hasCvxopt(), 'cvxopt');
    const data = { ...fn('squared-l2'), operator: matrix, target };
    const [optimum] = optima([composite(6, data, fn('group', lambda, { groups: penalty.groups }))]);
    expect(objective / optimum).toBeCloseTo(1, 5);
  },
  'tomography.yaml': ({ x }) => expect(relativeError(x, phantom(64))).toBeLessThan(0.05),
};
