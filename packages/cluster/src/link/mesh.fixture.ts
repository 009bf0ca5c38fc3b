import { newIdentifier, newSecret } from '../wire/token.js';
import { PeerPort } from './peer-port.js';

/** Nodes on loopback that listen for each other but have not called yet. */
export async function listeningNodes(nodes, { secure = false, silenceSeconds = 30 } = {}) {
  const job = { id: newIdentifier(), secret: newSecret(), nodes, silenceSeconds };
  const ports = Array.from({ length: nodes }, () => new PeerPort(secure));
  const addresses = await Promise.all(
    ports.map((port) => port.listen({ host: '127.0.0.1', port: 0 })),
  );
  const links = ports.map((port, node) => port.open({ ...job, node }));
  const close = async () => {
    await Promise.all(links.map((link) => link.close()));
    await Promise.all(ports.map((port) => port.close()));
  };
  return { job, ports, addresses, links, close };
}

export async function connectedNodes(nodes, options) {
  const mesh = await listeningNodes(nodes, options);
  await Promise.all(mesh.links.map((link) => link.connect(mesh.addresses)));
  return mesh;
}
