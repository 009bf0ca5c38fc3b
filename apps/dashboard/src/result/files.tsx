import { useState } from 'preact/hooks';
import { Callout, Card } from '../parts/card.js';

/** A result's files lie beside the page, or come from its server, or can no longer be had there. */
export type FileAccess =
  | { from: 'folder' }
  | { from: 'server'; download: (name: string) => Promise<void> }
  | { from: 'nowhere' };

const CONTENTS: Record<string, string | undefined> = {
  'x.npy': 'The solution, for NumPy',
  'x.cfl': 'The solution, for BART',
  'x.hdr': 'The header of x.cfl',
  'image.png': 'The picture',
  'coefficients.csv': 'Each coefficient, by name',
  'path.csv': 'Each λ, with its error',
  'history.json': 'The curves and the ranks’ times',
  'report.html': 'This page, to open offline',
  'result.json': 'Status, certificate and timings',
};

const ASIDES = { folder: 'beside this report', server: '', nowhere: 'in the run’s --out folder' };

export function Files({ names, access }: { names: string[]; access: FileAccess }) {
  const [error, setError] = useState('');
  function control(name: string) {
    if (access.from === 'nowhere') return name;
    if (access.from === 'folder') return <a href={name}>{name}</a>;
    const download = () => {
      setError('');
      access.download(name).catch(({ message }: Error) => setError(message));
    };
    return (
      <button class="link" aria-label={`Download ${name}`} onClick={download}>
        ↓ {name}
      </button>
    );
  }
  return (
    <Card title="Files" aside={ASIDES[access.from]}>
      {error && <Callout tone="bad">{error}</Callout>}
      <dl class="facts files">
        {names
          .filter((name) => access.from !== 'folder' || name !== 'report.html')
          .map((name) => (
            <div key={name}>
              <dt>{control(name)}</dt>
              <dd class="quiet">{CONTENTS[name]}</dd>
            </div>
          ))}
      </dl>
    </Card>
  );
}
