// Coordinators, workers and clients as real processes of the built command, for tests and the soak.
import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { ClusterClient } from '@proxfleet/cluster';

const COMMAND = fileURLToPath(new URL('../../apps/cli/bin/proxfleet.js', import.meta.url));

/** Resolves with the first truthy value of `probe`. The limit guards against hangs. */
export async function until(what, probe, seconds = 90) {
  for (const deadline = Date.now() + 1000 * seconds; Date.now() < deadline; await sleep(20)) {
    const value = await probe();
    if (value) return value;
  }
  throw new Error(`Waited ${seconds} seconds in vain for ${what}.`);
}

export class Fleet {
  folder = realpathSync(mkdtempSync(join(tmpdir(), 'proxfleet-fleet-')));
  state = join(this.folder, 'state');
  tokenFile = join(this.state, 'token');
  processes = [];
  clients = [];
  workerCount = 0;

  /** A folder inside the fleet's own, made on first use. */
  subfolder(name) {
    mkdirSync(join(this.folder, name), { recursive: true });
    return join(this.folder, name);
  }

  get token() {
    return readFileSync(this.tokenFile, 'utf8').trim();
  }

  /** The flags that take a client command to the coordinator. */
  get access() {
    return ['--coordinator', this.url, '--token-file', this.tokenFile];
  }

  /** `prefix` is a command to run it under. `done` resolves to its exit code and output. */
  start(args, { prefix = [], env, ...options } = {}) {
    const [program, ...rest] = [...prefix, process.execPath, COMMAND, ...args].map(String);
    const child = spawn(program, rest, {
      cwd: this.folder,
      env: { ...process.env, PROXFLEET_TOKEN: '', TMPDIR: this.subfolder('tmp'), ...env },
      stdio: ['ignore', 'pipe', 'pipe'],
      ...options,
    });
    const started = {
      pid: child.pid,
      stdout: '',
      stderr: '',
      kill: (signal = 'SIGKILL') => child.kill(signal),
    };
    child.stdout.on('data', (text) => (started.stdout += text));
    child.stderr.on('data', (text) => (started.stderr += text));
    started.done = new Promise((resolve) => {
      child.on('close', (code) => resolve(Object.assign(started, { code, over: true })));
    });
    started.says = (pattern) =>
      until(`${args[0]} to say ${pattern}`, () => {
        const match = pattern.exec(started.stdout + started.stderr);
        if (!match && started.over) throw new Error(`${args[0]} ended: ${started.stderr}`);
        return match;
      });
    this.processes.push(started);
    return started;
  }

  run(args, options) {
    return this.start(args, options).done;
  }

  /** Starts the coordinator. Called again, it starts one with the same flags, state and port. */
  async startCoordinator(flags = this.flags ?? [], options) {
    this.flags = flags;
    const port = this.url ? new URL(this.url).port : 0;
    this.coordinator = this.start(
      ['coordinator', '--state', this.state, '--port', port, ...flags],
      options,
    );
    [, this.url] = await this.coordinator.says(/"url":"(.*?)"/);
    return this.coordinator;
  }

  /** Resolves once it has joined. Its data root is the folder `data` unless `flags` say otherwise. */
  async startWorker(flags = [], options) {
    const name = `w${++this.workerCount}`;
    const worker = this.start(
      [
        ...['worker', '--join', this.url, '--token-file', this.tokenFile, '--name', name],
        ...['--threads', 1, '--data-root', this.subfolder('data')],
        ...['--cache', join(this.folder, `cache-${name}`), ...flags],
      ],
      options,
    );
    await worker.says(/"msg":"joined"/);
    return Object.assign(worker, { name });
  }

  startWorkers(count, flags) {
    return Promise.all(Array.from({ length: count }, () => this.startWorker(flags)));
  }

  async connect(options) {
    const client = await ClusterClient.connect({ url: this.url, token: this.token, ...options });
    this.clients.push(client);
    return client;
  }

  async close() {
    await Promise.all(this.clients.map((client) => client.close()));
    for (const started of this.processes) started.kill();
    await Promise.all(this.processes.map(({ done }) => done));
    rmSync(this.folder, { recursive: true, force: true });
  }
}
