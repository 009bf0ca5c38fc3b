import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { WebSocket } from 'ws';
import { until } from '../../tools/cluster/fleet.js';
import { writeLasso } from '../../tools/cluster/lasso.js';
import { ENDLESS, freshFleet } from '../cluster/fleet.js';
import { button, card, drawsIn, newPage, showsStatus } from './pages.js';

it.for([
  ['--threads', 1],
  ['--nodes', 2],
])(
  'shows a run with %s 2, and keeps its result once it has gone',
  async ([flag, nodes], context) => {
    const fleet = freshFleet();
    const { file } = writeLasso(fleet.folder, 'endless', ENDLESS);
    const command = fleet.start(['solve', file, flag, 2, '--dashboard', '--out', 'out', '--json']);
    const [[address], page] = await Promise.all([command.says(/http:\S+/), newPage(context)]);
    await page.goto(address);
    await showsStatus(page, 'Solving');
    expect(page.url()).not.toContain('token');
    expect((await fetch(new URL('/dashboard/login', address))).status).toBe(401);
    await drawsIn(page.getByRole('img', { name: /^Duality gap/ }), 'series-0');
    await card(page, 'Ranks').getByRole('rowheader').nth(1).waitFor();

    await page.getByRole('link', { name: 'Overview' }).click();
    await card(page, 'Nodes').waitFor();
    expect(await card(page, 'Nodes').getByRole('rowheader').count()).toBe(nodes);
    await page.goBack();
    await button(page, 'Cancel job').click();
    await button(page, 'Yes, cancel').click();

    const { code, stdout } = await command.done;
    expect([code, JSON.parse(stdout).status]).toEqual([3, 'cancelled']);
    await page.getByRole('status').getByText('Ended').waitFor();
    await showsStatus(page, 'Cancelled');
    await drawsIn(page.getByRole('img', { name: /^x by index/ }), 'series-0');
    const { ranks } = JSON.parse(readFileSync(join(fleet.folder, 'out/history.json')));
    expect(ranks.map(({ rank }) => rank)).toEqual([0, 1]);
    expect(page.problems).toEqual([]);
  },
);

it('sends nothing more to a page that is behind, but for the result', async () => {
  const fleet = freshFleet();
  const { file } = writeLasso(fleet.folder, 'endless', ENDLESS);
  const command = fleet.start(['solve', file, '--dashboard-port', 0, '--out', 'out']);
  const [, host, key] = await command.says(/http:\/\/(.+?)\/.*token=(\w+)/);
  const headers = { authorization: `Bearer ${key}` };
  const [behind, keen] = [0, 1].map(() => {
    const socket = new WebSocket(`ws://${host}/dashboard/feed`, 'proxfleet.1', { headers });
    const ask = () => socket.send(JSON.stringify({ watch: [] }));
    const updates = [];
    socket.on('open', ask).on('message', (text) => updates.push(JSON.parse(text)));
    return { socket, ask, updates, closed: once(socket, 'close') };
  });
  keen.socket.on('message', keen.ask);
  const hasCurve = ({ details }) => Object.values(details)[0]?.history?.samples.length > 0;
  await until('three curves', () => keen.updates.filter(hasCurve).length >= 3);
  expect(behind.updates).toHaveLength(1);

  command.kill('SIGINT');
  await behind.closed;
  expect(behind.updates.map(({ last }) => last)).toEqual([undefined, true]);
  expect(Object.values(behind.updates[1].details)[0].result.summary.status).toBe('cancelled');
});
