import { once } from 'node:events';
import { readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { pack, unpack } from 'msgpackr';
import { afterAll, afterEach, beforeAll, expect, it } from 'vitest';
import { WebSocket } from 'ws';
import { Fleet } from '../../tools/cluster/fleet.js';
import { writeLasso } from '../../tools/cluster/lasso.js';
import { expectCertified, freshFleet } from './fleet.js';

const fleet = new Fleet();
const lasso = writeLasso(fleet.subfolder('data'), 'open', { rows: 10, columns: 20 });
const hidden = writeLasso(fleet.subfolder('private'), 'hidden', { rows: 10, columns: 20 });
let client, worker;

beforeAll(async () => {
  await fleet.startCoordinator();
  worker = await fleet.startWorker();
  client = await fleet.connect();
});
afterAll(() => fleet.close());

afterEach(async () => {
  const { id } = await client.submit(lasso.job, { nodes: 1 });
  expectCertified(lasso, await client.result(id));
});

const bearer = (token = fleet.token) => ({ authorization: `Bearer ${token}` });
const http = (path, options) => fetch(fleet.url.replace('ws', 'http') + path, options);

/** The open socket, or the words of the refusal. */
function knock(url, headers, protocol = 'proxfleet.1') {
  const socket = new WebSocket(url, protocol, { headers });
  return new Promise((resolve, reject) => {
    socket.on('open', () => resolve(socket)).on('error', reject);
    socket.on('unexpected-response', async (_, response) => {
      resolve(`${response.statusCode} ${(await response.toArray()).join('')}`);
    });
  });
}

it.each(['/client', '/worker'])('refuses a missing or wrong token at %s', async (path) => {
  expect(await knock(fleet.url + path, {})).toBe('401 The token is missing.');
  for (const token of ['guess', fleet.token.slice(0, -1), `${fleet.token}0`]) {
    expect(await knock(fleet.url + path, bearer(token))).toBe('401 The token is wrong.');
  }
});

it('tells the user of a command with a wrong or missing token', async () => {
  const env = { PROXFLEET_TOKEN: 'guess' };
  const runs = await Promise.all([
    fleet.run(['worker', '--join', fleet.url], { env }),
    fleet.run(['solve', lasso.file, '--coordinator', fleet.url], { env }),
    fleet.run(['jobs', '--coordinator', fleet.url]),
  ]);
  expect(runs.map(({ code }) => code)).toEqual([2, 2, 2]);
  expect(runs.map(({ stderr }) => /token is (\w+)/.exec(stderr)[1])).toEqual([
    'wrong',
    'wrong',
    'missing',
  ]);
});

it('serves results and files only with the token, and health and metrics without', async () => {
  const { id } = await client.submit(lasso.job, { nodes: 1 });
  await client.wait(id);
  expect((await http(`/jobs/${id}/result`, { headers: bearer() })).status).toBe(200);
  expect((await http(`/jobs/${id}/result`)).status).toBe(401);
  expect((await http(`/files/${'0'.repeat(64)}`, { method: 'PUT', body: 'x' })).status).toBe(401);
  expect((await http('/files/..%2Ftoken', { headers: bearer() })).status).toBe(404);
  expect(await (await http('/healthz')).text()).toBe('ok\n');
  expect(await (await http('/metrics')).text()).toContain('\nproxfleet_workers{state="free"} 1\n');
});

it('takes no file under a wrong hash, and no result from a run that is over', async () => {
  const put = { method: 'PUT', body: 'x', headers: bearer() };
  expect((await http(`/files/${'0'.repeat(64)}`, put)).status).toBe(400);
  expect(readdirSync(join(fleet.state, 'files'))).toEqual([]);
  const { id } = await client.submit(lasso.job, { nodes: 1 });
  await client.wait(id);
  expect((await http(`/jobs/${id}/result?run=000000000000`, put)).status).toBe(409);
});

it('refuses a foreign origin even with the token, and takes its own', async () => {
  const own = fleet.url.replace('ws', 'http');
  for (const origin of ['https://example.com', 'null', 'http://127.0.0.1:1']) {
    expect(await knock(`${fleet.url}/client`, { ...bearer(), origin })).toMatch(/^403 /);
    expect((await http('/metrics', { headers: { origin } })).status).toBe(403);
  }
  (await knock(`${fleet.url}/client`, { ...bearer(), origin: own })).close();
});

it('names both protocols when they differ', async () => {
  const refusal = await knock(`${fleet.url}/worker`, bearer(), 'proxfleet.2');
  expect(refusal).toMatch(/^426 .*proxfleet\.1.*proxfleet\.2/);
});

it.each([
  ['an oversized frame', Buffer.alloc(33 * 2 ** 20), 1009],
  ['bytes that are not MessagePack', Buffer.of(0xdd, 0xff, 0xff), 1008],
  ['text', 'hello', 1008],
  ['a message outside the schema', pack({ request: 1, question: { type: 'shutdown' } }), 1008],
  ['a report before any greeting', pack({ type: 'loaded', run: '0'.repeat(12) }), 1008],
])('hangs up on %s', async (_, frame, code) => {
  for (const path of ['/client', '/worker']) {
    const socket = await knock(fleet.url + path, bearer());
    socket.send(frame);
    expect((await once(socket, 'close'))[0]).toBe(code);
  }
});

it('hangs up on a connection that does not show the token in time', async () => {
  const other = freshFleet();
  await other.startCoordinator(['--heartbeat-timeout', 0.3]);
  const socket = connect(Number(new URL(other.url).port), '127.0.0.1').on('error', () => {});
  socket.write('GET /client HTTP/1.1\r\n');
  const drip = setInterval(() => socket.write('a: b\r\n'), 100);
  let answer = '';
  await new Promise((resolve) =>
    socket.on('data', (text) => (answer += text)).on('close', resolve),
  );
  clearInterval(drip);
  expect(answer).toBe('');
});

it("refuses a call to a worker's own port, even with the cluster's token", async () => {
  const [, port] = await worker.says(/"port":(\d+)/);
  expect(await knock(`ws://127.0.0.1:${port}/links/0/1`, bearer())).toMatch(/^401 /);
});

it('reads nothing outside the data root, by any path', async () => {
  const data = fleet.subfolder('data');
  symlinkSync(hidden.matrix, join(data, 'link.npy'));
  symlinkSync(fleet.subfolder('private'), join(data, 'tunnel'));
  for (const matrix of [
    hidden.matrix,
    `${data}/../private/hidden-matrix.npy`,
    `${data}/link.npy`,
    `${data}/tunnel/hidden-matrix.npy`,
  ]) {
    await expect(client.submit({ ...lasso.job, matrix }, { filesOnWorkers: true })).rejects.toThrow(
      /nor under any worker's data root/,
    );
  }
});

it('checks paths again on the worker, for a job that was queued before it joined', async () => {
  const other = freshFleet();
  await other.startCoordinator();
  const matrix = join(other.subfolder('data'), 'link.npy');
  symlinkSync(hidden.matrix, matrix);
  const early = await other.connect();
  const job = { ...hidden.job, matrix, target: 1 };
  const { id } = await early.submit(job, { filesOnWorkers: true, nodes: 1 });
  await other.startWorker();
  await expect(early.result(id)).rejects.toThrow(`has no ${matrix} under its data root`);
});

it('checks a job itself, whatever the client did', async () => {
  const socket = await knock(`${fleet.url}/client`, bearer());
  const job = { kind: 'shell', command: 'true' };
  socket.send(
    pack({
      request: 1,
      question: { type: 'submit', id: 'a'.repeat(12), name: '', job, files: [] },
    }),
  );
  expect(unpack((await once(socket, 'message'))[0]).answer.error.code).toBe('input');
  socket.close();
});

it('keeps its token private, and out of every log', () => {
  expect(statSync(fleet.tokenFile).mode & 0o777).toBe(0o600);
  expect(fleet.coordinator.stderr).toContain('request refused');
  for (const { stdout, stderr } of fleet.processes) {
    expect(stdout + stderr).not.toContain(fleet.token.slice(0, 32));
  }
  for (const line of fleet.coordinator.stderr.trim().split('\n')) {
    expect(JSON.parse(line)).toHaveProperty('level');
  }
});

it.each([
  ['--detach needs --coordinator', ['solve', lasso.file, '--detach']],
  ['looks like ws://host:port', ['solve', lasso.file, '--coordinator', '127.0.0.1:7470']],
  ['not a matching pair', ['coordinator', '--tls-cert', lasso.file, '--tls-key', lasso.file]],
])('says of a mistaken command: %s', async (message, args) => {
  const { code, stderr } = await fleet.run(args);
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
});

it('reads a token file as Windows saves it', async () => {
  const file = join(fleet.folder, 'token.txt');
  writeFileSync(file, `\ufeff${readFileSync(fleet.tokenFile, 'utf8').trim()}\r\n`, 'utf16le');
  expect((await fleet.run(['jobs', '--coordinator', fleet.url, '--token-file', file])).code).toBe(
    0,
  );
});
