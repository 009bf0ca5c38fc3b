// Nodes as real processes that run a rank module's tasks on request, over MPI or WebSocket.
import { spawn } from 'node:child_process';
import { on, once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { deserialize, serialize } from 'node:v8';
import { WebSocketServer } from 'ws';
import { MPIRUN } from './mpirun.js';

const MEMBER = fileURLToPath(new URL('node-group-member.js', import.meta.url));

/** `transport` is "WebSocket" or a key of `MPIRUN`. `threads` gives the ranks on each node. */
export async function startNodeGroup(transport, threads, rankModule) {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  await once(server, 'listening');
  const url = `ws://127.0.0.1:${server.address().port}`;
  const member = [process.execPath, MEMBER, url, rankModule, JSON.stringify(threads)];
  const commands =
    transport === 'WebSocket'
      ? threads.map((_, node) => [...member, node])
      : [[...MPIRUN[transport], '-n', threads.length, ...member]];
  const children = commands.map(([program, ...rest]) =>
    spawn(program, rest, { stdio: ['ignore', 'inherit', 'inherit'] }),
  );
  const exits = children.map(async (child) => (await once(child, 'exit'))[0]);
  const died = Promise.race(exits).then((code) => {
    server.close();
    throw new Error(`A ${transport} node ended with code ${code}.`);
  });
  const hear = async (socket) =>
    deserialize((await Promise.race([once(socket, 'message'), died]))[0]);

  const members = [];
  const greetings = [];
  const arrivals = (async () => {
    for await (const [socket] of on(server, 'connection')) {
      greetings.push(
        hear(socket).then(({ node, address }) => (members[node] = { socket, address })),
      );
      if (greetings.length === threads.length) return Promise.all(greetings);
    }
  })();
  await Promise.race([arrivals, died]);
  const addresses = members.map(({ address }) => address);

  return {
    /** Gives each node's outcome as `Promise.allSettled` would. */
    attempt(task) {
      for (const { socket } of members) socket.send(serialize({ task, addresses }));
      return Promise.all(members.map(({ socket }) => hear(socket)));
    },
    async close() {
      for (const { socket } of members) socket.close();
      const codes = await Promise.all(exits);
      if (codes.some((code) => code !== 0)) throw new Error(`The nodes ended with ${codes}.`);
    },
  };
}
