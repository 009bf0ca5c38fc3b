import { expect, it } from 'vitest';
import { shareHosts } from './host-share.js';

const on = (host, ...cores) => ({ host, cores });
const six = on('a', 0, 1, 2, 3, 4, 5);

it.each([
  ['unbound', [six, six, six], [2, 2, 2]],
  ['bound to sockets', [on('a', 0, 1), on('a', 2, 3), on('a', 0, 1)], [1, 2, 1]],
  ['more than the cores', [on('a', 0), on('a', 0)], [1, 1]],
  ['on two hosts', [six, on('b', 0, 1, 2, 3), six], [3, 4, 3]],
])('shares cores among processes that are %s', (_, places, cores) => {
  expect(shareHosts(places).map((share) => share.cores)).toEqual(cores);
});

it('counts the processes of each host', () => {
  expect(shareHosts([six, on('b', 0), six]).map(({ processes }) => processes)).toEqual([2, 1, 2]);
});
