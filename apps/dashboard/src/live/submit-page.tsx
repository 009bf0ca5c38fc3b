import type { Fault } from '@proxfleet/cluster/internal';
import { formatBytes } from '@proxfleet/core/internal';
import { useRef, useState } from 'preact/hooks';
import { Heading } from '../parts/frame.js';
import { jobLink } from './address.js';
import { Editor } from './editor.js';
import type { Server } from './server.js';

/** What the coordinator takes. A larger file is likely data, chosen by mistake. */
const MOST_JOB_BYTES = 16e6;

/** It outlasts the page, so that a job that failed can be mended and sent again. */
let kept = { text: '', name: '' };

export function SubmitPage({ server }: { server: Server }) {
  const [text, setText] = useState(kept.text);
  const [name, setName] = useState(kept.name);
  const [nodes, setNodes] = useState('');
  const [files, setFiles] = useState<File[]>([]);
  const [faults, setFaults] = useState<Fault[]>([]);
  const [doing, setDoing] = useState('');
  kept = { text, name };
  // Mending a mistake in the job should not send its data again.
  const hashes = useRef(new WeakMap<File, string>());
  const fail = ({ message }: Error) => setFaults([{ message }]);
  const edit = (changed: string) => {
    setText(changed);
    setFaults([]);
  };

  async function open(file: File): Promise<void> {
    if (file.size > MOST_JOB_BYTES) {
      const sizes = `${formatBytes(MOST_JOB_BYTES)}, and ${file.name} has ${formatBytes(file.size)}`;
      throw new Error(`A job file may have ${sizes}.`);
    }
    edit(decode(new Uint8Array(await file.arrayBuffer())));
    setName(file.name);
  }

  async function submit(): Promise<void> {
    const sent = [];
    for (const file of files) {
      setDoing(`Sending ${file.name} (${formatBytes(file.size)})…`);
      const hash = hashes.current.get(file) ?? (await server.upload(file));
      hashes.current.set(file, hash);
      sent.push({ name: file.name, hash });
    }
    setDoing('Submitting…');
    const draft = { name, text, nodes: nodes ? Number(nodes) : undefined, files: sent };
    const receipt = await server.submit(draft);
    if ('id' in receipt) location.hash = jobLink(receipt.id);
    else setFaults(receipt.faults);
  }

  function onSubmit(event: Event): void {
    event.preventDefault();
    if (doing) return;
    void submit()
      .catch(fail)
      .finally(() => setDoing(''));
  }

  return (
    <>
      <Heading title="Submit a job">Open a JSON or YAML job file, or write one here.</Heading>
      <form class="card submit" onSubmit={onSubmit}>
        <div class="job-text">
          <label>
            Job file
            <input
              type="file"
              accept=".yaml,.yml,.json"
              onChange={({ currentTarget }) => {
                const [file] = currentTarget.files ?? [];
                if (file) open(file).catch(fail);
              }}
            />
          </label>
          <Editor text={text} faults={faults} onText={edit} />
        </div>
        <div class="job-settings">
          <label>
            Data files
            <input
              type="file"
              multiple
              onChange={({ currentTarget }) => setFiles([...(currentTarget.files ?? [])])}
            />
            <small>
              Those that the job names. Leave out any that the workers have at an absolute path.
            </small>
          </label>
          <label>
            Name
            <input value={name} maxLength={256} onInput={(it) => setName(it.currentTarget.value)} />
          </label>
          <label>
            Workers
            <input
              type="number"
              min={1}
              max={1024}
              placeholder="all that are free"
              value={nodes}
              onInput={(it) => setNodes(it.currentTarget.value)}
            />
          </label>
          <button class="primary">Submit job</button>
          <small role="status">{doing}</small>
        </div>
      </form>
    </>
  );
}

/** Windows tools often save UTF-16, with a byte-order mark. */
function decode(bytes: Uint8Array): string {
  const mark = 256 * bytes[0] + bytes[1];
  const encoding = mark === 0xfffe ? 'utf-16le' : mark === 0xfeff ? 'utf-16be' : 'utf-8';
  return new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, '\n');
}
