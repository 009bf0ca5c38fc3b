import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readArray } from '@proxfleet/formats';
import { expect } from 'vitest';
import { psnr } from '../../tools/bench/restoration/damage.js';
import { cleanPhantom, damagedPhantom } from '../../tools/bench/restoration/damaged-phantom.js';
import { scratch } from '../support/command.js';

export default {
  async 'restoration.yaml'({ x }, { image }) {
    const path = join(scratch(), 'generated.png');
    writeFileSync(path, damagedPhantom());
    expect((await readArray(image)).values).toEqual((await readArray({ path })).values);
    expect(psnr(x, cleanPhantom(), 255)).toBeGreaterThan(28);
  },
};
