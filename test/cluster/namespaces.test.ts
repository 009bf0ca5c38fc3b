import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { until } from '../../tools/cluster/fleet.js';
import { readSolution, SLOW, writeLasso } from '../../tools/cluster/lasso.js';
import { need } from '../support/requirements.js';
import { expectCertified, freshFleet } from './fleet.js';

const hosts = [1, 2, 3].map((k) => ({
  name: `proxfleet-${process.pid}-${k}`,
  address: `192.0.2.${k}`,
}));
const ip = (words) => execFileSync('ip', words.split(' '), { stdio: 'pipe' });
const works = (program, ...args) => spawnSync(program, args).status === 0;

/** Three hosts on a bridge that lies inside the first, so that this machine's network is untouched. */
function buildNetwork() {
  for (const { name } of hosts) {
    ip(`netns add ${name}`);
    onTestFinished(() => void ip(`netns delete ${name}`));
    ip(`-n ${name} link set lo up`);
  }
  const [hub, ...others] = hosts;
  ip(`-n ${hub.name} link add lan type bridge`);
  others.forEach(({ name }, k) => {
    ip(`-n ${hub.name} link add port${k} type veth peer name lan netns ${name}`);
    ip(`-n ${hub.name} link set port${k} master lan up`);
  });
  for (const { name, address } of hosts) {
    ip(`-n ${name} address add ${address}/24 dev lan`);
    ip(`-n ${name} link set lan up`);
  }
}

it('spans three hosts with no shared data, over TLS, and survives a cut link', async (context) => {
  const able = works('unshare', '--net', '--mount', 'nft', 'list', 'ruleset') && works('ip', '-V');
  need(context, able && works('openssl', 'version'), 'root with iproute2, nftables and openssl');
  buildNetwork();
  const fleet = freshFleet();
  const [cert, key] = ['cert.pem', 'key.pem'].map((name) => join(fleet.folder, name));
  const request =
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=proxfleet';
  const name = `subjectAltName=IP:${hosts[0].address}`;
  execFileSync('openssl', [...request.split(' '), '-addext', name, '-out', cert, '-keyout', key], {
    stdio: 'pipe',
  });

  const data = fleet.subfolder('data');
  const lasso = writeLasso(data, 'slow', SLOW);
  const on = ({ name }) => ({ prefix: ['ip', 'netns', 'exec', name] });
  // Everyone but the client finds the data folder empty.
  const blind = (host) => ({
    prefix: [...on(host).prefix, 'sh', '-c', 'mount -t tmpfs none "$0" && exec "$@"', data],
  });
  const flags = ['--host', hosts[0].address, '--tls-cert', cert, '--tls-key', key];
  await fleet.startCoordinator([...flags, '--heartbeat-timeout', 3], blind(hosts[0]));
  const workers = await Promise.all(
    hosts.map((host) => fleet.startWorker(['--tls-ca', cert], blind(host))),
  );
  const distrustful = await fleet.run(['jobs', ...fleet.access], on(hosts[1]));
  expect(distrustful.stderr).toMatch(/Cannot trust wss:.*--tls-ca/);

  const out = join(fleet.folder, 'out');
  const args = ['solve', lasso.file, '--nodes', 3, '--out', out, '--json', '--tls-ca', cert];
  const solve = fleet.start([...args, ...fleet.access], on(hosts[1]));
  await until('a checkpoint', () =>
    readdirSync(fleet.state, { recursive: true }).some((path) => path.endsWith('/checkpoint')),
  );
  // Both ends stay in touch with the coordinator, and neither gets a reset.
  for (const command of [
    'add table ip cut',
    'add chain ip cut arriving { type filter hook input priority 0 ; }',
    `add rule ip cut arriving ip saddr ${hosts[1].address} drop`,
  ]) {
    ip(`netns exec ${hosts[2].name} nft ${command}`);
  }

  const { code, stdout, stderr } = await solve.done;
  expect(stderr).toMatch(/workers w[23] and w[23] could not reach each other/);
  expect(code).toBe(0);
  expectCertified(lasso, JSON.parse(stdout), readSolution(out));
  expect(JSON.parse(stdout)).toMatchObject({ nodes: 2, recoveries: 1 });
  for (const { stderr } of [fleet.coordinator, ...workers])
    expect(stderr).not.toContain('without TLS');
});

it('warns when it listens beyond loopback without TLS', async (context) => {
  need(context, works('unshare', '--net', 'true'), 'the right to make a network namespace');
  const fleet = freshFleet();
  await fleet.startCoordinator(['--host', '0.0.0.0'], { prefix: ['unshare', '--net'] });
  await expect(fleet.coordinator.says(/"warn".*beyond loopback without TLS/)).resolves.toBeTruthy();
});
