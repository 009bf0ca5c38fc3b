import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { ProxfleetError } from '@proxfleet/core';
import fc from 'fast-check';
import { expect, it, onTestFinished, vi } from 'vitest';
import { dial } from '../wire/dial.js';
import { FrameReader } from './frame-reader.js';
import { connectedNodes, listeningNodes } from './mesh.fixture.js';
import { FRAME_BYTES, framesOf } from './message-frames.js';

const header = { sequence: 1, operation: 'test', verdict: 0 };
const opening = (length) => framesOf({ header, payload: new Float64Array(length) })[0];

async function kept(started) {
  const mesh = await started;
  onTestFinished(mesh.close);
  return mesh;
}

/** Two nodes whose one connection runs through a relay that records it, and can go dead. */
async function relayed(options) {
  const mesh = await kept(listeningNodes(2, options));
  const [seen, ends] = [[], []];
  const relay = createServer((caller) => {
    const listener = connect(mesh.addresses[0]);
    for (const end of [caller, listener]) ends.push(end.on('error', () => {}));
    caller
      .on('data', (chunk) => seen.push(chunk))
      .pipe(listener)
      .pipe(caller);
  });
  await once(relay.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void (relay.close(), ends.forEach((end) => end.destroy())));
  const addresses = [{ host: '127.0.0.1', port: relay.address().port }, mesh.addresses[1]];
  await Promise.all(mesh.links.map((link) => link.connect(addresses)));
  return { ...mesh, seen, cut: () => ends.forEach((end) => end.unpipe()) };
}

it('delivers payloads around every frame boundary whole and in order', async () => {
  const { links } = await kept(connectedNodes(2));
  const length = fc
    .tuple(
      fc.constantFrom(1, 1 << 9, 1 << 12, 1 << 13, 1 << 18, 2 << 18),
      fc.integer({ min: -1, max: 1 }),
    )
    .map(([edge, offset]) => edge + offset);
  const property = fc.asyncProperty(fc.array(length), fc.nat(1), async (lengths, from) => {
    const payloads = lengths.map((n, k) => new Float64Array(n).map((_, i) => i + k / 16));
    const sent = payloads.map((payload) => links[from].send(1 - from, { header, payload }));
    for (const expected of payloads) {
      const { payload } = await links[1 - from].receive(from);
      expect(Buffer.from(payload.slice().buffer).equals(Buffer.from(expected.buffer))).toBe(true);
    }
    await Promise.all(sent);
  });
  await fc.assert(property, { numRuns: 20 });
});

it('holds a sender back until the receiver takes its messages', async () => {
  const { links } = await kept(connectedNodes(2));
  const payload = new Float64Array(2 ** 20);
  let sent = 0;
  for (let k = 0; k < 16; k++) links[1].send(0, { header, payload }).then(() => sent++);
  await vi.waitUntil(() => sent > 0, 30_000);
  await sleep(500);
  expect(sent).toBeLessThan(8);
  for (let k = 0; k < 16; k++) await links[0].receive(1);
  await vi.waitUntil(() => sent === 16, 30_000);
});

it('ends a send that is held back when the link fails', async () => {
  const { links } = await kept(connectedNodes(2));
  const payload = new Float64Array(2 ** 22);
  await links[1].send(0, { header, payload });
  const sends = Promise.all([1, 2].map(() => links[1].send(0, { header, payload })));
  setTimeout(() => links[1].fail(new ProxfleetError('input', 'Given up.')), 100);
  await expect(sends).rejects.toThrow('Given up.');
});

it.each([false, true])('shows numbers on the wire only without TLS (TLS: %s)', async (secure) => {
  const { links, seen } = await relayed({ secure });
  const payload = new Float64Array(16).fill(Math.PI);
  await links[1].send(0, { header, payload });
  expect((await links[0].receive(1)).payload).toEqual(payload);
  expect(Buffer.concat(seen).includes(Buffer.from(payload.buffer))).toBe(!secure);
});

it('finds a connection that has gone dead without closing', async () => {
  const { links, cut } = await relayed({ silenceSeconds: 1 });
  links[0].watch();
  cut();
  await expect(links[0].receive(1)).rejects.toThrow(/link to node 1: it fell silent/);
  expect(links[0].unreachable).toBe(1);
});

it('gives up on a node that never calls', async () => {
  const { links, addresses } = await kept(listeningNodes(2, { silenceSeconds: 0.05 }));
  await expect(links[0].connect(addresses)).rejects.toThrow(/no connection with 127.0.0.1/);
});

it.each([false, true])(
  'turns a wrong secret away, and takes the right one (TLS: %s)',
  async (secure) => {
    const { job, ports, addresses } = await kept(listeningNodes(2, { secure }));
    const stranger = ports[1].open({ ...job, node: 1, secret: 'a guess' });
    await expect(stranger.connect(addresses)).rejects.toThrow(secure ? /SSL/ : /token is wrong/);
    const member = ports[1].open({ ...job, node: 1 });
    await expect(member.connect(addresses)).resolves.toBeUndefined();
    await member.close();
  },
);

it('fails on a frame that is no message', async () => {
  const { job, links, addresses } = await kept(listeningNodes(2));
  const url = `ws://127.0.0.1:${addresses[0].port}/links/${job.id}/1`;
  const { socket } = await dial(url, job.secret, {});
  socket.resume();
  socket.send(Buffer.of(1, 0, 0, 0, 7));
  await expect(links[0].receive(1)).rejects.toThrow(/A node's message is malformed/);
});

it.each([
  ['too long a frame', [Buffer.alloc(FRAME_BYTES + 1)]],
  ['more numbers than it announced', [opening(1000), Buffer.alloc(8008)]],
])('fails on %s', async (complaint, frames) => {
  const { job, links, addresses } = await kept(listeningNodes(2));
  const url = `ws://127.0.0.1:${addresses[0].port}/links/${job.id}/1`;
  const { socket } = await dial(url, job.secret, { generateMask: (mask) => mask.fill(0) });
  socket.resume();
  for (const frame of frames) socket.send(frame);
  await expect(links[0].receive(1)).rejects.toThrow(complaint);
});

it.each([false, true])('reads a long payload in place (TLS: %s)', async (secure) => {
  const { links } = await kept(connectedNodes(2, { secure }));
  const copies = vi.spyOn(FrameReader.prototype, 'take');
  onTestFinished(() => copies.mockRestore());
  const payload = new Float64Array(2 ** 20);
  await Promise.all([links[1].send(0, { header, payload }), links[0].receive(1)]);
  const copied = copies.mock.calls.reduce((sum, [bytes]) => sum + bytes.length, 0);
  expect(copied).toBeGreaterThan(0);
  expect(copied).toBeLessThan(payload.byteLength / 16);
});
