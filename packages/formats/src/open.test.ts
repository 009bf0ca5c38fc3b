import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { dataFile } from '../../../test/support/requirements.js';
import { at, expectRefusal, file, folder } from './files.fixture.js';
import { convertFile, decodeText, inspectFile, scanMatrix } from './internal.js';

const LIBSVM = '1 1:1.5 3:2\n0 2:-4\n1 1:3 2:5 3:250\n';
const TABLE = 'a,b,c\n1.5,0,2\n0,-4,0\n3,5,250\n';

it.each([
  ['npy', 'npy'],
  ['npz', 'npz'],
  ['mtx', 'matrix-market'],
  ['png', 'png'],
  ['csv', 'table'],
])('knows .%s by its content, gzipped or not', async (extension, format) => {
  await convertFile(file('source', LIBSVM), at(`known.${extension}`).path);
  const bytes = readFileSync(at(`known.${extension}`).path);
  for (const content of [bytes, gzipSync(bytes)])
    expect(await inspectFile(file('data', content))).toMatchObject({
      format,
      variables: [{ shape: [3, 3] }],
    });
});

it('says what is wrong with a file that it cannot read', async () => {
  await expectRefusal(scanMatrix(at('absent.csv')), /absent.csv: no such file/);
  await expectRefusal(scanMatrix({ path: folder }), /folder/);
  await expectRefusal(scanMatrix(file('a', '')), /empty/);
  await expectRefusal(scanMatrix(file('a', 'BZh91AY&SY')), /bunzip2/);
  await expectRefusal(scanMatrix(file('a.npy', '<!DOCTYPE html>')), /web page/);
  await expectRefusal(scanMatrix(file('a.npy', '1,2')), /does not start as a .npy/);
  await expectRefusal(scanMatrix(file('a', Buffer.from([1, 0, 0, 7, 9, 9, 9, 9]))), /neither text/);
});

it('splits a reference at the file that exists', () => {
  const { path } = file('12:30.csv', TABLE);
  expect(at('12:30.csv')).toEqual({ path });
  expect(at('12:30.csv:a:b')).toEqual({ path, variable: 'a:b' });
  expect(at('far.mat:s.x{1}')).toEqual({ path: join(folder, 'far.mat'), variable: 's.x{1}' });
});

it('decodes small texts', () => {
  const wide = Buffer.from('\ufeffkind: é€', 'utf16le');
  const forms = [
    Buffer.from('\ufeffkind: é€'),
    wide,
    wide.subarray(2),
    Buffer.from(wide).swap16(),
    Buffer.from('kind: \xe9\x80', 'latin1'),
  ];
  expect(forms.map(decodeText)).toEqual(forms.map(() => 'kind: é€'));
});

/** Loads what a file offers. A few hundred bytes must never become a large array. */
async function loadAll(reference) {
  const { variables } = await inspectFile(reference);
  for (const { name } of variables.slice(0, 3)) {
    const source = await scanMatrix({ ...reference, variable: name || undefined });
    const { values } = await source.load();
    expect(values.length).toBeLessThanOrEqual(Math.min(1e6, 2 * source.facts.entries));
  }
}

const spread = fc.noBias(fc.nat(2 ** 20)).map((it) => it / (2 ** 20 + 1));
const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 255, 127, ...Buffer.from('9"\n,-')));
const damage = fc.record({
  cut: fc.option(spread, { freq: 2 }),
  edits: fc.array(fc.tuple(spread, byte), { maxLength: 4 }),
});

function survivesDamage(name, bytes, numRuns = 100) {
  return fc.assert(
    fc.asyncProperty(damage, async ({ cut, edits }) => {
      const copy = Buffer.from(bytes);
      for (const [where, value] of edits) copy[Math.floor(where * copy.length)] = value;
      file(name, copy.subarray(0, (cut ?? 1) * copy.length));
      await loadAll(at(name)).catch((error) => {
        if (error.code !== 'input') throw error;
      });
    }),
    { numRuns },
  );
}

it.for(['npy', 'npz', 'mtx', 'csv', 'png', 'cfl'])(
  'survives a cut or corrupted .%s',
  async (extension) => {
    const name = `damaged.${extension}`;
    for (const source of /npz|mtx/.test(extension) ? [LIBSVM, TABLE] : [TABLE]) {
      await convertFile(file('source', source), at(name).path);
      const target = extension === 'cfl' ? 'damaged.hdr' : name;
      await survivesDamage(target, readFileSync(at(target).path));
    }
  },
);

it('survives cut or corrupted LIBSVM, plain and gzipped', async () => {
  await survivesDamage('damaged', Buffer.from(LIBSVM));
  await survivesDamage('damaged.gz', gzipSync(LIBSVM));
});

it.for([
  ['testsparse_7.4_GLNX86.mat', 100],
  ['testmatrix_6.1_SOL2.mat', 100],
  ['testcomplex_6.5.1_GLNX86.mat', 100],
  ['v73_sparse.mat', 10],
])('survives a cut or corrupted %s', ([name, runs], context) =>
  survivesDamage(name, readFileSync(dataFile(context, `mat/${name}`)), runs),
);
