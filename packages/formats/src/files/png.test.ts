import { it } from 'vitest';
import { at, expectRecorded, expectRefusal, python } from '../files.fixture.js';
import { readArray } from '../internal.js';

it('reads every depth, colour type, filter and interlacing', async (context) => {
  const recorded = python(
    context,
    `import struct, zlib
random = np.random.default_rng(1)
smooth = np.add.outer(np.arange(37) ** 2, np.arange(21) * 7)[..., None] + random.integers(0, 9, (37, 21, 4))
for name, array in dict(grey=smooth[..., 0], alpha=smooth[..., :2], rgb=smooth[..., :3], rgba=smooth).items():
    PIL.Image.fromarray(array.astype('u1')).save(name + '.png', optimize=True); expect(name + '.png', array % 256)
PIL.Image.fromarray((smooth[..., 0] * 40).astype('u2')).save('deep.png'); expect('deep.png', smooth[..., 0] * 40)
PIL.Image.fromarray(smooth[..., 0] % 2 == 1).save('bits.png'); expect('bits.png', smooth[..., 0] % 2)
few = PIL.Image.open('rgb.png').quantize(11)
few.save('palette.png', bits=4); expect('palette.png', few.convert('RGB'))
def write(name, height, width, depth, data):
    chunk = lambda body: struct.pack('>I', len(body) - 4) + body + struct.pack('>I', zlib.crc32(body))
    parts = [b'IHDR' + struct.pack('>IIBBBBB', width, height, depth, 2, 0, 0, 1), b'IDAT' + zlib.compress(data), b'IEND']
    open(name, 'wb').write(b'\\x89PNG\\r\\n\\x1a\\n' + b''.join(map(chunk, parts)))
for name, image in dict(woven=smooth[..., :3] * 40, speck=smooth[:1, :3, :3]).items():
    passes = [image[::8, ::8], image[::8, 4::8], image[4::8, ::4], image[::4, 2::4], image[2::4, ::2], image[::2, 1::2], image[1::2]]
    write(name, *image.shape[:2], 16, b''.join(b'\\0' + row.astype('>u2').tobytes() for rows in passes for row in rows if row.size))
    assert (np.asarray(PIL.Image.open(name)) == image >> 8).all()
    expect(name, image)
write('claims.png', 15000, 15000, 8, b'')
write('bomb.png', 1, 1, 8, bytes(10 ** 7))`,
    'PIL.Image',
  );
  await expectRecorded(recorded);
  await expectRefusal(readArray(at('claims.png')), /15000 × 15000 pixels, more than/);
  await expectRefusal(readArray(at('bomb.png')), /more data than it declares/);
});
