// h5wasm runs on a thread of its own. Its calls block, and on a damaged file the HDF5 library can
// abort or never return; a thread keeps the event loop turning, and can be ended.
import { once } from 'node:events';
import { resolve } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Metadata } from 'h5wasm';
import { pace } from '../pace.js';
import { refusal } from '../refusal.js';

/** As text, so that a bundle of the command needs no further file. */
const THREAD = `
import('node:worker_threads').then(async ({ parentPort, workerData: { library, path } }) => {
  const h5 = await import(library);
  const Module = await h5.ready;
  // The library reports an error by printing it, and then often carries on.
  let printed = '';
  Module.FS.write = (stream, bytes, offset, length) => {
    printed += Buffer.from(bytes.slice(offset, offset + length)).toString();
    return length;
  };
  // A file may point at others for its data. Only this one may be opened.
  const open = Module.FS.open;
  Module.FS.open = (name, ...rest) => open(name === path ? name : '', ...rest);
  let file;
  const calls = {
    describe(name) {
      const type = Module.get_type(file.file_id, name);
      if (type !== Module.H5G_GROUP && type !== Module.H5G_DATASET) return { attributes: {} };
      // A soft link to a group may lead in a circle, and the group has its own name.
      if (type === Module.H5G_GROUP && name !== '/' && Module.get_symbolic_link(file.file_id, name))
        return { attributes: {} };
      const node = file.get(name);
      const keys = Module.get_attribute_names(file.file_id, name);
      const known = keys.filter((key) => /^(MATLAB_(class|empty|sparse)|shape|encoding-type)$/.test(key));
      const attributes = Object.fromEntries(known.map((key) => [key, node.get_attribute(key, true)]));
      return { attributes, members: node.keys?.(), metadata: node.metadata };
    },
    read(name, offset, count, length) {
      const at = Module._malloc(length);
      if (at === 0) throw new Error('out of memory');
      try {
        const [counts, offsets] = [count, offset].map((it) => (it.length ? it.map(BigInt) : null));
        const strides = counts?.map(() => 1n) ?? null;
        const status = Module.get_dataset_data(file.file_id, name, counts, offsets, strides, BigInt(at));
        if (status < 0) throw new Error('the data cannot be read');
        return Module.HEAPU8.slice(at, at + length);
      } finally {
        Module._free(at);
      }
    },
    follow: (reference) => Module.get_referenced_name(file.file_id, reference, true),
  };
  parentPort.on('message', ([call, ...rest]) => {
    try {
      file ??= new h5.File(path, 'r');
      const value = calls[call](...rest);
      if (printed) throw new Error(printed);
      parentPort.postMessage({ value }, value instanceof Uint8Array ? [value.buffer] : []);
    } catch (thrown) {
      parentPort.postMessage({ failure: printed || String(thrown?.message ?? thrown) });
    }
  });
});`;

/** A group has `members`, a dataset `metadata`, and a link to elsewhere neither. */
export interface Hdf5Node {
  attributes: Record<string, string | number | number[] | undefined>;
  members?: string[];
  metadata?: Metadata;
}

interface Calls {
  describe(name: string): Hdf5Node;
  /** The little-endian bytes of a box of a dataset. */
  read(name: string, offset: number[], count: number[], length: number): Uint8Array;
  /** The path that an object reference points at. */
  follow(reference: Uint8Array): string;
}

const IDLE_MILLISECONDS = 300;
const PATIENCE_SECONDS = 60;

/** The deepest line of the library's stack of errors is the cause. */
function causeOf(failure: string): string {
  const [stack] = failure.split(/\n(?=HDF5-DIAG)/);
  const lines = [...stack.matchAll(/#\d+: .* in \w+\(\): (.*)/g)].map((match) => match[1]);
  const filter = lines.find((line) => line.startsWith('required filter'));
  return (filter ?? lines.at(-1) ?? failure).slice(0, 200);
}

/** One HDF5 file. The thread starts when it is needed, and ends when it has been idle. */
export class Hdf5Session {
  private thread?: Worker;
  private idle?: NodeJS.Timeout;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(readonly path: string) {}

  call<Name extends keyof Calls>(
    signal: AbortSignal | undefined,
    ...message: [Name, ...Parameters<Calls[Name]>]
  ): Promise<ReturnType<Calls[Name]>> {
    const result = this.queue.then(() => this.exchange(message, signal));
    this.queue = result.catch(() => undefined);
    return result as Promise<ReturnType<Calls[Name]>>;
  }

  private start(): Worker {
    const workerData = { library: import.meta.resolve('h5wasm/node'), path: resolve(this.path) };
    // With `stderr`, what the library says as it aborts stays off the user's terminal.
    const thread = new Worker(THREAD, { eval: true, workerData, stderr: true, execArgv: [] });
    thread.on('error', () => undefined).unref();
    return thread;
  }

  private stop(): void {
    void this.thread?.terminate();
    this.thread = undefined;
  }

  private async exchange(message: unknown[], signal?: AbortSignal): Promise<unknown> {
    await pace(signal);
    clearTimeout(this.idle);
    const thread = (this.thread ??= this.start());
    const waiting = new AbortController();
    const giveUp = () => waiting.abort();
    const timer = setTimeout(giveUp, 1000 * PATIENCE_SECONDS);
    signal?.addEventListener('abort', giveUp);
    try {
      thread.postMessage(message);
      const replies = await once(thread, 'message', { signal: waiting.signal });
      const { value, failure } = replies[0] as { value?: unknown; failure?: string };
      if (failure !== undefined) throw new Error(failure);
      this.idle = setTimeout(() => this.stop(), IDLE_MILLISECONDS).unref();
      return value;
    } catch (thrown) {
      this.stop();
      await pace(signal);
      const silent = `no answer in ${PATIENCE_SECONDS} seconds`;
      const cause = waiting.signal.aborted ? silent : causeOf((thrown as Error).message);
      throw refusal(this.path, `the HDF5 library cannot read it (${cause}).`);
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', giveUp);
    }
  }
}
