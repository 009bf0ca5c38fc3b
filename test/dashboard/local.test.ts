import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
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
