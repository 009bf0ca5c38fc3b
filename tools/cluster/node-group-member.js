// One process of a node group. It is given its node's number only where MPI does not give it one.
import { on, once } from 'node:events';
import { deserialize, serialize } from 'node:v8';
import { RankPool } from '@proxfleet/collectives/internal';
import { WebSocket } from 'ws';
import { PeerPort } from '../../packages/cluster/dist/link/peer-port.js';
import { Binding } from '../../packages/cluster/dist/mpi/binding.js';
import { MpiLink } from '../../packages/cluster/dist/mpi/mpi-link.js';

const [url, rankModule, threadList, givenNode] = process.argv.slice(2);
const threads = JSON.parse(threadList);

function overMpi() {
  const mpi = new Binding();
  return { node: mpi.rank, connect: () => new MpiLink(mpi), close: () => mpi.finalize() };
}

async function overWebSocket(node) {
  const port = new PeerPort(false);
  const address = await port.listen({ host: '127.0.0.1', port: 0 });
  let runs = 0;
  // Opened ahead, so that it is there when a quicker node calls.
  const open = () =>
    port.open({
      id: `${++runs}`,
      secret: 'bench',
      node,
      nodes: threads.length,
      silenceSeconds: 30,
    });
  let next = open();
  async function connect(addresses) {
    const link = next;
    await link.connect(addresses);
    next = open();
    return link;
  }
  return { node, address, connect, close: () => port.close() };
}

const { node, address, connect, close } = givenNode
  ? await overWebSocket(Number(givenNode))
  : overMpi();
const pool = new RankPool(rankModule);
const socket = new WebSocket(url);
await once(socket, 'open');
socket.send(serialize({ node, address }));
for await (const [bytes] of on(socket, 'message', { close: ['close'] })) {
  const { task, addresses } = deserialize(bytes);
  const link = await connect(addresses);
  const [outcome] = await Promise.allSettled([pool.run(task, { threads, link })]);
  await link.close();
  socket.send(serialize(outcome));
}
await pool.close();
await close();
